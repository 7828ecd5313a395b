package policy

import (
	"slices"

	"codearts_repo_exporter/client"
)

// Idleness is why an exception excuses nothing. It is about today alone: nobody knows what the policy said before.
type Idleness int

// The causes.
const (
	// NothingIsWrong is that the project is as its policy asks, or has no such role.
	NothingIsWrong Idleness = iota
	// SyncIsOff is that the all-roles switch is on, and would let a forbidden role in if sync were on too.
	SyncIsOff
	RoleIsStillSynced
	AllRolesIsStillOn
	// NotChecked is any other setting that the policy leaves open.
	NotChecked
)

// Clause says the cause in words. It is empty for NothingIsWrong.
func (i Idleness) Clause() string {
	return [...]string{
		SyncIsOff:         "sync is off, and the policy does not check the all-roles switch itself",
		RoleIsStillSynced: "the role is still synced, and the policy does not forbid it",
		AllRolesIsStillOn: "the all-roles switch is still on, and the policy does not forbid it",
		NotChecked:        "the policy does not check that setting",
	}[i]
}

// MayBeByLooserPolicy says whether the project's own settings leave the cause unexplained.
func (i Idleness) MayBeByLooserPolicy() bool {
	return i != NothingIsWrong && i != SyncIsOff
}

// WhyIdle takes one of the verdict's idle exceptions, and the settings that the verdict is on.
func (v Verdict) WhyIdle(e *Exception, settings client.Settings) Idleness {
	roles := indexRoles(settings.Roles)
	subjects := e.subjects(settings, roles)
	isChecked := slices.ContainsFunc(v.Findings, func(f Finding) bool { return slices.Contains(subjects, f.subject()) })
	named := roles.allowedBy(e.Role)
	isSynced := func(i int) bool { return settings.Effective(settings.Roles[i]) == client.On }
	isForAllRolesThatIsOn := e.Setting == SettingAllRoles && settings.AllRoles == client.On
	// One that holds only while sync is off was written for this very state, which so explains nothing.
	awaitsSync := settings.Sync == client.Off && e.While != WhileSyncOff
	switch {
	case isChecked:
		return NothingIsWrong
	case slices.ContainsFunc(named, isSynced):
		return RoleIsStillSynced
	case isForAllRolesThatIsOn && awaitsSync && v.expectsOfARole(client.Off):
		return SyncIsOff
	case isForAllRolesThatIsOn:
		return AllRolesIsStillOn
	case named != nil, e.Setting == SettingSync && !v.expectsOfARole(client.On):
		return NotChecked
	default:
		return NothingIsWrong
	}
}

// expectsOfARole says whether the policy checks a switch through a role. One that it requires needs the main switch on,
// and one that it forbids needs the two switches not both on.
func (v Verdict) expectsOfARole(state client.Switch) bool {
	return slices.ContainsFunc(v.Findings, func(f Finding) bool { return f.Setting == SettingRole && f.Expected == state })
}
