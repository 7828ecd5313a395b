//go:build !linux

package outfile

import (
	"io/fs"
	"os"
	"runtime"
)

// copyAccess cannot be sure of any file, since only Linux's ACLs can be copied.
func copyAccess(*os.File, string, fs.FileInfo) bool { return false }

// isReadByAll is false on Windows, where the mode does not say who may read.
func isReadByAll(_ string, info fs.FileInfo) bool {
	return runtime.GOOS != "windows" && info.Mode()&0o444 == 0o444
}

func setMode(file *os.File, mode fs.FileMode) error { return file.Chmod(mode) }
