package journal

import (
	"maps"
	"slices"
	"time"

	"github.com/go-kit/log/level"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/printable"
)

// probeRoundTime is what probes get to read all projects, before a role that none has counts as a typo.
const probeRoundTime = 5 * time.Minute

// doubts are what the projects have shown to be wrong with one config.
type doubts struct {
	speller    policy.Speller
	roundStart time.Time
	hadRound   bool
	idle       map[string][]idleException // by project
	// mentioned is what the log has spoken of.
	mentioned map[mention]bool
}

type idleException struct {
	*policy.Exception
	warning config.Warning
}

type mention struct {
	typo      policy.Typo
	exception *policy.Exception
	ranOut    bool
}

func newDoubts() doubts {
	return doubts{roundStart: time.Now(), idle: map[string][]idleException{}, mentioned: map[mention]bool{}}
}

func (d *doubts) isNew(m mention) bool {
	known := d.mentioned[m]
	d.mentioned[m] = true
	return !known
}

// ForgetPolicies looks for typos and idle exceptions afresh, as a new config needs.
func (j *Journal) ForgetPolicies() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.doubts = newDoubts()
}

// NoteVerdict logs, once for each config, the exceptions of a project that excuse nothing or have run out.
func (j *Journal) NoteVerdict(project config.Project, settings client.Settings, verdict policy.Verdict) {
	j.mu.Lock()
	defer j.mu.Unlock()
	current, watched := j.list.Project(project.ID)
	isOfThisConfig := watched && current.Policy == project.Policy && slices.Equal(current.Exceptions, project.Exceptions)
	if !isOfThisConfig {
		return
	}
	j.speller.Observe(project.ID, project.Policy, settings, verdict)
	// A project that is not read keeps its warnings, but not one about the exception that now excuses it.
	idle := slices.DeleteFunc(j.idle[project.ID], func(e idleException) bool {
		return verdict.Status != policy.Unreadable || e.Exception == verdict.Denial.Exception
	})
	for _, e := range verdict.Idle {
		warning := j.list.WarnOfIdle(project, e, verdict.WhyIdle(e, settings))
		idle = append(idle, idleException{Exception: e, warning: warning})
		if j.isNew(mention{exception: e}) {
			level.Warn(j.logger).Log("msg", "The config may not do what was meant", "warning", warning.Text)
		}
	}
	if len(idle) > 0 {
		j.idle[project.ID] = idle
	} else {
		delete(j.idle, project.ID)
	}
	for _, f := range verdict.Findings {
		if f.RanOut() && j.isNew(mention{exception: f.Exception, ranOut: true}) {
			j.logRanOut(project, f)
		}
	}
}

func (j *Journal) logRanOut(project config.Project, f policy.Finding) {
	fix := "Correct the project, or extend the exception by editing its until."
	if f.EndedBySync {
		fix = "It held only while sync was off. " + policy.FixOnceSyncIsOn
	}
	e := f.Exception
	level.Warn(j.logger).Log("msg", "An exception ran out, so its violation is back", "project_id", project.ID,
		"setting", e.Setting, "role_name", printable.Text(e.Role), "until", e.Until, "exception_reason", printable.Text(e.Reason), "fix", fix)
}

// NoteTypos logs each typo once for each config. Call it after a scrape's verdicts, and say whether it was of all projects.
func (j *Journal) NoteTypos(whole bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if !whole && time.Since(j.roundStart) < probeRoundTime {
		return
	}
	j.roundStart = time.Now()
	j.hadRound = true
	for _, typo := range j.speller.Typos() {
		if j.isNew(mention{typo: typo}) {
			level.Warn(j.logger).Log("msg", "A policy names a role that no project read under it has",
				"policy", typo.Policy, "role", typo.Key, "nearest", printable.Text(typo.Nearest))
		}
	}
}

// Warnings returns the idle exceptions and the typos, as each project's latest reading shows them.
func (j *Journal) Warnings() (all []config.Warning) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, id := range slices.Sorted(maps.Keys(j.idle)) {
		for _, idle := range j.idle[id] {
			all = append(all, idle.warning)
		}
	}
	if j.hadRound {
		for _, typo := range j.speller.Typos() {
			all = append(all, config.UnknownRole.Warning(typo.String()))
		}
	}
	return all
}
