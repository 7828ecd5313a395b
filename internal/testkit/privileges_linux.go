package testkit

import (
	"runtime"
	"testing"

	"golang.org/x/sys/unix"
)

// DropPrivileges makes the calling goroutine obey the owners and modes of files for the rest of the test, even as root.
func DropPrivileges(t testing.TB) {
	t.Helper()
	runtime.LockOSThread() // It is never unlocked, so the thread ends with the test.
	var noCapabilities [2]unix.CapUserData
	Must(t, unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &noCapabilities[0]))
}
