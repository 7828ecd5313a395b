//go:build unix

package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestNamesOfStandardOutputMeanIt(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Must(t, os.Symlink("/dev/stdout", "link"))
	for _, name := range []string{"-", "/dev/stdout", "/dev/fd/1", "link"} {
		_, stdout, _ := runCommand(t, "check", "--demo", "--output-file="+name)
		testkit.Contains(t, stdout, "storefront")
	}
	_, _, stderr := runCommand(t, "check", "--demo", "--output-file=-")
	testkit.Lacks(t, stderr, "storefront")
	files, err := os.ReadDir(".")
	testkit.Must(t, err)
	testkit.Equal(t, "files", len(files), 1)
}

func TestAFileThatIsNamedByItsDescriptorIsAddedTo(t *testing.T) {
	path := testkit.File(t, "job.log", "")
	log, err := os.Create(path)
	testkit.Must(t, err)
	defer log.Close()
	fmt.Fprintln(log, "earlier")
	_, _, stderr := runCommand(t, "check", "--demo", fmt.Sprint("--output-file=/dev/fd/", log.Fd()))
	testkit.Contains(t, stderr, "no such descriptor was passed in")
	inheritable, err := syscall.Dup(int(log.Fd()))
	testkit.Must(t, err)
	defer syscall.Close(inheritable)
	runCommand(t, "check", "--demo", fmt.Sprint("--output-file=/dev/fd/", inheritable))
	fmt.Fprintln(log, "later")
	testkit.Contains(t, testkit.Read(t, path), "earlier\nSTATUS", "simulated.\nlater\n")
}

func TestOnlyANewFileForNodeExporterIgnoresTheUmask(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o077))
	for command, wantIfNew := range map[string]os.FileMode{"check --output=csv": 0o600, "draft": 0o600, "check --output=prometheus": 0o644} {
		path := filepath.Join(t.TempDir(), "report")
		modeAfterRun := func() os.FileMode {
			runCommand(t, append(strings.Fields(command), "--demo", "--output-file", path)...)
			testkit.Contains(t, testkit.Read(t, path), "storefront")
			info, err := os.Stat(path)
			testkit.Must(t, err)
			return info.Mode()
		}
		testkit.Equal(t, "mode of a new file after "+command, modeAfterRun(), wantIfNew)
		testkit.Must(t, os.Chmod(path, 0o640)) //nolint:gosec // The mode is what is tested.
		testkit.Equal(t, "mode of an old file after "+command, modeAfterRun(), 0o640)
	}
}

// Opening it would wait for its other end.
func TestANamedPipeIsRefusedUnopened(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	testkit.Must(t, syscall.Mkfifo(path, 0o600))
	for _, command := range []string{"check", "draft"} {
		code, _, stderr := runCommand(t, command, "--demo", "--output-file", path)
		testkit.Equal(t, "exit code of "+command, code, exitUnknown)
		testkit.Contains(t, stderr, "not a regular file")
	}
}
