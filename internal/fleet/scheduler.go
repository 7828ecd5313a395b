package fleet

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"codearts_repo_exporter/client"
)

// scheduler runs the reads that scrapes are waiting for, at most one at a time for each project.
// With no scrape it has no goroutine.
type scheduler struct {
	options  Options
	finished atomic.Int64

	mu            sync.Mutex
	queue         queue
	ordinaryReads int
	hangingReads  int
}

// flight is a read under way. It belongs to no one scrape, so none can fail another by hanging up.
type flight struct {
	deadline time.Time
	cancel   context.CancelCauseFunc
}

func (s *scheduler) dispatch() {
	for s.ordinaryReads+s.hangingReads < s.options.Concurrency {
		project := s.queue.pop(s.ordinaryReads, s.hangingReads, s.options.Concurrency)
		if project == nil {
			return
		}
		s.start(project)
	}
}

// start reads a project until the last deadline of the scrapes that wait for it now. Later ones do not
// extend it, or a pair of alternating scrapers would keep a hung request alive.
func (s *scheduler) start(project *state) {
	patient := slices.MaxFunc(project.waiters, func(a, b waiter) int { return a.sweep.deadline.Compare(b.sweep.deadline) }).sweep
	start, deadline, budget := time.Now(), patient.deadline, patient.deadline.Sub(patient.start)
	ctx, cancel := context.WithCancelCause(context.Background())
	project.flight = &flight{deadline, cancel}
	reads := &s.ordinaryReads
	if project.hangs {
		reads = &s.hangingReads
	}
	*reads++
	go func() {
		defer cancel(nil)
		ctx, stop := context.WithDeadline(ctx, deadline)
		defer stop()
		settings, failed, err := s.options.Client.MemberSettings(ctx, project.id)
		reading := Reading{Settings: settings, Err: client.AsError(err), FailedRequests: failed}
		cutOff := err != nil && (ctx.Err() != nil || !time.Now().Before(deadline))

		s.mu.Lock()
		defer s.mu.Unlock()
		*reads--
		s.finished.Add(1)
		project.record(&reading, !cutOff || time.Since(start) > budget/2)
		if err == nil && s.options.CacheTTL > 0 {
			project.cache = &cacheEntry{reading: reading, expiry: reading.LastSuccess.Add(s.options.CacheTTL)}
		}
		s.deliver(project, reading, cutOff)
	}()
}

// deliver hands a reading to the waiting scrapes. If it was cut off, those with time left wait for another.
func (s *scheduler) deliver(project *state, reading Reading, cutOff bool) {
	waiters := project.waiters
	project.flight, project.waiters = nil, nil
	for _, w := range waiters {
		if w.result.Reading = reading; reading.Err == nil {
			w.sweep.succeeded <- w.result
		}
		if cutOff && !w.sweep.left && time.Now().Before(w.sweep.deadline) {
			project.waiters = append(project.waiters, w)
		} else {
			w.sweep.release()
		}
	}
	if project.needsRead() {
		s.queue.push(project, false)
	}
	s.dispatch()
}
