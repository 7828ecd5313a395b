// Package reader reads projects by a deadline. Scrapes that overlap share their reads, no project starves,
// and recent readings can be served from memory.
package reader

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"codearts_repo_exporter/client"
)

// Fetch reads one project from the API, and ends when its context does.
type Fetch func(ctx context.Context, id string) (_ client.Settings, failedRequests int, _ error)

// Reading is the outcome of reading a project once.
type Reading struct {
	Settings       client.Settings // empty unless Err is nil
	Err            *client.Error
	FailedRequests int
	LastSuccess    time.Time // zero before the first
	// Skipped says that the scrape ended before the project had a fair try.
	Skipped bool
}

func (r Reading) failedFor(reason client.Reason) bool {
	return r.Err != nil && r.Err.Reason == reason
}

// Reader is safe for concurrent use. Between scrapes it has no goroutine.
type Reader struct {
	fetch    Fetch
	workers  int
	cacheTTL time.Duration
	// hangSlots bounds the reads of projects that hang, across all scrapes.
	hangSlots chan struct{}
	finished  atomic.Int64

	mu       sync.Mutex
	projects map[string]*project
}

// New returns a Reader that gives each scrape this many workers. A cacheTTL of 0 reads on every scrape.
func New(fetch Fetch, workers int, cacheTTL time.Duration) *Reader {
	return &Reader{
		fetch: fetch, workers: workers, cacheTTL: cacheTTL,
		hangSlots: make(chan struct{}, max(workers/4, 1)), projects: map[string]*project{},
	}
}

// job is a project that is due, and the read that will serve it.
type job struct {
	position int
	project  *project
	read     *read
	hangs    bool
}

// Read returns a reading for each id, by ctx's deadline, which it must have.
// If ctx is cancelled it returns at once, and the reads in flight go on for other scrapes.
func (r *Reader) Read(ctx context.Context, ids []string) []Reading {
	start := time.Now()
	deadline, _ := ctx.Deadline()
	readings, due := r.plan(ids)
	done := make(chan struct{})
	go func() {
		defer close(done)
		r.work(ctx, due, deadline)
	}()
	select {
	case <-done:
	case <-ctx.Done():
		if errors.Is(ctx.Err(), context.DeadlineExceeded) {
			<-done // Its reads end now too, and their failures belong on this scrape's page.
		}
	}
	// A batch that took much of its scrape might not fit again, so it must not fall due all at once.
	spread := len(due) > r.workers && time.Since(start) > deadline.Sub(start)/2
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, j := range due {
		latest, ended := j.read.latest()
		cacheStandsIn := latest.Err != nil && readings[j.position].Err == nil
		if ended && !cacheStandsIn {
			readings[j.position] = latest
		}
		if spread {
			j.project.dueEarly = true
		}
	}
	return readings
}

// plan returns what to answer if nothing more is read, and the projects that are due, longest waiting first.
func (r *Reader) plan(ids []string) (readings []Reading, due []job) {
	r.mu.Lock()
	defer r.mu.Unlock()
	readings = make([]Reading, len(ids))
	unread := client.Timeout()
	for i, id := range ids {
		p := r.projects[id]
		if p == nil {
			p = newProject(id)
			r.projects[id] = p
		}
		readings[i] = Reading{Err: unread, LastSuccess: p.lastSuccess, Skipped: !p.hangs}
		if p.cached != nil && time.Since(p.lastSuccess) < r.cacheTTL {
			readings[i] = *p.cached
		}
		if p.isDue(r.cacheTTL) {
			due = append(due, job{position: i, project: p, read: p.nextRead(), hangs: p.hangs})
		}
	}
	slices.SortFunc(due, func(a, b job) int { return longestWaitingFirst(a.project, b.project) })
	return readings, due
}

// work gives projects that hang a small pool of their own, so that they hold up no others.
func (r *Reader) work(ctx context.Context, due []job, deadline time.Time) {
	// A read belongs to no scrape, so that one that hangs up fails no other.
	detached, cancel := context.WithDeadline(context.WithoutCancel(ctx), deadline)
	defer cancel()
	fairTime := time.Until(deadline) / 2
	var workers sync.WaitGroup
	startPool := func(size int, hangs bool) {
		jobs := make(chan job, len(due))
		for _, j := range due {
			if j.hangs == hangs {
				jobs <- j
			}
		}
		close(jobs)
		for range min(size, len(jobs)) {
			workers.Go(func() {
				for j := range jobs {
					for j.read != nil && hasTimeLeft(ctx) {
						r.start(ctx, detached, j, fairTime)
						j.read = j.read.await(ctx) // One that another scrape's deadline cut off has a retry.
					}
				}
			})
		}
	}
	startPool(r.workers, false)
	if r.workers == 1 { // There is no slot to spare.
		workers.Wait()
	}
	startPool(cap(r.hangSlots), true)
	workers.Wait()
}

// hasTimeLeft looks at the clock too, since ctx ends a moment after its deadline.
func hasTimeLeft(ctx context.Context) bool {
	deadline, _ := ctx.Deadline()
	return ctx.Err() == nil && time.Now().Before(deadline)
}

// start performs the job's read, unless another scrape has begun it.
func (r *Reader) start(scrape, detached context.Context, j job, fairTime time.Duration) {
	if j.hangs {
		select {
		case r.hangSlots <- struct{}{}:
			defer func() { <-r.hangSlots }()
		case <-j.read.done:
		case <-scrape.Done():
			return
		}
	}
	if j.read.begun.Swap(true) {
		return
	}
	began := time.Now()
	settings, failedRequests, err := r.fetch(detached, j.project.id)
	deadline, _ := detached.Deadline()
	how := inTime
	if err != nil && !time.Now().Before(deadline) {
		how = cutOffEarly
		if time.Since(began) > fairTime {
			how = cutOffLate
		}
	}
	reading := Reading{Settings: settings, Err: client.AsError(err), FailedRequests: failedRequests}

	r.mu.Lock()
	defer r.mu.Unlock()
	r.finished.Add(1)
	j.project.finish(reading, how)
	if err == nil && r.cacheTTL > 0 {
		j.project.cached = &j.read.reading
	}
}

// Retain forgets the projects that are no longer watched.
func (r *Reader) Retain(watched func(id string) bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	maps.DeleteFunc(r.projects, func(id string, _ *project) bool { return !watched(id) })
}

// Finished counts the reads that have ended.
func (r *Reader) Finished() int {
	return int(r.finished.Load())
}
