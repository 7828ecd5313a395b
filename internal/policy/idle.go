package policy

import (
	"slices"

	"codearts_repo_exporter/client"
)

// Idleness is why an exception excuses nothing. It tells a project that was corrected from a policy that was loosened.
type Idleness int

// The causes.
const (
	// NothingIsWrong is that the project is as its policy asks, or has no such role.
	NothingIsWrong Idleness = iota
	RoleIsStillSynced
	AllRolesIsStillOn
	// NoLongerChecked is any other setting that the policy leaves open.
	NoLongerChecked
)

// Clause says the cause in words. It is empty for NothingIsWrong.
func (i Idleness) Clause() string {
	return [...]string{
		RoleIsStillSynced: "the role is still synced, and the policy no longer forbids it",
		AllRolesIsStillOn: "the all-roles switch is still on, and the policy no longer forbids it",
		NoLongerChecked:   "the policy no longer checks that setting",
	}[i]
}

// WhyIdle takes one of the verdict's idle exceptions, and the settings that the verdict is on.
func (v Verdict) WhyIdle(e *Exception, settings client.Settings) Idleness {
	roles := indexRoles(settings.Roles)
	subjects := e.subjects(settings, roles)
	isChecked := slices.ContainsFunc(v.Findings, func(f Finding) bool { return slices.Contains(subjects, f.subject()) })
	named := roles.allowedBy(e.Role)
	isSynced := func(i int) bool { return settings.Effective(settings.Roles[i]) == client.On }
	switch {
	case isChecked:
		return NothingIsWrong
	case slices.ContainsFunc(named, isSynced):
		return RoleIsStillSynced
	case e.Setting == SettingAllRoles && settings.AllRoles == client.On:
		return AllRolesIsStillOn
	case named != nil, e.Setting == SettingSync && !v.requiresARole():
		return NoLongerChecked
	default:
		return NothingIsWrong
	}
}

// requiresARole says whether the policy checks the main switch through a role, which is synced only while that is on.
func (v Verdict) requiresARole() bool {
	return slices.ContainsFunc(v.Findings, func(f Finding) bool { return f.Setting == SettingRole && f.Expected == client.On })
}
