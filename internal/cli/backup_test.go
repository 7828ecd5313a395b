package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// inTwoEncodings is a config after Windows PowerShell's >> has added a line.
var inTwoEncodings = atMost + testkit.InUnmarkedUTF16("# reviewed\n")

const aProgram = "\x7fELF\x02\x01\x01\x00\x00\x00"

func filesBeside(t *testing.T, path string) string {
	t.Helper()
	files, err := os.ReadDir(filepath.Dir(path))
	testkit.Must(t, err)
	var names []string
	for _, file := range files {
		names = append(names, file.Name())
	}
	return strings.Join(names, " ")
}

func TestADraftKeepsAnotherConfigThatItReplacesEvenIfTheSlipIsRepeated(t *testing.T) {
	n := newTenant(t, "discovery:\n"+atMost, simulator.NewProject("shop"))
	for name, old := range map[string]string{"valid": atMost, "mistyped": mistyped, "UTF-16": testkit.AsSaved(atMost)["UTF-16 LE"], "in two encodings": inTwoEncodings, "not text": aProgram} {
		path := testkit.File(t, "eu.yml", old)
		for _, isFirst := range []bool{true, false} {
			code, _, said := n.run("draft", "--prune", "--output-file", path)
			testkit.Equal(t, name+": exit code", code, exitOK)
			testkit.Equal(t, name+": the file", testkit.Read(t, path), testkit.Read(t, n.config))
			testkit.Equal(t, name+": the copy", testkit.Read(t, path+".bak"), old)
			testkit.Equal(t, name+": says so", strings.Contains(said, "eu.yml.bak"), isFirst)
		}
	}
}

func TestADraftKeepsNoCopyOfItsOwnConfigOrOfAnotherKindOfFile(t *testing.T) {
	n := newTenant(t, "discovery:\n", simulator.NewProject("shop"))
	n.rewrite()
	testkit.Equal(t, "files beside its own", filesBeside(t, n.config), "config.yml")
	placeholder := testkit.File(t, "new.yml", "# to come\n")
	n.run("draft", "--output-file", placeholder)
	testkit.Equal(t, "files beside a placeholder", filesBeside(t, placeholder), "new.yml")
}

func TestACopyNeverTakesThePlaceOfAnInput(t *testing.T) {
	endpoint, _ := listen(t, simulator.New(simulator.NewProject("shop")))
	path := testkit.File(t, "eu.yml", atMost)
	source := "projects: [" + simulator.ID("shop") + "]\n"
	testkit.Write(t, path+".bak", source)
	code, _, said := runCommand(t, "draft", "--codearts.endpoint", endpoint, "--config.file", path+".bak", "--output-file", path)
	testkit.Equal(t, "exit code", code, exitOK)
	testkit.Equal(t, "the input", testkit.Read(t, path+".bak"), source)
	testkit.Equal(t, "the copy", testkit.Read(t, path+".bak.bak"), atMost)
	testkit.Contains(t, said, "eu.yml.bak.bak")
}

func TestAConfigThatCannotBeKeptIsNotReplaced(t *testing.T) {
	path := testkit.File(t, "eu.yml", atMost)
	testkit.Must(t, os.Mkdir(path+".bak", 0o700))
	code, _, said := newTenant(t, "discovery:\n", simulator.NewProject("shop")).run("draft", "--output-file", path)
	testkit.Equal(t, "exit code", code, exitUnknown)
	testkit.Equal(t, "the file", testkit.Read(t, path), atMost)
	testkit.Equal(t, "files", filesBeside(t, path), "eu.yml eu.yml.bak")
	testkit.Contains(t, said, "could not be kept as")
}

func TestASlipThatIsRepeatedWithOtherFlagsLosesNoCopy(t *testing.T) {
	const byHand = "# my own copy\n"
	n := newTenant(t, "discovery:\n", simulator.NewProject("bank"), simulator.NewProject("hr"), simulator.NewProject("shop").WithTick("Viewer", true))
	path := testkit.File(t, "eu.yml", atMost)
	testkit.Write(t, path+".bak", byHand)

	_, _, said := n.run("draft", "--output-file", path)
	testkit.Contains(t, said, "It is kept as "+path+".bak.\n", "An older copy is kept as "+path+".bak.1.\n")
	firstDraft := testkit.Read(t, path)

	code, _, said := n.run("draft", farOff, "--output-file", path)
	testkit.Equal(t, "exit code", code, exitOK)
	testkit.Contains(t, said, "It is kept as "+path+".bak.\n", "An older copy is kept as "+path+".bak.2.\n")
	testkit.Equal(t, "files", filesBeside(t, path), "eu.yml eu.yml.bak eu.yml.bak.1 eu.yml.bak.2")
	testkit.Equal(t, "the newest copy", testkit.Read(t, path+".bak"), firstDraft)
	testkit.Equal(t, "the user's copy", testkit.Read(t, path+".bak.1"), byHand)
	testkit.Equal(t, "the user's config", testkit.Read(t, path+".bak.2"), atMost)
}

var dayOfDraft = regexp.MustCompile(`(Drafted|Found) on [\d-]+`)

func TestNightlyDraftsOfATenantThatDoesNotChangePileUpNoCopies(t *testing.T) {
	n := newTenant(t, "discovery:\n", simulator.NewProject("bank"), simulator.NewProject("hr"), simulator.NewProject("shop").WithTick("Viewer", true))
	for name, c := range map[string]struct {
		flagOfEachJob []string
		wantFiles     string
	}{
		"one job":                  {flagOfEachJob: []string{farOff}, wantFiles: "eu.yml eu.yml.bak"},
		"two jobs that take turns": {flagOfEachJob: []string{farOff, "--no-prune"}, wantFiles: "eu.yml eu.yml.bak eu.yml.bak.1 eu.yml.bak.2 eu.yml.bak.3"},
	} {
		path := testkit.File(t, "eu.yml", atMost)
		for _, night := range []string{"01", "02", "03", "04"} {
			for _, flag := range c.flagOfEachJob {
				code, _, _ := n.run("draft", flag, "--output-file", path)
				testkit.Equal(t, name+": exit code", code, exitOK)
				testkit.Write(t, path, dayOfDraft.ReplaceAllString(testkit.Read(t, path), "$1 on 2020-01-"+night))
			}
		}
		testkit.Equal(t, name+": files", filesBeside(t, path), c.wantFiles)
	}
}

func TestAConfigThatIsReplacedAgainIsKeptOnce(t *testing.T) {
	n := newTenant(t, "discovery:\n", simulator.NewProject("shop"))
	path := testkit.File(t, "eu.yml", atMost)
	testkit.Write(t, path+".bak", atMost)
	_, _, said := n.run("draft", "--output-file", path)
	testkit.Equal(t, "files", filesBeside(t, path), "eu.yml eu.yml.bak")
	testkit.Contains(t, said, "It is kept as "+path+".bak.\n")
	testkit.Lacks(t, said, "older copy")
}
