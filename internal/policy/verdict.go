package policy

import (
	"slices"
	"time"

	"codearts_repo_exporter/client"
)

// Status is the one word that every output gives a project.
type Status string

// The statuses.
const (
	Violation  Status = "violation"
	Unreadable Status = "unreadable"
	Incomplete Status = "incomplete" // no violation, but the API left out something that the policy checks
	Compliant  Status = "compliant"  // something was checked, and all that was checked is as expected or excused
	NoPolicy   Status = "no_policy"
)

// Verdict is a project's status, and the findings that it rests on.
type Verdict struct {
	Status   Status
	Findings []Finding
	Expiries []Expiry
	// Idle are the exceptions that excuse nothing. It is empty if the project could not be read.
	Idle []*Exception

	matched []int // the policy's rules that name a listed role
}

// Judge gives the verdict on settings, which are empty if the project could not be read. The policy may be nil.
func (p *Policy) Judge(settings client.Settings, exceptions []*Exception, now time.Time) Verdict {
	var roles roleIndex
	if p != nil || exceptions != nil {
		roles = indexRoles(settings.Roles)
	}
	v := Verdict{Expiries: expiries(settings, roles, exceptions, now)}
	switch {
	case settings.Sync == client.Unknown:
		v.Status = Unreadable
	case p != nil && p.Undecided:
		v.Status = Incomplete
	case p.ChecksNothing():
		v.Status, v.Idle = NoPolicy, exceptions
	default:
		v.Findings = p.check(settings, roles)
		v.Idle = p.excuse(v.Findings, settings, roles, exceptions, now)
		v.Status = statusOf(v.Findings)
		for i, rule := range p.Roles {
			if roles.has(rule.Key) {
				v.matched = append(v.matched, i)
			}
		}
	}
	return v
}

func statusOf(findings []Finding) Status {
	switch {
	case slices.ContainsFunc(findings, Finding.Violated):
		return Violation
	case len(findings) == 0 || slices.ContainsFunc(findings, func(f Finding) bool { return f.Actual == client.Unknown }):
		return Incomplete
	default:
		return Compliant
	}
}
