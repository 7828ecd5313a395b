//go:build unix

package cli

import (
	"errors"
	"os"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// takeOwner gives file the owner and the group of old, as far as it may.
func takeOwner(file *os.File, old os.FileInfo) ownership {
	stat, isKnown := old.Sys().(*syscall.Stat_t)
	if !isKnown {
		return ownership{}
	}
	const asItIs = -1
	groupErr := file.Chown(asItIs, int(stat.Gid))
	ownerErr := file.Chown(int(stat.Uid), asItIs)
	return ownership{hasOwner: ownerErr == nil, hasGroup: groupErr == nil}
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
