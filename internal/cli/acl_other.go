//go:build !linux

package cli

import (
	"errors"
	"os"
)

// Only Linux's ACLs are known.

func readAccess(_ string, mode os.FileMode) access { return accessOf(mode) }

func setACL(*os.File, access) error { return errors.ErrUnsupported }

func dropACL(*os.File) {}
