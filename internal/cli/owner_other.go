//go:build !unix

package cli

import "os"

// takeOwner has nothing to do where files have no Unix owner.
func takeOwner(*os.File, os.FileInfo) bool { return true }
