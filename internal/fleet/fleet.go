// Package fleet decides which projects to read, and reads them within a deadline.
package fleet

import (
	"context"
	"sync"
	"time"

	"github.com/go-kit/log"
	"golang.org/x/sync/errgroup"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
)

// Result is what one scrape learned about one project.
type Result struct {
	Project        config.Project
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
	options     Options
	config      *config.Config
	journal     *journal
	mu          sync.Mutex
	lastSuccess map[string]time.Time
}

// New returns a Fleet that watches the projects of watched.
func New(watched *config.Config, options Options) *Fleet {
	return &Fleet{options: options, config: watched, journal: newJournal(options.Logger), lastSuccess: map[string]time.Time{}}
}

// Read returns one result for each project. Those not read when ctx ends have timed out.
func (f *Fleet) Read(ctx context.Context) []Result {
	results := make([]Result, len(f.config.Projects))
	var group errgroup.Group
	group.SetLimit(f.options.Concurrency)
	for i, project := range f.config.Projects {
		group.Go(func() error {
			settings, failed, err := f.options.Client.MemberSettings(ctx, project.ID)
			f.mu.Lock()
			defer f.mu.Unlock()
			if err == nil {
				f.lastSuccess[project.ID] = time.Now()
			}
			results[i] = Result{project, settings, client.AsError(err), failed, f.lastSuccess[project.ID]}
			return nil
		})
	}
	_ = group.Wait()
	f.journal.note(ctx, results)
	f.journal.flush()
	return results
}
