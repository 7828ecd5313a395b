package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// replacement gives a reader of path the old content or the new, and never a part.
type replacement struct {
	path     string
	isPublic bool // anyone may read the new file, whoever could read the old
	write    func(io.Writer) error
	// lastCheck can call the replacement off, just before the old file goes.
	lastCheck func() error
}

// carryOut warns if the file was replaced, but not everyone who could read the old one can read the new.
func (r replacement) carryOut() (warning string, _ error) {
	path := r.path
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, _ := os.Lstat(path)
	if old != nil && !old.Mode().IsRegular() {
		return "", errors.New("it is not a regular file: name a file, or - for standard output")
	}
	// The name does not end in .prom, so node_exporter passes over it.
	temporary, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*.tmp")
	if err != nil {
		return "", fmt.Errorf("%w: check that the folder exists and may be written", err)
	}
	defer os.Remove(temporary.Name())
	if old == nil || r.isPublic {
		err = temporary.Chmod(0o644)
	} else {
		warning, err = giveAccess(temporary, readAccess(path, old.Mode()), takeOwner(temporary, old))
	}
	if err := cmp.Or(err, writeBuffered(temporary, r.write), temporary.Sync(), temporary.Close()); err != nil {
		return "", err
	}
	if err := r.lastCheck(); err != nil {
		return "", err
	}
	if err := os.Rename(temporary.Name(), path); err != nil {
		return "", err
	}
	return warning, nil
}
