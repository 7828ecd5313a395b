package cli

import (
	"fmt"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func wantArguments(t *testing.T, name, content string, want ...string) {
	t.Helper()
	words, _ := expandFiles(wordsOf([]string{"@" + testkit.File(t, "flags", content)}), nil)
	var args []string
	for _, w := range words {
		args = append(args, w.text)
	}
	testkit.Equal(t, name, fmt.Sprintf("%q", args), fmt.Sprintf("%q", want))
}

func TestAFileOfArgumentsIsReadHoweverItWasSaved(t *testing.T) {
	for name, inner := range testkit.AsSaved("# 审计\n--strict\n--config.file=配置 1.yml\n") {
		outer := testkit.AsSaved("check\n@" + testkit.File(t, "inner", inner) + "\n")[name]
		wantArguments(t, name, outer, "check", "--strict", "--config.file=配置 1.yml")
	}
}

func TestEachLineEndOfAFileOfArgumentsEndsAnArgument(t *testing.T) {
	wantArguments(t, "old Mac", "--config.file\ra.yml\rcheck\r", "--config.file", "a.yml", "check")
	wantArguments(t, "mixed", "--output\rjson\r\ncheck\n", "--output", "json", "check")
}

func TestALineOfAFileOfArgumentsIsTakenAsItIs(t *testing.T) {
	const gbk = "\xc5\xe4\xd6\xc3"
	for name, line := range map[string]string{
		"a path in a legacy code page": "--config.file=" + gbk + ".yml",
		"a # and spaces in a value":    "--output-file= audit #1 ",
	} {
		wantArguments(t, name, "# "+gbk+"\n"+line+"\n", line)
		wantArguments(t, name+", with no line end", line, line)
	}
}

func TestACommandMayHaveSpaceAroundIt(t *testing.T) {
	_, stdout, _ := runCommand(t, "@"+testkit.File(t, "flags", " check \t\n--demo\n"))
	testkit.Contains(t, stdout, "In violation: ")
}

func TestAFileOfArgumentsThatCannotBeReadIsNamedWithTheFix(t *testing.T) {
	for want, path := range map[string]string{
		"check the path":     "absent",
		"save it as UTF-8":   testkit.File(t, "flags", "--demo\n"+testkit.AsSaved("--strict\n")["UTF-16 LE"]),
		"no byte-order mark": testkit.File(t, "flags", testkit.InUnmarkedUTF16("--strict\n")),
	} {
		code, _, stderr := runCommand(t, "--config.check", "--version", "false", "@"+path)
		testkit.Equal(t, "exit code", code, exitUnknown)
		testkit.Contains(t, stderr, path, want)
		testkit.Lacks(t, stderr, "\x00")
	}
}
