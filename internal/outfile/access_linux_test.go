package outfile

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"codearts_repo_exporter/internal/testkit"
)

const (
	stranger = 4321
	// In this ACL the owner may write, user 1234 may read, and the group and others may not. Its mode is 0640.
	oneReader = "02000000" + "01000600ffffffff" + "02000400d2040000" + "04000000ffffffff" + "10000400ffffffff" + "20000000ffffffff"
	// In this one, all may read but user 1234. Its mode is 0644.
	oneBarred = "02000000" + "01000600ffffffff" + "02000000d2040000" + "04000400ffffffff" + "10000400ffffffff" + "20000400ffffffff"
)

// access is who may use a file. The tests that give one away run as root, so 0 is the writer.
type access struct {
	owner, group int
	mode         fs.FileMode
	acl          string
}

func accessOf(t *testing.T, path string) access {
	t.Helper()
	var stat unix.Stat_t
	testkit.Must(t, unix.Stat(path, &stat))
	acl, err := readACL(path)
	testkit.Must(t, err)
	return access{owner: int(stat.Uid), group: int(stat.Gid), mode: fs.FileMode(stat.Mode).Perm(), acl: hex.EncodeToString(acl)}
}

func giveACL(t *testing.T, path, attribute, acl string) {
	t.Helper()
	raw, err := hex.DecodeString(acl)
	testkit.Must(t, err)
	err = unix.Setxattr(path, attribute, raw, 0)
	if errors.Is(err, errors.ErrUnsupported) {
		t.Skip("this file system has no ACLs")
	}
	testkit.Must(t, err)
}

// fileWith is in a folder that hands an ACL down, which no file may gain.
func fileWith(t *testing.T, a access) string {
	t.Helper()
	if os.Geteuid() != 0 {
		t.Skip("only root can give a file away")
	}
	path := testkit.File(t, "f", "the old text")
	testkit.Must(t, os.Chown(path, a.owner, a.group))
	testkit.Must(t, os.Chmod(path, a.mode))
	if a.acl != "" {
		giveACL(t, path, aclAttribute, a.acl)
	}
	giveACL(t, filepath.Dir(path), "system.posix_acl_default", oneReader)
	return path
}

func inodeOf(t *testing.T, path string) uint64 {
	t.Helper()
	var stat unix.Stat_t
	testkit.Must(t, unix.Stat(path, &stat))
	return stat.Ino
}

func TestANewFileObeysTheUmaskUnlessItIsPublic(t *testing.T) {
	for _, c := range []struct {
		umask    int
		isPublic bool
		want     fs.FileMode
	}{
		{umask: 0o077, want: 0o600},
		{umask: 0o022, want: 0o644},
		{umask: 0o002, want: 0o664},
		{umask: 0o077, isPublic: true, want: 0o644},
		{umask: 0o002, isPublic: true, want: 0o644},
	} {
		path := filepath.Join(t.TempDir(), "f")
		before := syscall.Umask(c.umask)
		_, err := Write(path, "new", Options{IsPublic: c.isPublic})
		syscall.Umask(before)
		testkit.Must(t, err)
		testkit.Equal(t, fmt.Sprintf("mode with %+v", c), accessOf(t, path).mode, c.want)
	}
}

func TestAFileIsWrittenInTheFirstWayThatLetsNobodyIn(t *testing.T) {
	for name, c := range map[string]struct {
		old          access
		isPrivileged bool
		want         *access // nil for the old one's
		wantInPlace  bool
	}{
		"the writer's own":      {old: access{mode: 0o640}},
		"its own, read-only":    {old: access{mode: 0o400}},
		"its own, with an ACL":  {old: access{mode: 0o640, acl: oneReader}},
		"another's, by root":    {old: access{owner: stranger, group: stranger, mode: 0o640, acl: oneReader}, isPrivileged: true},
		"one that a group has":  {old: access{owner: stranger, mode: 0o660}, wantInPlace: true},
		"its own, in a group":   {old: access{group: stranger, mode: 0o640, acl: oneReader}, wantInPlace: true},
		"one that all may read": {old: access{owner: stranger, group: stranger, mode: 0o664}, want: &access{mode: 0o644}},
	} {
		t.Run(name, func(t *testing.T) {
			path := fileWith(t, c.old)
			inode := inodeOf(t, path)
			if !c.isPrivileged {
				testkit.DropPrivileges(t)
			}
			options := withBackup()
			options.IsPublic = true // It is only for a new file.
			_, err := Write(path, "new", options)
			testkit.Must(t, err)
			testkit.Equal(t, "folder", folderOf(t, path), "f=new f.bak=the old text")
			testkit.Equal(t, "is written in place", inodeOf(t, path) == inode, c.wantInPlace)

			want := c.old
			if c.want != nil {
				want = *c.want
			}
			testkit.Equal(t, "access", accessOf(t, path), want)
			if c.wantInPlace {
				testkit.Equal(t, "mode of the backup", accessOf(t, path+".bak").mode, private)
			} else {
				testkit.Equal(t, "access of the backup", accessOf(t, path+".bak"), c.old)
			}
		})
	}
}

func TestAFileThatMayNotBeWrittenAndThatNotAllMayReadIsRefused(t *testing.T) {
	for name, old := range map[string]access{
		"a group reads it":      {owner: stranger, mode: 0o640},
		"a group is kept out":   {owner: stranger, group: stranger, mode: 0o604},
		"an ACL keeps one user": {owner: stranger, mode: 0o644, acl: oneBarred},
	} {
		t.Run(name, func(t *testing.T) {
			path := fileWith(t, old)
			testkit.DropPrivileges(t)
			_, err := Write(path, "new", withBackup())
			testkit.Refused(t, err, "may not write it", "run this as its owner")
			testkit.Equal(t, "folder", folderOf(t, path), "f=the old text")
		})
	}
}

func TestAFileThatCannotBeOpenedIsMovedAndItsSuccessorIsPrivate(t *testing.T) {
	for _, mode := range []fs.FileMode{0o600, 0o622} {
		t.Run(mode.String(), func(t *testing.T) {
			old := access{owner: stranger, group: stranger, mode: mode}
			path := fileWith(t, old)
			testkit.DropPrivileges(t)
			options := withBackup()
			options.Backup.IsOpaque = true
			_, err := Write(path, "new", options)
			testkit.Must(t, err)
			testkit.Equal(t, "text", testkit.Read(t, path), "new")
			testkit.Equal(t, "mode", accessOf(t, path).mode, private)
			testkit.Equal(t, "access of the backup", accessOf(t, path+".bak"), old)
		})
	}
}

func TestAFailedWriteInPlaceNamesAPrivateCopyOfTheNewText(t *testing.T) {
	path := fileWith(t, access{owner: stranger, mode: 0o660})
	testkit.DropPrivileges(t)
	takeTheFileAway := func() error { return os.Remove(path) }
	_, err := Write(path, "new", Options{LastCheck: takeTheFileAway})
	copies, _ := filepath.Glob(filepath.Join(filepath.Dir(path), ".f.*.tmp"))
	if len(copies) != 1 {
		t.Fatalf("got the copies %q, want one", copies)
	}
	testkit.Refused(t, err, "its whole new text is in "+copies[0])
	testkit.Equal(t, "the copy", testkit.Read(t, copies[0]), "new")
	testkit.Equal(t, "its mode", accessOf(t, copies[0]).mode, private)
}

func TestNobodyIsNoOwnerToKeepInARootlessContainer(t *testing.T) {
	const nobody = 65534
	host := testkit.File(t, "uid_map", "         0          0 4294967295\n")
	container := testkit.File(t, "uid_map", "0 1000 1\n1 100000 65536\n")
	testkit.Equal(t, "nobody in a container", mayStandForAnother(nobody, container), true)
	testkit.Equal(t, "nobody on the host", mayStandForAnother(nobody, host), false)
	testkit.Equal(t, "nobody with no containers", mayStandForAnother(nobody, host+".absent"), false)
	testkit.Equal(t, "a user that the container knows", mayStandForAnother(1000, container), false)
}
