package cli

import (
	"fmt"
	"math/rand/v2"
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

// untidyTenant has 109 projects with sync off, 71 usual ones, 90 with other ticks, 6 with all roles and 24 that are forbidden.
func untidyTenant() []simulator.Project {
	projects, random := simulator.NewProjects(300), rand.New(rand.NewPCG(1, 1)) //nolint:gosec // It must repeat.
	others := []string{"Tester", "Tester", "Tester", "Test manager", "Test manager", "System engineer", "System engineer", "Viewer", "Participant", "外包"}
	for i := range projects {
		switch p := &projects[i]; {
		case i < 109:
			p.Sync = false
		case i < 180:
		case i < 270:
			*p = p.WithTick("Committer", i%5 > 0).WithTick(others[random.IntN(len(others))], true).WithTick(others[random.IntN(len(others))], true)
		case i < 276:
			p.AllRoles = new(true)
		default:
			p.Forbidden = true
		}
	}
	return projects
}

var (
	guideCommand  = regexp.MustCompile(program + ` ((?:check|draft) .*)`)
	defaultPolicy = regexp.MustCompile(`  default:\n(    .*\n)+`)
)

// followGuide runs the commands of the getting-started page and makes its edits. It returns their exit codes and output, and the page's samples of output.
func followGuide(t *testing.T, projects []simulator.Project, adapt func(policy string) string) (codes, printed string, samples []string) {
	t.Helper()
	blocks := codeBlock.FindAllStringSubmatch(strings.ReplaceAll(testkit.Read(t, "../../docs/getting-started.md"), "\r", ""), -1)
	endpoint, _ := listen(t, simulator.New(projects...))
	t.Chdir(t.TempDir())
	testkit.Write(t, "credentials.csv", "User Name,Access Key Id,Secret Access Key\nexporter,"+simulator.AccessKey+","+simulator.SecretKey)
	for _, block := range blocks {
		switch sample := block[2]; {
		case block[1] == "text":
			samples = append(samples, sample)
		case defaultPolicy.MatchString(sample):
			testkit.Write(t, "config.yml", defaultPolicy.ReplaceAllLiteralString(testkit.Read(t, "config.yml"), adapt(defaultPolicy.FindString(sample))))
		case strings.HasPrefix(sample, "exceptions:"): // It shows what a command has written.
		case block[1] == "yaml":
			testkit.Write(t, "config.yml", sample)
		}
		for _, command := range guideCommand.FindAllStringSubmatch(block[2], -1) {
			args := regexp.MustCompile(`--until=\S+`).ReplaceAllString(command[1], farOff) + " --codearts.rate-limit=0 --codearts.endpoint=" + endpoint + " --codearts.projects-endpoint=" + endpoint
			code, stdout, stderr := runCommand(t, strings.Fields(args)...)
			printed, codes = printed+stdout+stderr, codes+fmt.Sprint(code)
		}
	}
	return codes, printed, samples
}

func TestGettingStartedShowsWhatItsCommandsPrint(t *testing.T) {
	codes, printed, samples := followGuide(t, simulator.DemoProjects(), strings.Clone)
	testkit.Equal(t, "exit codes", codes, "02000")
	testkit.Equal(t, "samples", len(samples), 2)
	testkit.Contains(t, printed, samples...)
}

func TestGettingStartedTakesAnUntidyTenantToGreen(t *testing.T) {
	for roles, want := range map[string]int{"": 196, ", Tester: any, Test manager: any, System engineer: any": 76} {
		t.Run(roles, func(t *testing.T) {
			projects := append(untidyTenant(), simulator.NewProject("payments"))
			codes, _, _ := followGuide(t, projects, func(policy string) string { return strings.Replace(policy, ", Tester: any", roles, 1) })
			drafted := testkit.Read(t, "config.yml")
			testkit.Equal(t, "exit codes", codes, "02000")
			testkit.Equal(t, "exceptions", strings.Count(drafted, "{project:"), want)
			testkit.Equal(t, "for forbidden projects", strings.Count(drafted, "setting: forbidden"), 24)
			testkit.Lacks(t, drafted, "sync_enabled", `role: "Committer"`, `role: "Developer"`)
		})
	}
}

func TestTheTenantExampleLoads(t *testing.T) {
	blocks := codeBlock.FindAllStringSubmatch(testkit.Read(t, "../../docs/policies.md"), -1)
	code, _, stderr := runCommand(t, "--config.check", "--config.file", testkit.File(t, "config.yml", blocks[0][2]))
	testkit.Equal(t, "exit code", code, exitOK)
	testkit.Equal(t, "warnings", stderr, "")
}
