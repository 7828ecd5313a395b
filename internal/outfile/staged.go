package outfile

import (
	"crypto/rand"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// staged is a whole text in a temporary file, beside the file that it is meant for.
type staged struct {
	file     *os.File
	isSpared bool
}

// stage narrows mode by the umask.
func stage(path, text string, mode fs.FileMode) (*staged, error) {
	const randomLetters = 10
	// The name does not end in .prom, so node_exporter passes over it.
	name := "." + filepath.Base(path) + "." + rand.Text()[:randomLetters] + ".tmp"
	file, err := os.OpenFile(filepath.Join(filepath.Dir(path), name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, fmt.Errorf("%w: check that the folder exists and may be written", err)
	}
	s := &staged{file: file}
	if err := writeToDisk(file, text); err != nil {
		s.discard()
		return nil, err
	}
	return s, nil
}

func writeToDisk(file *os.File, text string) error {
	if _, err := file.WriteString(text); err != nil {
		return err
	}
	return file.Sync()
}

// moveTo gives a reader of path the old content or the new, and never a part.
func (s *staged) moveTo(path string) error {
	if err := s.file.Close(); err != nil {
		return err
	}
	return os.Rename(s.file.Name(), path)
}

// spare keeps discard from removing the file, and returns its path.
func (s *staged) spare() string {
	s.isSpared = true
	return s.file.Name()
}

// discard does no harm after moveTo.
func (s *staged) discard() {
	_ = s.file.Close()
	if !s.isSpared {
		_ = os.Remove(s.file.Name())
	}
}
