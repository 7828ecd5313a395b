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
	// Idle are the exceptions that are known to excuse nothing. It is empty if nothing was checked.
	Idle []*Exception
	// Denial is that reading the project is forbidden. It is zero unless an exception is about that.
	Denial Finding

	matched []int // the policy's rules that name a listed role, or check nothing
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
		v.Status = NoPolicy
	default:
		v.Findings = p.check(settings, roles)
		v.Idle = p.excuse(v.Findings, settings, roles, exceptions, now)
		v.Status = statusOf(v.Findings)
		for i, rule := range p.Roles {
			if roles.has(rule.Key) || !rule.isChecked() {
				v.matched = append(v.matched, i)
			}
		}
	}
	return v
}

// NoteFailure gives the verdict on a project that may not be read its exception, if it has one. The failure may be nil.
func (v *Verdict) NoteFailure(failure *client.Error, exceptions []*Exception, now time.Time) {
	if failure == nil || failure.Reason != client.ReasonForbidden {
		return
	}
	for _, e := range exceptions {
		if e.Setting == SettingForbidden {
			v.Denial = Finding{Setting: SettingForbidden, Expected: client.Off, Actual: client.On}
			v.Denial.offer(e, client.Unknown, now)
		}
	}
}

// LeavesDoubt says whether something is unknown, even beside a violation, and no exception accepts that.
func (v Verdict) LeavesDoubt() bool {
	if v.Status == Unreadable {
		return !v.Denial.Excused
	}
	return v.Status == Incomplete || slices.ContainsFunc(v.Findings, Finding.isUnknown)
}

// PassesOnlyByException says whether the project is compliant, and would not be without its exceptions.
func (v Verdict) PassesOnlyByException() bool {
	return v.Status == Compliant && slices.ContainsFunc(v.Findings, func(f Finding) bool { return f.Excused })
}

func statusOf(findings []Finding) Status {
	switch {
	case slices.ContainsFunc(findings, Finding.Violated):
		return Violation
	case len(findings) == 0 || slices.ContainsFunc(findings, Finding.isUnknown):
		return Incomplete
	default:
		return Compliant
	}
}
