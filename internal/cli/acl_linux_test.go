package cli

import (
	"encoding/hex"
	"errors"
	"fmt"
	"os"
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

// skipWithoutACLs tries one on file.
func skipWithoutACLs(t *testing.T, file *os.File) {
	t.Helper()
	if errors.Is(setACL(file, accessOf(0o600)), errors.ErrUnsupported) {
		t.Skip("this file system has no ACLs")
	}
}

func TestAccessThatCannotBeKeptLetsNobodyNewInAndIsAWarning(t *testing.T) {
	const read, write = mayRead, mayRead | 0o2
	kept := ownership{hasOwner: true, hasGroup: true}
	reader := []namedAccess{{id: 1234, permissions: read}}
	// A rootless container sees this id for each user that it does not know, and cannot set it.
	stranger := func(allowed permissions) []namedAccess { return []namedAccess{{id: noID, permissions: allowed}} }
	for name, c := range map[string]struct {
		old, want   access
		taken       ownership
		wantWarning string
	}{
		"an ACL that is kept": {
			old: access{hasACL: true, owner: write, namedUsers: reader, group: read, mask: read}, taken: kept,
			want: access{hasACL: true, owner: write, namedUsers: reader, group: read, mask: read},
		},
		"a lost ACL does not give its mask to the group": {
			old: access{hasACL: true, owner: write, namedUsers: stranger(read), mask: read}, taken: kept,
			want: accessOf(0o600), wantWarning: "ACL could not be kept",
		},
		"a lost ACL leaves the group and the others what they had": {
			old: access{hasACL: true, owner: write, namedUsers: stranger(write), group: read, mask: write, others: read}, taken: kept,
			want: accessOf(0o644), wantWarning: "ACL could not be kept",
		},
		"a lost ACL does not let in whom it kept out": {
			old: access{hasACL: true, owner: write, namedGroups: stranger(0), group: read, mask: read, others: read}, taken: kept,
			want: accessOf(0o600), wantWarning: "ACL could not be kept",
		},
		"another writer keeps the named readers, and lets its own group read nothing": {
			old:  access{hasACL: true, owner: write, namedUsers: reader, group: read, mask: write},
			want: access{hasACL: true, owner: write, namedUsers: reader, mask: write}, wantWarning: "owner or group could not be kept",
		},
		"another writer does not let in a named group that was kept out": {
			old:  access{hasACL: true, owner: write, group: read, namedGroups: []namedAccess{{id: 7}}, mask: read, others: read},
			want: access{hasACL: true, owner: write, namedGroups: []namedAccess{{id: 7}}, mask: read, others: read}, wantWarning: "owner or group",
		},
		"another group gets no more than the others":      {old: accessOf(0o640), want: accessOf(0o600), wantWarning: "owner or group"},
		"a group that was kept out stays out":             {old: accessOf(0o604), want: accessOf(0o600), wantWarning: "owner or group"},
		"another owner in the same group":                 {old: accessOf(0o640), taken: ownership{hasGroup: true}, want: accessOf(0o640), wantWarning: "owner or group"},
		"a file that all may read needs no owner to stay": {old: accessOf(0o644), want: accessOf(0o644)},
	} {
		t.Run(name, func(t *testing.T) {
			file, err := os.Create(filepath.Join(t.TempDir(), "report"))
			testkit.Must(t, err)
			defer file.Close()
			skipWithoutACLs(t, file)
			warning, err := giveAccess(file, c.old, c.taken)
			testkit.Must(t, err)
			info, err := file.Stat()
			testkit.Must(t, err)
			testkit.Equal(t, "access", fmt.Sprintf("%+v", readAccess(file.Name(), info.Mode())), fmt.Sprintf("%+v", c.want))
			testkit.Equal(t, "warns", warning != "", c.wantWarning != "")
			testkit.Contains(t, warning, c.wantWarning)
		})
	}
}
