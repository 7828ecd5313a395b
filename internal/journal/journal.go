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
	"codearts_repo_exporter/internal/roster"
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
	list     *roster.List // a scrape that began under another must not write its past back
	health   health
	settings map[string]*lastKnown
	tooShort bool
	doubts
}

// New returns a Journal that remembers nothing yet. Give it a list with Retain.
func New(logger log.Logger) *Journal {
	return &Journal{logger: logger, health: newHealth(), settings: map[string]*lastKnown{}, doubts: newDoubts()}
}

// Note logs what is new in a scrape.
func (j *Journal) Note(scrape Scrape) {
	j.mu.Lock()
	defer j.mu.Unlock()
	reach := measure(scrape)
	for i, reading := range scrape.Readings {
		id := scrape.Projects[i].ID
		onlyLackedTime := reading.Skipped && reach.tooShort() // noteReach speaks of those.
		if j.list.Has(id) && !onlyLackedTime {
			j.health.note(id, reading.Err, j.logger)
		}
	}
	if scrape.Whole || time.Since(j.health.flushed) >= probeLogInterval {
		j.health.flush(j.logger)
	}
	if scrape.Whole && !scrape.ForStatusPage {
		j.noteReach(reach, scrape)
	}
}

// Retain forgets the projects that are not on list, and takes no more notes of them.
func (j *Journal) Retain(list *roster.List) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.list = list
	watched := list.Has
	maps.DeleteFunc(j.health.failing, func(id string, _ cause) bool { return !watched(id) })
	maps.DeleteFunc(j.settings, func(id string, _ *lastKnown) bool { return !watched(id) })
	maps.DeleteFunc(j.idle, func(id string, _ []idleException) bool { return !watched(id) })
	j.speller.Retain(watched)
}
