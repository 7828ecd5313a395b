package cli

import (
	"os"
	"path/filepath"
	"testing"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestTheOutputFileIsNoInput(t *testing.T) {
	const content = "--log.level=info"
	for _, c := range []struct{ command, flag, variable string }{
		{command: "check", flag: "--config.file="},
		{command: "check", flag: "--auth.token-file="},
		{command: "draft", flag: "--auth.token-file="},
		{command: "draft", flag: "--auth.credentials-file="},
		{command: "draft", flag: "--auth.iam-password-file="},
		{command: "draft", flag: "--codearts.ca-file="},
		{command: "draft", flag: "--web.config.file="},
		{command: "draft", flag: "@"},
		{command: "check", variable: "HUAWEICLOUD_SDK_CREDENTIALS_FILE"},
		{command: "check", variable: "HUAWEICLOUD_SDK_REGIONS_FILE"},
		{command: "check", variable: "HC_CONTAINER_AUTHORIZATION_TOKEN_FILE"},
	} {
		t.Run(c.command+" "+c.flag+c.variable, func(t *testing.T) {
			input := testkit.File(t, "input", content)
			args := []string{c.command, "--demo"}
			if c.flag != "" {
				args = append(args, c.flag+input)
			} else {
				t.Setenv(c.variable, input)
			}
			code, _, stderr := runCommand(t, append(args, "--output-file", input)...)
			testkit.Equal(t, "exit code", code, exitUnknown)
			testkit.Equal(t, "the file", testkit.Read(t, input), content)
			testkit.Contains(t, stderr, "would overwrite "+input)
		})
	}
}

func TestAnInputIsKnownUnderAnyNameAndBeforeAnyCall(t *testing.T) {
	n := newTenant(t, "discovery:", simulator.NewProject("shop"))
	t.Chdir(filepath.Dir(n.config))
	testkit.Must(t, os.Symlink(n.config, "symbolic"))
	testkit.Must(t, os.Link(n.config, "hard"))
	for _, name := range []string{"./config.yml", "symbolic", "hard"} {
		code, _, stderr := n.run("check", "--output-file", name)
		testkit.Equal(t, "exit code with "+name, code, exitUnknown)
		testkit.Contains(t, stderr, "an input of check")
	}
	testkit.Equal(t, "config", testkit.Read(t, n.config), "discovery:")
	testkit.Equal(t, "kinds of call made", len(n.api.Stats().Calls), 0)
}

func TestAnEditThatIsSavedDuringADraftStays(t *testing.T) {
	const edited = "discovery: # edited\n"
	for name, save := range map[string]func(path string) error{
		"in place":    func(path string) error { return os.WriteFile(path, []byte(edited), 0o600) },
		"by a rename": func(path string) error { return os.Rename(testkit.File(t, "new", edited), path) },
	} {
		n := newTenant(t, "discovery:\n", simulator.NewProject("shop"))
		n.api.SetFaults(func(simulator.Call) simulator.Fault {
			if err := save(n.config); err != nil {
				t.Error(err)
			}
			return nil
		})
		code, said := n.rewrite()
		testkit.Equal(t, "exit code after saving "+name, code, exitUnknown)
		testkit.Equal(t, "config after saving "+name, testkit.Read(t, n.config), edited)
		testkit.Contains(t, said, "has changed since it was read, so it was not replaced")
		testkit.Lacks(t, said, "Added")
	}
}

func TestAFileOfArgumentsIsAnInputAtAnyDepth(t *testing.T) {
	inner := testkit.File(t, "inner", "--demo=true\n")
	outer := testkit.File(t, "outer", "@"+testkit.File(t, "middle", "@"+inner))
	code, _, stderr := runCommand(t, "check", "@"+outer, "--output-file", inner)
	testkit.Equal(t, "exit code", code, exitUnknown)
	testkit.Equal(t, "the file", testkit.Read(t, inner), "--demo=true\n")
	testkit.Contains(t, stderr, "would overwrite "+inner)

	testkit.Write(t, inner, "@"+outer)
	code, _, stderr = runCommand(t, "check", "@"+outer)
	testkit.Equal(t, "exit code with a loop", code, exitUnknown)
	testkit.Contains(t, stderr, "names itself")
}

const mistyped = "policies:\n  default:\n    other_role: false\n"

func TestCheckReplacesNothingThatCouldBeAConfig(t *testing.T) {
	for _, content := range []string{atMost, mistyped, inTwoEncodings, aProgram, "summary: ours\nprojects: [" + simulator.ID("shop") + "]"} {
		path := testkit.File(t, "config.yml", content)
		code, _, stderr := runCommand(t, "check", "--demo", "--output-file", path)
		testkit.Equal(t, "exit code", code, exitUnknown)
		testkit.Equal(t, "the file", testkit.Read(t, path), content)
		testkit.Contains(t, stderr, "a config", "name another file")
		testkit.Lacks(t, stderr, "draft")
	}
}
