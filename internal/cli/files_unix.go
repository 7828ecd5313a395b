//go:build unix

package cli

import (
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// takeOwner gives file the owner and the group of old, as far as it may.
func takeOwner(file *os.File, old os.FileInfo) (taken ownership) {
	stat, isKnown := old.Sys().(*syscall.Stat_t)
	if !isKnown {
		return taken
	}
	const asItIs = -1
	if group := int(stat.Gid); !mayHideAnother(group, os.Getegid(), "/proc/self/gid_map") {
		taken.hasGroup = file.Chown(asItIs, group) == nil
	}
	if owner := int(stat.Uid); !mayHideAnother(owner, os.Geteuid(), "/proc/self/uid_map") {
		taken.hasOwner = file.Chown(owner, asItIs) == nil
	}
	return taken
}

// mayHideAnother says whether id may be how a rootless container shows a user or a group that it does not know.
// Giving a file to that id would let the container's own "nobody" in.
func mayHideAnother(id, ownID int, idMapPath string) bool {
	const nobody = 65534
	if id != nobody || id == ownID {
		return false
	}
	idMap, err := os.ReadFile(idMapPath) // Only Linux has one.
	knowsEveryID := slices.Equal(strings.Fields(string(idMap)), []string{"0", "0", "4294967295"})
	return err == nil && !knowsEveryID
}

// isInherited is false for a descriptor that this program opened, such as a connection: those are closed on exec.
func isInherited(descriptor uintptr) bool {
	flags, err := unix.FcntlInt(descriptor, unix.F_GETFD, 0)
	return err == nil && flags&unix.FD_CLOEXEC == 0
}

// duplicate takes only an inherited descriptor.
func duplicate(descriptor string) (*os.File, error) {
	number, err := strconv.ParseUint(descriptor, 10, 31)
	if err != nil || !isInherited(uintptr(number)) {
		return nil, errors.New("no such descriptor was passed in: open it, as with 3>>file, or name a file")
	}
	copied, err := unix.FcntlInt(uintptr(number), unix.F_DUPFD_CLOEXEC, 0)
	return os.NewFile(uintptr(copied), descriptor), err
}
