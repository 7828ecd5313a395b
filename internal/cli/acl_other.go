//go:build !linux

package cli

import "os"

func takeACL(*os.File, string) error { return nil }
