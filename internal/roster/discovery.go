package roster

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/go-kit/log/level"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
)

const (
	// listingTimeout allows for a hundred pages that take over 8 seconds each.
	listingTimeout = 20 * time.Minute
	// relistAfterFailure replaces a longer refresh interval after a failure.
	relistAfterFailure = 30 * time.Second
)

var (
	errNotListedYet = &client.Error{
		Reason: client.ReasonTimeout, Message: "the first listing has not finished", Fix: "Try again, or raise the timeout.",
	}
	errSuddenlyEmpty = &client.Error{
		Reason: client.ReasonInvalidResponse, Message: "the listing has no project, though the one before had some",
		Fix: "It is believed if the next one agrees. Unless the projects were deleted, check that the exporter's IAM user may still list them.",
	}
	errAtCap = &client.Error{
		Reason: client.ReasonInvalidResponse, Message: "the listing has reached the API's cap of 10,000 projects, so newer ones may be missing",
		Fix: "List the newer projects in the config, or split the tenant among exporters whose users are members of different projects.",
	}
)

// listing is the projects found so far, and how the latest try went.
type listing struct {
	Found
	failure *client.Error
	// mayExceedMembership says that some projects may have been found under scope: tenant, whatever the scope is now.
	mayExceedMembership bool
	tried               chan struct{}
	markTried           func()
}

func (r *Roster) configureDiscovery(before, after *config.Discovery) {
	switch {
	case before == nil && after == nil:
		return
	case after == nil:
		r.listing.markTried()
		r.listing = nil
	case before == nil:
		tried := make(chan struct{})
		r.listing = &listing{
			Found:     Found{IsSimulated: r.options.Simulated},
			failure:   errNotListedYet,
			tried:     tried,
			markTried: sync.OnceFunc(func() { close(tried) }),
		}
	case before.WholeTenant == after.WholeTenant && before.RefreshInterval == after.RefreshInterval:
		return // New filters need no new listing.
	}
	select {
	case r.relist <- struct{}{}:
	default:
	}
}

// Run keeps the discovered projects current until ctx ends.
func (r *Roster) Run(ctx context.Context) {
	var due <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-r.relist:
		case <-due:
		}
		due = nil
		if wait := r.Discover(ctx); wait > 0 {
			due = time.After(wait)
		}
	}
}

// Discover lists the projects once, and returns how long to wait for the next time: 0 while discovery is off.
func (r *Roster) Discover(ctx context.Context) time.Duration {
	r.mu.Lock()
	settings := r.Current().Config.Discovery
	into := r.listing
	r.mu.Unlock()
	if settings == nil {
		return 0
	}
	ctx, cancel := context.WithTimeout(ctx, listingTimeout)
	defer cancel()
	found, err := r.options.Lister(ctx, settings.WholeTenant)

	r.mu.Lock()
	defer r.mu.Unlock()
	defer into.markTried()
	if errors.Is(ctx.Err(), context.Canceled) {
		return 0
	}
	before := *into
	failure := client.AsError(err)
	if failure == nil && into.isSuddenlyEmpty(found) {
		failure = errSuddenlyEmpty
	}
	into.update(found, failure, settings.WholeTenant)
	if into.equal(before.Found) {
		r.publish(*r.Current())
	} else {
		hasNarrowedScope := before.mayExceedMembership && !into.mayExceedMembership
		r.rebuild(r.Current().Config, hasNarrowedScope)
	}
	r.logListing(before, *into)
	if failure != nil {
		return min(settings.RefreshInterval, relistAfterFailure)
	}
	return settings.RefreshInterval
}

// isSuddenlyEmpty holds for the first of two empty listings in a row, since believing a wrong one would end the whole audit.
func (l *listing) isSuddenlyEmpty(found client.Listing) bool {
	return len(found.Projects) == 0 && len(l.Projects) > 0 && l.failure != errSuddenlyEmpty
}

// update replaces the projects only if none can have been skipped. The cap cuts off the newest, and skips none.
func (l *listing) update(found client.Listing, failure *client.Error, wholeTenant bool) {
	l.failure = failure
	if failure == nil {
		l.replace(found)
		l.mayExceedMembership = wholeTenant
	} else {
		l.add(found.Projects)
		l.mayExceedMembership = l.mayExceedMembership || wholeTenant
	}
	l.IsExhaustive = wholeTenant && l.failure == nil
}

func (l *listing) replace(found client.Listing) {
	l.Projects = found.Projects
	l.HasList = true
	if found.ReachedCap() {
		l.failure = errAtCap
	} else {
		l.WasComplete = true
	}
}

// add takes in what a flawed listing has found, and keeps the projects that it may have skipped.
func (l *listing) add(found []client.Project) {
	if len(found) == 0 {
		return
	}
	listed := map[string]bool{}
	for _, project := range found {
		listed[project.ID] = true
	}
	missed := slices.DeleteFunc(slices.Clone(l.Projects), func(project client.Project) bool { return listed[project.ID] })
	l.Projects = slices.Concat(found, missed)
	l.HasList = true
}

func (f Found) equal(other Found) bool {
	standsAlike := f.HasList == other.HasList && f.WasComplete == other.WasComplete && f.IsExhaustive == other.IsExhaustive
	return standsAlike && slices.Equal(f.Projects, other.Projects)
}

// logListing speaks only of what is new.
func (r *Roster) logListing(before, after listing) {
	failure := after.failure
	if failure == nil {
		if before.failure != nil || len(before.Projects) != len(after.Projects) {
			level.Info(r.options.Logger).Log("msg", "Listed the projects", "listed", len(after.Projects), "selected", r.Current().Discovery.Projects)
		}
		return
	}
	hadFailed := before.failure != nil && before.failure != errNotListedYet
	if !hadFailed || before.failure.Fix != failure.Fix {
		level.Warn(r.options.Logger).Log("msg", "Cannot list all projects; those known so far are still watched",
			"reason", failure.Reason, "err", failure, "request_id", failure.RequestID, "fix", failure.Fix)
	}
}
