package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

var errNotRegular = errors.New("it is not a regular file: move it away, or name another file, or - for standard output")

// replacement gives a reader of path the old content or the new, and never a part.
type replacement struct {
	path string
	// accessFrom is the file whose access the new one gets. If there is none, anyone may read the new one.
	accessFrom string
	write      func(io.Writer) error
	// lastStep runs just before the old file goes, and can call that off. It may be nil.
	lastStep func(path string) error
}

// carryOut warns if the file was replaced, but not everyone who could read accessFrom can read it.
func (r replacement) carryOut() (warning string, _ error) {
	if old, err := os.Lstat(r.path); err == nil && !old.Mode().IsRegular() {
		return "", errNotRegular
	}
	// The name does not end in .prom, so node_exporter passes over it.
	temporary, err := os.CreateTemp(filepath.Dir(r.path), "."+filepath.Base(r.path)+".*.tmp")
	if err != nil {
		return "", fmt.Errorf("%w: check that the folder exists and may be written", err)
	}
	defer os.Remove(temporary.Name())
	if model, _ := os.Lstat(r.accessFrom); model == nil {
		err = temporary.Chmod(0o644)
	} else {
		warning, err = giveAccess(temporary, readAccess(r.accessFrom, model.Mode()), takeOwner(temporary, model))
	}
	if err := cmp.Or(err, writeBuffered(temporary, r.write), temporary.Sync(), temporary.Close()); err != nil {
		return "", err
	}
	if r.lastStep != nil {
		if err := r.lastStep(r.path); err != nil {
			return "", err
		}
	}
	if err := os.Rename(temporary.Name(), r.path); err != nil {
		return "", err
	}
	return warning, nil
}
