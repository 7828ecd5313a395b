package textfile

import (
	"bytes"
	"cmp"
	"fmt"
	"sync"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"
)

// rereadAfter keeps a scrape from reading the file again for each of its requests.
const rereadAfter = time.Second

// Followed is a file that may be replaced while it is in use. It is compared by content,
// since a swapped symlink can keep the size and the time.
type Followed[T comparable] struct {
	path   string
	maxMiB int64
	parse  func([]byte) (T, error)
	logger log.Logger
	mount  Mount
	isPipe bool

	mu     sync.Mutex
	raw    []byte
	value  T
	inUse  T // the value that was last known to be in use
	broken bool
	readAt time.Time
}

// Follow reads a text file that holds a secret, for the first time.
func Follow[T comparable](path string, maxMiB int64, parse func(string) (T, error), logger log.Logger) (*Followed[T], error) {
	if err := CheckSecretPath(path); err != nil {
		return nil, err
	}
	return FollowBytes(path, maxMiB, func(raw []byte) (none T, _ error) {
		text, err := Decode(raw)
		if err != nil {
			return none, err
		}
		return parse(text)
	}, logger)
}

// FollowBytes is Follow for a file that is no secret, and need not be text.
func FollowBytes[T comparable](path string, maxMiB int64, parse func([]byte) (T, error), logger log.Logger) (*Followed[T], error) {
	file := &Followed[T]{path: path, maxMiB: maxMiB, parse: parse, logger: logger, mount: MountOf(path), isPipe: IsPipe(path)}
	err := file.load()
	file.inUse = file.value
	return file, err
}

// Current returns what the file holds, or the last good value while it is missing or half written.
func (f *Followed[T]) Current() T {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.isPipe || time.Since(f.readAt) < rereadAfter {
		return f.value
	}
	f.readAt = time.Now()
	err := cmp.Or(f.mount.Check(), f.load())
	if err != nil && !f.broken {
		level.Warn(f.logger).Log("msg", "Cannot use the changed file; keeping its last good content", "err", err)
	}
	f.broken = err != nil
	return f.value
}

// NoteUse logs that a new secret has come into use, so that whoever rotates one knows when the old one is out of it.
func (f *Followed[T]) NoteUse(secret T) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if isNew := secret == f.value && secret != f.inUse; isNew {
		f.inUse = secret
		level.Info(f.logger).Log("msg", "The credential has changed; the new one is in use", "file", f.path)
	}
}

// Expire has the file read again at its next use, as after its content was refused.
func (f *Followed[T]) Expire() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.readAt = time.Time{}
}

func (f *Followed[T]) load() error {
	raw, err := readBytes(f.path, f.maxMiB)
	if err != nil {
		return err
	}
	if isUnchanged := len(raw) > 0 && bytes.Equal(raw, f.raw); isUnchanged {
		return nil
	}
	value, err := f.parse(raw)
	if err != nil {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	f.raw = raw
	f.value = value
	return nil
}
