//go:build unix

package textfile

import "syscall"

// isUnlinked says whether path leads to a file that no folder holds.
func isUnlinked(path string) bool {
	var info syscall.Stat_t
	return syscall.Stat(path, &info) == nil && info.Nlink == 0
}
