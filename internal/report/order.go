package report

import (
	"cmp"
	"strings"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/policy"
)

// rank orders a report as a list of things to do: today's problems, then what is excused for now, then the rest.
type rank int

const (
	rankViolation rank = iota
	rankUnreadable
	rankIncomplete
	rankExcusedWithAllRoles
	rankExcused
	rankExcusedAsForbidden
	rankClean
	rankNoPolicy
)

func (p project) rank() rank {
	switch {
	case p.Status == policy.Violation:
		return rankViolation
	case p.Denial.Excused:
		return rankExcusedAsForbidden
	case p.Status == policy.Unreadable:
		return rankUnreadable
	case p.Status == policy.Incomplete:
		return rankIncomplete
	case p.PassesOnlyByException() && p.Settings.AllRoles == client.On:
		return rankExcusedWithAllRoles
	case p.PassesOnlyByException():
		return rankExcused
	case p.Status == policy.Compliant:
		return rankClean
	default:
		return rankNoPolicy
	}
}

func mostUrgentFirst(a, b project) int {
	return cmp.Or(
		cmp.Compare(a.rank(), b.rank()),
		cmp.Compare(strings.ToLower(a.Project.DisplayName()), strings.ToLower(b.Project.DisplayName())),
		cmp.Compare(a.Project.ID, b.Project.ID),
	)
}
