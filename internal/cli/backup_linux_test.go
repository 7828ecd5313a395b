package cli

import (
	"os"
	"testing"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// closedConfig returns a file with atMost in it, which the calling goroutine may not open, even as root.
func closedConfig(t *testing.T) string {
	t.Helper()
	testkit.DropPrivileges(t)
	path := testkit.File(t, "eu.yml", atMost)
	testkit.Must(t, os.Chmod(path, 0o200))
	_, err := os.ReadFile(path)
	testkit.Refused(t, err, "permission denied")
	return path
}

func readClosed(t *testing.T, path string) string {
	t.Helper()
	testkit.Must(t, os.Chmod(path, 0o600))
	return testkit.Read(t, path)
}

func TestADraftMovesAFileThatItMayNotOpen(t *testing.T) {
	const earlier = "an earlier copy"
	for name, c := range map[string]struct {
		copies    []string
		wantFiles string
		wantOlder string
	}{
		"with no earlier copy":           {wantFiles: "eu.yml eu.yml.bak"},
		"with one":                       {copies: []string{".bak"}, wantFiles: "eu.yml eu.yml.bak eu.yml.bak.1", wantOlder: ".bak.1"},
		"with one that is already aside": {copies: []string{".bak", ".bak.1"}, wantFiles: "eu.yml eu.yml.bak eu.yml.bak.1", wantOlder: ".bak.1"},
	} {
		t.Run(name, func(t *testing.T) {
			n := newTenant(t, "discovery:\n", simulator.NewProject("shop"))
			path := closedConfig(t)
			for _, suffix := range c.copies {
				testkit.Write(t, path+suffix, earlier)
			}
			code, _, said := n.run("draft", "--output-file", path)
			testkit.Equal(t, "exit code", code, exitOK)
			testkit.Equal(t, "files", filesBeside(t, path), c.wantFiles)
			testkit.Equal(t, "the moved file", readClosed(t, path+".bak"), atMost)
			testkit.Contains(t, readClosed(t, path), "Drafted on")
			testkit.Contains(t, said, path+" cannot be opened, so it could be a config. It is kept as "+path+".bak.\n")
			if c.wantOlder != "" {
				testkit.Equal(t, "the older copy", testkit.Read(t, path+c.wantOlder), earlier)
				testkit.Contains(t, said, "An older copy is kept as "+path+c.wantOlder)
			}
		})
	}
}

func TestAFileThatIsMovedNeverTakesThePlaceOfAnInput(t *testing.T) {
	path := closedConfig(t)
	testkit.Write(t, path+".bak", "discovery:")
	runCommand(t, "draft", "--demo", "--config.file", path+".bak", "--output-file", path)
	testkit.Equal(t, "the input", testkit.Read(t, path+".bak"), "discovery:")
	testkit.Equal(t, "the moved file", readClosed(t, path+".bak.bak"), atMost)
}

func TestAFileThatCanBeNeitherOpenedNorMovedIsNotReplaced(t *testing.T) {
	n := newTenant(t, "discovery:\n", simulator.NewProject("shop"))
	path := closedConfig(t)
	testkit.Must(t, os.Mkdir(path+".bak", 0o700))
	code, _, said := n.run("draft", "--output-file", path)
	testkit.Equal(t, "exit code", code, exitUnknown)
	testkit.Equal(t, "files", filesBeside(t, path), "eu.yml eu.yml.bak")
	testkit.Equal(t, "the file", readClosed(t, path), atMost)
	testkit.Contains(t, said, "could not be kept as "+path+".bak")
}

func TestCheckRefusesAFileThatItMayNotOpen(t *testing.T) {
	n := newTenant(t, "discovery:\n"+atMost, simulator.NewProject("shop"))
	path := closedConfig(t)
	code, _, said := n.run("check", "--output-file", path)
	testkit.Equal(t, "exit code", code, exitUnknown)
	testkit.Contains(t, said, "cannot be opened, so it could be a config", "delete this one first")
	testkit.Equal(t, "files", filesBeside(t, path), "eu.yml")
	testkit.Equal(t, "the file", readClosed(t, path), atMost)
}
