//go:build unix

package cli

import (
	"os"
	"syscall"
)

// takeOwner gives file the owner and the group of old as far as it may, and reports whether it has the group.
func takeOwner(file *os.File, old os.FileInfo) bool {
	owner, isKnown := old.Sys().(*syscall.Stat_t)
	return isKnown && (file.Chown(int(owner.Uid), int(owner.Gid)) == nil || file.Chown(-1, int(owner.Gid)) == nil)
}
