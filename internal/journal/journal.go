// Package journal logs what differs from the last time that a project was read.
package journal

import (
	"maps"
	"sync"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/reader"
)

// probeLogInterval is how long the lines of probes are gathered, since they see one project at a time.
const probeLogInterval = time.Minute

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

	mu       sync.Mutex
	health   health
	settings map[string]*lastKnown
	tooShort bool
	doubts
}

// New returns a Journal that remembers nothing yet.
func New(logger log.Logger) *Journal {
	return &Journal{logger: logger, health: newHealth(), settings: map[string]*lastKnown{}, doubts: newDoubts()}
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
	}
	if scrape.Whole || time.Since(j.health.flushed) >= probeLogInterval {
		j.health.flush(j.logger)
	}
	if scrape.Whole && !scrape.ForStatusPage {
		j.noteReach(reach, scrape)
	}
}

// Retain forgets the projects that are no longer watched.
func (j *Journal) Retain(watched func(id string) bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	maps.DeleteFunc(j.health.failing, func(id string, _ cause) bool { return !watched(id) })
	maps.DeleteFunc(j.settings, func(id string, _ *lastKnown) bool { return !watched(id) })
	maps.DeleteFunc(j.idle, func(id string, _ []idleException) bool { return !watched(id) })
	j.speller.Retain(watched)
}
