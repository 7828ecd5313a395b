package textfile

import "fmt"

// Mount notices when a file that is mounted by itself is replaced. Its path then goes on showing the old one.
type Mount struct {
	path      string
	wasLinked bool // a shell's here-document never is
}

// MountOf starts to watch path.
func MountOf(path string) Mount {
	return Mount{path: path, wasLinked: !isUnlinked(path)}
}

// Check fails once the file has been replaced out of sight.
func (m Mount) Check() error {
	if m.wasLinked && isUnlinked(m.path) {
		return fmt.Errorf("%s was replaced, but is mounted by itself, so the new one cannot be seen: mount its folder instead, and restart", m.path)
	}
	return nil
}
