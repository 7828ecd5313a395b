//go:build unix

package cli

import (
	"fmt"
	"os"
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

func TestAPrivateFileStaysSoUnlessNodeExporterMustReadIt(t *testing.T) {
	for command, want := range map[[2]string]os.FileMode{
		{"check", "--output=csv"}: 0o600, {"draft", "--timeout=1m"}: 0o600, {"check", "--output=prometheus"}: 0o644,
	} {
		path := testkit.File(t, "report", "old")
		runCommand(t, command[0], command[1], "--demo", "--output-file", path)
		info, err := os.Stat(path)
		testkit.Must(t, err)
		testkit.Equal(t, fmt.Sprint("mode after ", command), info.Mode().Perm(), want)
		testkit.Contains(t, testkit.Read(t, path), "storefront")
	}
}

func TestTheCopyOfAPrivateConfigIsPrivateAndInItsFolder(t *testing.T) {
	path := testkit.File(t, "eu.yml", atMost)
	testkit.Write(t, path+".bak", "an earlier copy")
	testkit.Must(t, os.Chmod(path+".bak", 0o666)) //nolint:gosec // The new copy must not inherit this.
	t.Chdir(t.TempDir())
	testkit.Must(t, os.Symlink(path, "link"))
	runCommand(t, "draft", "--demo", "--output-file=link")
	info, err := os.Stat(path + ".bak")
	testkit.Must(t, err)
	testkit.Equal(t, "mode", info.Mode().Perm(), 0o600)
	testkit.Equal(t, "the copy", testkit.Read(t, path+".bak"), atMost)
	testkit.Equal(t, "files beside the link", filesBeside(t, "link"), "link")
}

func TestAnOlderCopyStaysPrivateAndNoLinkStandsInForIt(t *testing.T) {
	path := testkit.File(t, "eu.yml", atMost)
	testkit.Must(t, os.Chmod(path, 0o644)) //nolint:gosec // The older copy must not get this.
	testkit.Write(t, path+".bak", "an earlier copy")
	testkit.Must(t, os.Symlink(path+".bak", path+".bak.1"))
	runCommand(t, "draft", "--demo", "--output-file", path)
	info, err := os.Stat(path + ".bak.2")
	testkit.Must(t, err)
	testkit.Equal(t, "mode", info.Mode().Perm(), 0o600)
	testkit.Equal(t, "the older copy", testkit.Read(t, path+".bak.2"), "an earlier copy")
}

func TestNobodyIsNoOwnerToKeepInARootlessContainer(t *testing.T) {
	const nobody = 65534
	host := testkit.File(t, "uid_map", "         0          0 4294967295\n")
	container := testkit.File(t, "uid_map", "0 1000 1\n1 100000 65536\n")
	testkit.Equal(t, "nobody in a container", mayHideAnother(nobody, 0, container), true)
	testkit.Equal(t, "nobody on the host", mayHideAnother(nobody, 0, host), false)
	testkit.Equal(t, "nobody on another system", mayHideAnother(nobody, 0, host+".absent"), false)
	testkit.Equal(t, "the writer itself", mayHideAnother(nobody, nobody, container), false)
	testkit.Equal(t, "a user that the container knows", mayHideAnother(1000, 0, container), false)
}
