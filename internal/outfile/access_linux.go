package outfile

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// Linux keeps a file's access control list (ACL) in this extended attribute.
const aclAttribute = "system.posix_acl_access"

// copyAccess gives file the owner, group, ACL and mode of the old one at path, and says whether it could give all four.
// If not, file is no easier to read than the old one.
func copyAccess(file *os.File, path string, old fs.FileInfo) bool {
	ids, hasIDs := old.Sys().(*syscall.Stat_t)
	acl, err := readACL(path)
	if !hasIDs || err != nil || hidesItsIDs(path, ids) {
		return false
	}
	if err := file.Chown(int(ids.Uid), int(ids.Gid)); err != nil {
		return false
	}
	if err := setACL(file, acl); err != nil {
		return false
	}
	return file.Chmod(old.Mode()) == nil
}

// isReadByAll is false for a file with an ACL, which could keep somebody out.
func isReadByAll(path string, info fs.FileInfo) bool {
	acl, err := readACL(path)
	return err == nil && acl == nil && info.Mode()&0o444 == 0o444
}

// setMode also removes the ACL that a new file may have got from its folder.
func setMode(file *os.File, mode fs.FileMode) error {
	if err := setACL(file, nil); err != nil {
		return err
	}
	return file.Chmod(mode)
}

// readACL returns nil if there is none.
func readACL(path string) ([]byte, error) {
	const largestAttribute = 64 << 10
	acl := make([]byte, largestAttribute)
	size, err := unix.Getxattr(path, aclAttribute, acl)
	if err != nil {
		return nil, unlessThereIsNoACL(err)
	}
	return acl[:size], nil
}

// setACL takes nil for none. In a rootless container, it fails if the ACL names a user that the container does not know.
func setACL(file *os.File, acl []byte) error {
	if acl == nil {
		return unlessThereIsNoACL(unix.Fremovexattr(int(file.Fd()), aclAttribute))
	}
	return unix.Fsetxattr(int(file.Fd()), aclAttribute, acl, 0)
}

func unlessThereIsNoACL(err error) error {
	if errors.Is(err, unix.ENODATA) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

// hidesItsIDs says whether the owner or the group of a file may be another than it shows. A rootless container shows
// "nobody" for each one that it does not know, and giving a file to that id would let the container's own nobody in.
func hidesItsIDs(path string, ids *syscall.Stat_t) bool {
	showsOwnIDs := int(ids.Uid) == os.Geteuid() && int(ids.Gid) == os.Getegid()
	// The exporter's image runs as nobody. Only a file's true owner may use this flag.
	if showsOwnIDs && mayOpen(path, os.O_RDONLY|unix.O_NOATIME) {
		return false
	}
	return mayStandForAnother(ids.Uid, "/proc/self/uid_map") || mayStandForAnother(ids.Gid, "/proc/self/gid_map")
}

func mayStandForAnother(id uint32, idMapPath string) bool {
	const nobody = 65534
	if id != nobody {
		return false
	}
	idMap, err := os.ReadFile(idMapPath) // A kernel with no rootless containers has none.
	knowsEveryID := slices.Equal(strings.Fields(string(idMap)), []string{"0", "0", "4294967295"})
	return err == nil && !knowsEveryID
}
