package roster

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
)

// The errors of Find.
var (
	ErrNotWatched = errors.New("this project is neither configured nor discovered")
	ErrNoList     = errors.New("discovery has no complete list of projects yet")
)

// Options says where a Roster lists projects, and whom it tells.
type Options struct {
	Lister  func(ctx context.Context, wholeTenant bool) (client.Listing, error)
	Changed func(*List) // called with each new list, once it is in use
	Logger  log.Logger
	// Simulated says that Lister is the demo's.
	Simulated bool
}

// Roster keeps the current List. It is safe for concurrent use.
type Roster struct {
	options Options
	current atomic.Pointer[List]
	relist  chan struct{}
	// waited is set once a scrape has given the first listing its time.
	waited atomic.Bool

	mu      sync.Mutex // held while a list is built, which no scrape waits for
	listing *listing   // nil while discovery is off
}

// New returns the Roster of watched. It makes no call.
func New(watched *config.Config, options Options) *Roster {
	r := &Roster{options: options, relist: make(chan struct{}, 1)}
	r.current.Store(&List{Config: &config.Config{}})
	r.Configure(watched)
	return r
}

// Configure replaces the config.
func (r *Roster) Configure(watched *config.Config) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, note := range watched.Notes {
		if !slices.Contains(r.Current().Config.Notes, note) {
			level.Info(r.options.Logger).Log("msg", "A note on the config", "note", note)
		}
	}
	r.configureDiscovery(r.Current().Config.Discovery, watched.Discovery)
	r.rebuild(watched, true)
}

// rebuild joins watched and the listing again. A project that goes is lost, unless that is onPurpose.
func (r *Roster) rebuild(watched *config.Config, onPurpose bool) {
	var found Found
	if r.listing != nil {
		found = r.listing.Found
	}
	list := Join(watched, found)
	r.noteLosses(list, onPurpose)
	logged := map[config.Warning]bool{}
	for _, warning := range r.Current().Warnings {
		logged[warning] = true
	}
	for _, warning := range list.Warnings {
		if !logged[warning] {
			level.Warn(r.options.Logger).Log("msg", "The config may not do what was meant", "warning", warning.Text)
		}
	}
	r.publish(*list)
	r.options.Changed(list)
}

// publish adds how discovery stands to list, and puts it in use.
func (r *Roster) publish(list List) {
	if r.listing != nil {
		list.Discovery.Err = r.listing.failure
		list.firstTry = r.listing.tried
	}
	r.current.Store(&list)
}

// Current returns the list as it is now.
func (r *Roster) Current() *List {
	return r.current.Load()
}

// ForScrape returns the list, after a wait for the first listing that ends by ctx's deadline.
func (r *Roster) ForScrape(ctx context.Context) *List {
	if len(r.Current().Projects) == 0 {
		return r.awaitFirstTry(ctx)
	}
	if !r.waited.Load() {
		// A slow listing costs the listed projects most of one scrape, and nothing after that.
		deadline, _ := ctx.Deadline()
		patience, cancel := context.WithTimeout(ctx, time.Until(deadline)*9/10)
		defer cancel()
		r.awaitFirstTry(patience)
		r.waited.Store(ctx.Err() == nil)
	}
	return r.Current()
}

// Find returns one project. If it is not known yet, it waits for the first listing.
func (r *Roster) Find(ctx context.Context, id string) (config.Project, error) {
	list := r.Current()
	if !list.Has(id) {
		list = r.awaitFirstTry(ctx)
	}
	switch project, watched := list.Project(id); {
	case watched:
		return project, nil
	case list.Partial():
		return config.Project{}, ErrNoList
	default:
		return config.Project{}, ErrNotWatched
	}
}

func (r *Roster) awaitFirstTry(ctx context.Context) *List {
	if tried := r.Current().firstTry; tried != nil {
		select {
		case <-tried:
		case <-ctx.Done():
		}
	}
	return r.Current()
}
