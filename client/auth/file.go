package auth

import (
	"fmt"
	"os"
	"sync"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"

	"codearts_repo_exporter/internal/textfile"
)

const maxSecretFileMiB = 1

// secretFile follows a file by its content, since a swapped symlink can keep the size and the time.
type secretFile[T comparable] struct {
	path   string
	parse  func(string) (T, error)
	logger log.Logger
	isPipe bool

	mu     sync.Mutex
	text   string
	value  T
	broken bool
}

func openSecretFile[T comparable](path string, parse func(string) (T, error), logger log.Logger) (*secretFile[T], error) {
	info, err := os.Stat(path)
	file := &secretFile[T]{path: path, parse: parse, logger: logger, isPipe: err == nil && !info.Mode().IsRegular()}
	return file, file.load()
}

// current returns what the file holds, or the last good value while it is missing or half written.
func (f *secretFile[T]) current() T {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.isPipe { // Such as <(vault read ...), which can be read only once.
		return f.value
	}
	err := f.load()
	if err != nil && !f.broken {
		level.Warn(f.logger).Log("msg", "Cannot use the changed credential file; keeping its last good content", "err", err)
	}
	f.broken = err != nil
	return f.value
}

func (f *secretFile[T]) load() error {
	text, err := textfile.Read(f.path, maxSecretFileMiB)
	if err != nil || text == f.text && text != "" {
		return err
	}
	value, err := f.parse(text)
	if err != nil {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	f.text, f.value = text, value
	return nil
}
