// Package fleet decides which projects to read, and reads them within a deadline.
package fleet

import (
	"context"
	"sync"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
)

// Result is what one scrape learned about one project.
type Result struct {
	Project config.Project
	Reading

	state *state
}

// Reading is the outcome of reading a project once.
type Reading struct {
	Settings       client.Settings // empty unless Err is nil
	Err            *client.Error
	FailedRequests int
	LastSuccess    time.Time // zero before the first
}

// Options says how a Fleet reads.
type Options struct {
	Client      *client.Client
	Concurrency int
	Logger      log.Logger
}

// Fleet is the watched projects. It is safe for concurrent use.
type Fleet struct {
	scheduler *scheduler
	journal   *journal

	mu      sync.Mutex
	targets []target // replaced, never changed
}

type target struct {
	project config.Project
	state   *state
}

// New returns a Fleet that watches the projects of watched.
func New(watched *config.Config, options Options) *Fleet {
	f := &Fleet{scheduler: &scheduler{options: options}, journal: newJournal(options.Logger)}
	f.Configure(watched)
	return f
}

// Configure replaces the config. Projects that stay keep their state, and the others lose it.
func (f *Fleet) Configure(watched *config.Config) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.journal.forgetPolicies()
	states := make(map[string]*state, len(f.targets))
	for _, old := range f.targets {
		states[old.project.ID] = old.state
	}
	f.targets = make([]target, len(watched.Projects))
	for i, project := range watched.Projects {
		kept := states[project.ID]
		if kept == nil {
			kept = newState(project.ID)
		}
		f.targets[i] = target{project, kept}
	}
}

// Read returns one result for each project. Those not read by ctx's deadline, which it must have, have timed out.
func (f *Fleet) Read(ctx context.Context) []Result {
	f.mu.Lock()
	targets := f.targets
	f.mu.Unlock()
	results := f.scheduler.sweep(ctx, targets)
	f.journal.note(ctx, results)
	f.journal.flush()
	return results
}

// Progress returns how many reads have ended since the start, and how many projects there are.
func (f *Fleet) Progress() (reads, projects int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return int(f.scheduler.finished.Load()), len(f.targets)
}
