package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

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
	for name, old := range map[string]string{"valid": atMost, "mistyped": mistyped, "UTF-16": testkit.AsSaved(atMost)["UTF-16 LE"]} {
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
