// Package survey reads projects, judges them and logs what is new: the steps that every output has in common.
package survey

import (
	"context"
	"errors"
	"iter"
	"slices"
	"sync/atomic"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/journal"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/reader"
	"codearts_repo_exporter/internal/roster"
)

// encodingTime is kept back from a deadline for each project, since a large answer takes long to encode.
const encodingTime = 250 * time.Microsecond

// Result is what one scrape learned about one project.
type Result struct {
	Project config.Project
	reader.Reading
	policy.Verdict
	Changes []journal.Change
}

// LacksPolicy says whether the project was read and checked against nothing, though it does not say policy: none.
func (r Result) LacksPolicy() bool {
	return r.Status == policy.NoPolicy && !r.Project.Exempt()
}

// Options says how a Survey reads.
type Options struct {
	CacheTTL time.Duration
	// TimeoutOffset is what callers keep back from a scrape's timeout. The log needs it to advise one.
	TimeoutOffset time.Duration
	// Simulated says that the API is the demo's.
	Simulated bool
	Logger    log.Logger
}

// Survey is safe for concurrent use.
type Survey struct {
	Roster *roster.Roster

	api     *client.Client
	offset  time.Duration
	reader  *reader.Reader
	journal *journal.Journal
	// unencoded counts the projects of all scrapes under way, whose answers are encoded one after the other.
	unencoded     atomic.Int64
	reloadFailure atomic.Pointer[error]
}

// New returns a Survey of the projects of watched. It makes no call.
func New(api *client.Client, watched *config.Config, options Options) *Survey {
	s := &Survey{api: api, offset: options.TimeoutOffset, journal: journal.New(options.Logger)}
	s.reader = reader.New(s.fetch, api.Limits().Concurrency, options.CacheTTL)
	s.Roster = roster.New(watched, roster.Options{Lister: api.Projects, Simulated: options.Simulated, Logger: options.Logger, Changed: s.retain})
	return s
}

// retain forgets the projects that are not on list.
func (s *Survey) retain(list *roster.List) {
	s.reader.Retain(list.Has)
	s.journal.Retain(list)
	s.api.Retain(list.Has)
}

// Configure replaces the config. Projects that stay keep their state, and the others lose it.
func (s *Survey) Configure(watched *config.Config) {
	s.Roster.Configure(watched)
	s.journal.ForgetPolicies()
	s.reloadFailure.Store(nil)
}

// NoteFailedReload adds to the Notices why the config was not replaced, until it is.
func (s *Survey) NoteFailedReload(failure error) {
	s.reloadFailure.Store(&failure)
}

// fetch compares a project as soon as it is read. It has one read at a time, so the journal sees them in order.
func (s *Survey) fetch(ctx context.Context, id string) (client.Settings, int, error) {
	settings, failedRequests, err := s.api.MemberSettings(ctx, id)
	list := s.Roster.Current()
	if project, watched := list.Project(id); !watched { // It was removed during the scrape, and must not become a witness.
		s.api.Retain(list.Has)
	} else if err == nil {
		s.journal.Compare(project, settings)
	}
	return settings, failedRequests, err
}

// Read reads the projects by ctx's deadline, which it must have. Those that it does not reach have timed out.
// Each result is judged only as it is drawn, so that a request that waits to be encoded holds no findings.
func (s *Survey) Read(ctx context.Context, projects []config.Project) iter.Seq[Result] {
	return s.read(ctx, projects, 0)
}

// ReadForStatusPage is Read in rounds of a scrape's length, so that a large fleet gets until ctx's deadline,
// and a project that hangs only one round.
func (s *Survey) ReadForStatusPage(ctx context.Context, projects []config.Project, round time.Duration) iter.Seq[Result] {
	return s.read(ctx, projects, round)
}

func (s *Survey) read(ctx context.Context, projects []config.Project, round time.Duration) iter.Seq[Result] {
	start := time.Now()
	list := s.Roster.Current()
	count := int64(len(projects))
	ofOtherScrapes := s.unencoded.Add(count) - count
	defer s.unencoded.Add(-count)
	deadline, _ := ctx.Deadline()
	keptBack := timeForEncoding(count, ofOtherScrapes, deadline.Sub(start))
	ctx, cancel := context.WithDeadline(ctx, deadline.Add(-keptBack))
	defer cancel()

	ids := make([]string, len(projects))
	for i, project := range projects {
		ids[i] = project.ID
	}
	var readings []reader.Reading
	if round > 0 {
		readings = s.reader.ReadInRounds(ctx, ids, round)
	} else {
		readings = s.reader.Read(ctx, ids)
	}
	whole := count > 0 && len(projects) >= len(s.Roster.Current().Projects)
	if count > 0 && !errors.Is(ctx.Err(), context.Canceled) { // An abandoned scrape says nothing about the projects' health.
		s.journal.Note(journal.Scrape{
			Projects: projects, Readings: readings, Whole: whole, ForStatusPage: round > 0,
			Start: start, KeptBack: s.offset + time.Duration(count)*encodingTime, Limits: s.api.Limits(),
		})
	}
	return func(yield func(Result) bool) {
		for i, project := range projects {
			verdict := project.Judge(readings[i].Settings, readings[i].Err, start)
			s.journal.NoteVerdict(project, readings[i].Settings, verdict)
			result := Result{Project: project, Reading: readings[i], Verdict: verdict, Changes: s.journal.Changes(project.ID)}
			if !yield(result) {
				return
			}
		}
		s.journal.NoteTypos(whole && s.Roster.Current().Config == list.Config)
	}
}

// Try reads projects that are not watched, by ctx's deadline, and returns the failure of each, or nil. It judges and logs nothing.
func (s *Survey) Try(ctx context.Context, ids []string) map[string]*client.Error {
	failures := make(map[string]*client.Error, len(ids))
	for i, reading := range s.reader.Read(ctx, ids) {
		failures[ids[i]] = reading.Err
	}
	return failures
}

// timeForEncoding is the part of its budget that a scrape keeps back, for its own projects and those that may be ahead of them.
func timeForEncoding(own, others int64, budget time.Duration) time.Duration {
	forOwn := time.Duration(own) * encodingTime
	forOthers := min(time.Duration(others)*encodingTime, budget/10)
	return min(forOwn+forOthers, budget/2)
}

// Notices are what a person should know beside the projects' results.
type Notices struct {
	Warnings []config.Warning
	Lost     []roster.Lost
	// ReloadFailure is why the last valid config is in use in place of the file's, or nil.
	ReloadFailure error
}

// Notices returns them as the results drawn so far show them.
func (s *Survey) Notices() Notices {
	list := s.Roster.Current()
	notices := Notices{Warnings: slices.Concat(list.Warnings, s.journal.Warnings()), Lost: list.Lost()}
	if failure := s.reloadFailure.Load(); failure != nil {
		notices.ReloadFailure = *failure
	}
	return notices
}

// Progress returns how many reads have ended since the start, and how many projects there are.
func (s *Survey) Progress() (reads, projects int) {
	return s.reader.Finished(), len(s.Roster.Current().Projects)
}
