// Package journal logs what differs from the last time that a project was read.
package journal

import (
	"maps"
	"sync"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/printable"
	"codearts_repo_exporter/internal/reader"
)

const (
	// Probes see one project at a time, so their lines are gathered for probeLogInterval,
	// and a role name counts as a typo only once all projects have had probeRoundTime to be read.
	probeLogInterval = time.Minute
	probeRoundTime   = 10 * time.Minute
)

// Scrape is what one request read.
type Scrape struct {
	Projects      []config.Project
	Readings      []reader.Reading // in the order of Projects
	Whole         bool             // all watched projects were asked for
	ForStatusPage bool
	Start         time.Time
	KeptBack      time.Duration // the part of its timeout that was not for reading
	Limits        client.Limits
}

// Journal is safe for concurrent use.
type Journal struct {
	logger log.Logger

	mu           sync.Mutex
	health       health
	settings     map[string]*lastKnown
	tooShort     bool
	speller      policy.Speller
	spellerStart time.Time
	// mentioned has the exceptions of this config that the log has spoken of, and why.
	mentioned map[mention]bool
}

// New returns a Journal that remembers nothing yet.
func New(logger log.Logger) *Journal {
	return &Journal{
		logger: logger, health: newHealth(), settings: map[string]*lastKnown{}, spellerStart: time.Now(), mentioned: map[mention]bool{},
	}
}

// Note logs what is new in a scrape.
func (j *Journal) Note(scrape Scrape) {
	j.mu.Lock()
	defer j.mu.Unlock()
	reach := measure(scrape)
	for i, reading := range scrape.Readings {
		if !reading.Skipped || !reach.tooShort() {
			j.health.note(scrape.Projects[i].ID, reading.Err)
		}
		if reading.Err == nil {
			j.speller.Observe(scrape.Projects[i].Policy, reading.Settings)
		}
	}
	if scrape.Whole || time.Since(j.health.flushed) >= probeLogInterval {
		j.health.flush(j.logger)
	}
	if scrape.Whole && !scrape.ForStatusPage {
		j.noteReach(reach, scrape)
	}
	if scrape.Whole || time.Since(j.spellerStart) >= probeRoundTime {
		for _, typo := range j.speller.Take() {
			level.Warn(j.logger).Log("msg", "A policy names a role that no project read under it has",
				"policy", typo.Policy, "role", typo.Key, "nearest", printable.Text(typo.Nearest))
		}
	}
}

// Retain forgets the projects that are no longer watched.
func (j *Journal) Retain(watched func(id string) bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	maps.DeleteFunc(j.health.failing, func(id string, _ cause) bool { return !watched(id) })
	maps.DeleteFunc(j.settings, func(id string, _ *lastKnown) bool { return !watched(id) })
}

// ForgetPolicies looks for typos and idle exceptions afresh, as a new config needs.
func (j *Journal) ForgetPolicies() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.speller, j.spellerStart = policy.Speller{}, time.Now()
	clear(j.mentioned)
}
