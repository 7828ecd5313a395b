//go:build unix

package outfile

import (
	"errors"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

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
