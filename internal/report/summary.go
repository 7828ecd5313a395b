package report

import (
	"fmt"
	"slices"
	"strings"

	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/printable"
)

// SummaryLine counts the projects in one line.
func (r *Report) SummaryLine() string {
	s := r.Summary
	line := fmt.Sprintf("Projects: %d. In violation: %d. Unreadable: %d.", s.Projects, s.Violating, s.Unreadable)
	if s.UnreadableExcused > 0 {
		line += fmt.Sprintf(" Of those, excused: %d.", s.UnreadableExcused)
	}
	line += fmt.Sprintf(" Compliant: %d.", s.Compliant)
	if s.Excused > 0 {
		line += fmt.Sprintf(" Of those, only by an exception: %d.", s.Excused)
	}
	if s.Incomplete > 0 {
		line += fmt.Sprintf(" Incomplete: %d.", s.Incomplete)
	}
	if s.NoPolicy > 0 {
		line += fmt.Sprintf(" No policy: %d.", s.NoPolicy)
	}
	if s.Excluded > 0 {
		line += fmt.Sprintf(" Excluded by filters: %d.", s.Excluded)
	}
	if s.ExceptionsEnding > 0 {
		line += fmt.Sprintf(" Exceptions that end within 7 days: %d.", s.ExceptionsEnding)
	}
	if r.DiscoveryError != nil {
		line += " Discovery failed, so projects may be missing."
	}
	if r.simulated {
		line += " All data is simulated."
	}
	return line
}

// Brief is for a log whose reader has not opened the report: the first projects that fail, and the summary.
func (r *Report) Brief() string {
	const most = 10
	failing := slices.DeleteFunc(slices.Clone(r.projects), func(p project) bool { return p.Status != policy.Violation && !p.LeavesDoubt() })
	var text strings.Builder
	for _, p := range failing[:min(len(failing), most)] {
		fmt.Fprintf(&text, "%s: %s: %s\n", words(p.Status), p.Project.Mention(), printable.Text(p.notes(r.at)[0]))
	}
	if len(failing) > most {
		fmt.Fprintf(&text, "and %d more, which the report has\n", len(failing)-most)
	}
	return text.String() + r.SummaryLine() + "\n"
}
