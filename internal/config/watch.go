package config

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"codearts_repo_exporter/internal/textfile"
)

// settleTime is how long a changed file must hold still, so that one being written is not taken for whole.
const settleTime = 500 * time.Millisecond

// Watcher reloads a config file. It compares content, since a swapped symlink can keep the size and the time.
type Watcher struct {
	source Source
	mount  textfile.Mount
	seen   snapshot
}

type snapshot struct {
	text string
	err  error
}

func (s snapshot) equal(other snapshot) bool {
	return s.text == other.text && (s.err == nil) == (other.err == nil)
}

// Watch loads the config, and returns a Watcher of later changes.
func (s Source) Watch() (*Config, *Watcher, error) {
	w := &Watcher{source: s, mount: textfile.MountOf(s.Path)}
	w.seen = w.look()
	if w.seen.err != nil {
		return nil, nil, fmt.Errorf("--config.file: %w", w.seen.err)
	}
	config, err := s.parseUnlessEmptied(w.seen.text)
	return config, w, err
}

// parseUnlessEmptied refuses a blank file. With ids from flags it would pass as valid, and leave every project with no policy.
func (s Source) parseUnlessEmptied(text string) (*Config, error) {
	isBlankFile := textfile.IsRegular(s.Path) && strings.TrimSpace(text) == ""
	if isBlankFile && !s.MayBeEmpty {
		return nil, fmt.Errorf("%s: the file is empty, as if half written or overwritten: restore it. "+
			"To run with no config on purpose, leave out --config.file, or write projects: [] into the file", s.Path)
	}
	return s.parse(text)
}

// Run gives apply the outcome of a reload on each signal, and on each change seen at interval, until ctx ends.
func (w *Watcher) Run(ctx context.Context, interval time.Duration, signals <-chan os.Signal, apply func(*Config, error)) {
	if w.source.Path == "" || textfile.IsPipe(w.source.Path) {
		return
	}
	ticks := time.Tick(interval) // It never fires if interval is 0.
	var settled <-chan time.Time
	var changed snapshot
	for {
		select {
		case <-ctx.Done():
			return
		case <-signals:
			settled = nil
			apply(w.reload(w.look()))
		case <-ticks:
			if now := w.look(); settled == nil && !now.equal(w.seen) {
				changed = now
				settled = time.After(settleTime)
			}
		case <-settled:
			settled = nil
			if w.look().equal(changed) {
				apply(w.reload(changed))
			}
		}
	}
}

func (w *Watcher) look() snapshot {
	text, err := w.source.read()
	return snapshot{text: text, err: cmp.Or(err, w.mount.Check())}
}

func (w *Watcher) reload(now snapshot) (*Config, error) {
	w.seen = now
	if now.err != nil {
		return nil, now.err
	}
	return w.source.parseUnlessEmptied(now.text)
}
