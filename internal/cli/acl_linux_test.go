package cli

import (
	"encoding/hex"
	"errors"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"

	"codearts_repo_exporter/internal/testkit"
)

func TestAReplacedFileKeepsItsACLAndGainsNone(t *testing.T) {
	// The owner may write, user 1234 may read, and the group and others may not.
	const acl = "02000000" + "01000600ffffffff" + "02000400d2040000" + "04000000ffffffff" + "10000400ffffffff" + "20000000ffffffff"
	raw, err := hex.DecodeString(acl)
	testkit.Must(t, err)
	for kind, want := range map[string]string{"access": acl, "default": ""} {
		path := testkit.File(t, "report", "old")
		err := unix.Setxattr(map[string]string{"access": path, "default": filepath.Dir(path)}[kind], "system.posix_acl_"+kind, raw, 0)
		if errors.Is(err, errors.ErrUnsupported) {
			t.Skip("this file system has no ACLs")
		}
		testkit.Must(t, err)
		runCommand(t, "check", "--demo", "--output-file", path)
		testkit.Contains(t, testkit.Read(t, path), "storefront")
		got := make([]byte, len(raw))
		size, _ := unix.Getxattr(path, "system.posix_acl_access", got)
		testkit.Equal(t, "ACL with one for "+kind, hex.EncodeToString(got[:max(size, 0)]), want)
	}
}
