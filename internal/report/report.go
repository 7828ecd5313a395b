// Package report shows the results of a read as a table, JSON, CSV or a page.
package report

import (
	"cmp"
	"slices"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/roleid"
	"codearts_repo_exporter/internal/roster"
	"codearts_repo_exporter/internal/survey"
)

// Report is the results with their verdicts, problems first.
type Report struct {
	Summary  Summary
	Warnings []config.Warning
	// DiscoveryError is set if projects may be missing from the report.
	DiscoveryError *client.Error
	// Unchecked counts the projects that have no policy, and do not say so.
	Unchecked int
	// CheckedNothing is set if the config asks for a check, and no project got one.
	CheckedNothing bool

	at            time.Time
	simulated     bool
	list          *roster.List
	projects      []project
	lost          []roster.Lost
	reloadFailure error
}

// Summary counts projects by their verdict.
type Summary struct {
	Projects   int `json:"projects"`
	Violating  int `json:"violation"`
	Unreadable int `json:"unreadable"`
	Incomplete int `json:"incomplete"`
	Compliant  int `json:"compliant"`
	NoPolicy   int `json:"no_policy"`
	// Excused are the compliant ones that pass only by an exception. Excluded are not among Projects.
	Excused  int `json:"excused"`
	Excluded int `json:"excluded"`
	// UnreadableExcused are the unreadable ones whose exception for that holds.
	UnreadableExcused int `json:"unreadable_excused"`
	ExceptionsEnding  int `json:"exceptions_ending_soon"`
}

type project struct{ survey.Result }

// New sorts and counts results, which are of the projects of list.
func New(results []survey.Result, list *roster.List, notices survey.Notices, simulated bool) *Report {
	r := &Report{
		Summary:        Summary{Projects: len(results), Excluded: len(list.Excluded)},
		Warnings:       notices.Warnings,
		DiscoveryError: list.Discovery.Err,
		at:             time.Now().UTC().Truncate(time.Second),
		simulated:      simulated,
		list:           list,
		lost:           notices.Lost,
		reloadFailure:  notices.ReloadFailure,
	}
	for _, result := range results {
		r.projects = append(r.projects, project{result})
		r.Summary.count(result, r.at)
		if result.LacksPolicy() {
			r.Unchecked++
		}
	}
	if len(results) == len(list.Projects) { // A few projects say nothing about the config as a whole.
		r.noteIfNothingWasChecked(list.Config.HasPolicies)
	}
	slices.SortFunc(r.projects, mostUrgentFirst)
	return r
}

func (s *Summary) count(result survey.Result, now time.Time) {
	switch result.Status {
	case policy.Violation:
		s.Violating++
	case policy.Unreadable:
		s.Unreadable++
	case policy.Incomplete:
		s.Incomplete++
	case policy.Compliant:
		s.Compliant++
	case policy.NoPolicy:
		s.NoPolicy++
	}
	if result.PassesOnlyByException() {
		s.Excused++
	}
	if result.Denial.Excused {
		s.UnreadableExcused++
	}
	s.ExceptionsEnding += project{result}.countEndingSoon(now)
}

func byName(projects []client.Project) []client.Project {
	return slices.SortedStableFunc(slices.Values(projects), func(a, b client.Project) int { return cmp.Compare(a.Name, b.Name) })
}

func (r *Report) noteIfNothingWasChecked(hasPolicies bool) {
	noneWasChecked := r.Summary.NoPolicy+r.Summary.UnreadableExcused == r.Summary.Projects
	someWereMeantToBe := hasPolicies && slices.ContainsFunc(r.projects, func(p project) bool { return !p.Project.Exempt() })
	switch {
	case r.Summary.Projects == 0 && r.DiscoveryError == nil:
		r.CheckedNothing = true
		r.Warnings = append(r.Warnings, config.Warning{Text: "discovery selected no project: check its scope, include and exclude"})
	case noneWasChecked && someWereMeantToBe:
		r.CheckedNothing = true
		r.Warnings = append(r.Warnings, config.Warning{Text: "the config has policies, but no project was checked against any"})
	}
}

// finding returns the worst finding about a switch or a role, or the zero one if it was not checked.
func (p project) finding(setting string, role client.Role) (worst policy.Finding) {
	for _, f := range p.Findings {
		if f.Setting != setting {
			continue
		}
		isOfRole := !f.Unlisted && roleid.Of(f.RoleID, f.RoleName) == roleid.Of(role.ID, role.Name)
		if !isOfRole {
			continue
		}
		if f.Violated() || f.Excused {
			return f
		}
		worst = f
	}
	return worst
}
