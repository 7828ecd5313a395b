package cli

import (
	"os"

	"golang.org/x/sys/unix"
)

// takeACL gives file the access control list of the file at path. If that has none, file loses the one from its folder.
func takeACL(file *os.File, path string) error {
	const name, largest = "system.posix_acl_access", 64 << 10
	list := make([]byte, largest)
	if size, err := unix.Getxattr(path, name, list); err == nil {
		return os.NewSyscallError("keeping its ACL", unix.Setxattr(file.Name(), name, list[:size], 0))
	}
	_ = unix.Removexattr(file.Name(), name) // Mostly there is none.
	return nil
}
