package fleet

import (
	"context"
	"slices"
	"time"

	"codearts_repo_exporter/client"
)

// sweep is one scrape's wait for its projects.
type sweep struct {
	start, deadline time.Time
	results         []Result
	pending         int
	left            bool
	done            chan struct{}
}

// waiter is the place in a sweep that a read's outcome goes to.
type waiter struct {
	sweep  *sweep
	result *Result
}

func (w waiter) release() {
	if w.sweep.pending--; w.sweep.pending == 0 {
		close(w.sweep.done)
	}
}

// sweep reads targets, sharing reads with the sweeps that overlap it.
func (s *scheduler) sweep(ctx context.Context, targets []target) []Result {
	deadline, _ := ctx.Deadline()
	sw := &sweep{start: time.Now(), deadline: deadline, results: make([]Result, len(targets)), done: make(chan struct{})}
	s.join(sw, targets)
	select {
	case <-sw.done:
	case <-ctx.Done():
		s.leave(sw, ctx.Err())
		<-sw.done
	}
	return sw.results
}

func (s *scheduler) join(sw *sweep, targets []target) {
	s.mu.Lock()
	defer s.mu.Unlock()
	unread := client.Timeout()
	states := make([]*state, len(targets))
	for i, t := range targets {
		sw.results[i] = Result{t.project, Reading{Err: unread, LastSuccess: t.state.lastSuccess}, t.state}
		t.state.waiters = append(t.state.waiters, waiter{sw, &sw.results[i]})
		states[i] = t.state
	}
	if sw.pending = len(targets); sw.pending == 0 {
		close(sw.done)
	}
	slices.SortFunc(states, longestWaitingFirst)
	for _, project := range states {
		s.queue.push(project)
	}
	s.dispatch()
}

// leave stops waiting, except for reads that are about to end: their failures belong on this scrape's page.
func (s *scheduler) leave(sw *sweep, why error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	sw.left = true
	for i := range sw.results {
		project := sw.results[i].state
		mine := slices.IndexFunc(project.waiters, func(w waiter) bool { return w.sweep == sw })
		if mine < 0 {
			continue
		}
		wanted := slices.ContainsFunc(project.waiters, func(w waiter) bool { return !w.sweep.left })
		switch {
		case project.flight != nil && !wanted:
			project.flight.cancel(why)
		case project.flight == nil || time.Now().Before(project.flight.deadline):
			project.waiters[mine].release()
			project.waiters = slices.Delete(project.waiters, mine, mine+1)
		}
	}
}
