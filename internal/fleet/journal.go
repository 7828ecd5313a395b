package fleet

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/policy"
)

const (
	maxIDsLogged = 10
	// Probes see one project at a time, so their lines are gathered for probeLogInterval,
	// and a role name counts as a typo only once all projects have had probeRoundTime to be read.
	probeLogInterval = time.Minute
	probeRoundTime   = 10 * time.Minute
)

// journal logs when a project's health changes, with one line for all that share a cause.
// It also logs the typos of policies, once for each config.
type journal struct {
	logger log.Logger

	mu           sync.Mutex
	pending      map[cause]*change
	flushed      time.Time
	speller      policy.Speller
	spellerStart time.Time
}

// cause is why projects fail. The zero cause is a recovery.
type cause struct {
	reason client.Reason
	code   string
}

type change struct {
	example *client.Error
	ids     map[string]bool
}

func newJournal(logger log.Logger) *journal {
	return &journal{logger: logger, pending: map[cause]*change{}}
}

func (j *journal) note(ctx context.Context, results []Result) {
	if errors.Is(ctx.Err(), context.Canceled) {
		return // An abandoned scrape says nothing about the projects.
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, result := range results {
		var why cause
		if result.Err != nil {
			why = cause{result.Err.Reason, result.Err.Code}
		} else {
			j.speller.Observe(result.Project.Policy, result.Settings)
		}
		if result.state.logged == why.reason {
			continue
		}
		result.state.logged = why.reason
		if j.pending[why] == nil {
			j.pending[why] = &change{example: result.Err, ids: map[string]bool{}}
		}
		j.pending[why].ids[result.Project.ID] = true
	}
}

func (j *journal) flush() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.logChanges()
	j.logTypos()
}

func (j *journal) flushSometimes() {
	j.mu.Lock()
	defer j.mu.Unlock()
	if time.Since(j.flushed) >= probeLogInterval {
		j.logChanges()
	}
	if time.Since(j.spellerStart) >= probeRoundTime {
		j.logTypos()
	}
}

func (j *journal) logChanges() {
	// Recoveries sort last, after any failure that they ended.
	for _, why := range slices.SortedFunc(maps.Keys(j.pending), func(a, b cause) int { return cmp.Compare(b.reason, a.reason) }) {
		change := j.pending[why]
		j.flushed = time.Now()
		ids := slices.Sorted(maps.Keys(change.ids))
		if len(ids) > maxIDsLogged {
			ids = append(ids[:maxIDsLogged], "...")
		}
		count, list := len(change.ids), strings.Join(ids, ",")
		if failure := change.example; failure != nil {
			level.Warn(j.logger).Log("msg", "Cannot read projects", "count", count, "project_ids", list,
				"reason", failure.Reason, "err", failure, "request_id", failure.RequestID, "fix", failure.Fix)
		} else {
			level.Info(j.logger).Log("msg", "Projects recovered", "count", count, "project_ids", list)
		}
	}
	clear(j.pending)
}

func (j *journal) logTypos() {
	for _, typo := range j.speller.Take() {
		level.Warn(j.logger).Log("msg", "A policy names a role that no project read under it has",
			"policy", typo.Policy, "role", typo.Key, "nearest", typo.Nearest)
	}
}

func (j *journal) forgetPolicies() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.speller, j.spellerStart = policy.Speller{}, time.Now()
}
