package cli

import (
	"regexp"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

var codeBlock = regexp.MustCompile("(?s)```(\\w+)\r?\n(.*?)```")

func TestBothGettingStartedPagesHaveTheSameSteps(t *testing.T) {
	skeleton := func(name string) string {
		parts := regexp.MustCompile(codeBlock.String() + `|\n## \d|\]\([a-z]+\.md[^)]*\)`)
		return strings.Join(parts.FindAllString(testkit.Read(t, "../../docs/"+name), -1), "\n")
	}
	testkit.Equal(t, "headings, code and links", skeleton("getting-started.zh-CN.md"), skeleton("getting-started.md"))
}

func TestGettingStartedShowsWhatItsCommandsPrint(t *testing.T) {
	blocks := codeBlock.FindAllStringSubmatch(testkit.Read(t, "../../docs/getting-started.md"), -1)
	endpoint, stop, err := simulator.New(simulator.DemoProjects()...).Listen(t.Context())
	testkit.Must(t, err)
	defer stop()
	t.Chdir(t.TempDir())
	testkit.Write(t, "credentials.csv", "User Name,Access Key Id,Secret Access Key\nexporter,"+simulator.AccessKey+","+simulator.SecretKey)
	var printed string
	var codes []byte
	for _, block := range blocks {
		command := regexp.MustCompile(program + ` ((?:check|draft) [^>]*)(?:> (\S+))?`).FindStringSubmatch(block[2])
		switch sample := strings.ReplaceAll(block[2], "\r", ""); {
		case block[1] == "text", block[1] == "yaml" && strings.HasPrefix(sample, " "):
			testkit.Contains(t, printed, sample)
		case block[1] == "yaml":
			testkit.Write(t, "config.yml", sample)
		case command != nil:
			args := regexp.MustCompile(`--until=\S+`).ReplaceAllString(command[1], farOff) + " --codearts.endpoint=" + endpoint + " --codearts.projects-endpoint=" + endpoint
			code, stdout, stderr := runCommand(t, strings.Fields(args)...)
			if command[2] != "" {
				testkit.Write(t, command[2], stdout)
			}
			printed, codes = stdout+stderr, append(codes, "012"[code])
		}
	}
	testkit.Equal(t, "exit codes", string(codes), "000")
}

func TestTheTenantExampleLoads(t *testing.T) {
	blocks := codeBlock.FindAllStringSubmatch(testkit.Read(t, "../../docs/policies.md"), -1)
	code, _, stderr := runCommand(t, "--config.check", "--config.file", testkit.File(t, "config.yml", blocks[0][2]))
	testkit.Equal(t, "exit code", code, exitOK)
	testkit.Equal(t, "warnings", stderr, "")
}
