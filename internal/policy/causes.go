package policy

import (
	"cmp"
	"slices"
	"time"

	"codearts_repo_exporter/client"
)

// Causes returns an exception for each cause of a violation that has none: one for a switch, and one for each role that
// does not follow from a switch. Each is a copy of model. A violation whose exception ran out gets no other.
func (p *Policy) Causes(settings client.Settings, existing []*Exception, model Exception, now time.Time) (added []*Exception) {
	// open returns the violations that would be left with these exceptions too.
	open := func(more ...*Exception) []Finding {
		verdict := p.Judge(settings, slices.Concat(existing, added, more), now)
		return slices.DeleteFunc(verdict.Findings, func(f Finding) bool { return !f.Violated() || f.RanOut() })
	}
	isTaken := func(setting, role string) bool {
		return slices.ContainsFunc(slices.Concat(existing, added), func(e *Exception) bool {
			return e.Setting == setting && CanonicalKey(e.Role) == CanonicalKey(role)
		})
	}
	for _, setting := range []string{SettingSync, SettingAllRoles} {
		e := model
		e.Setting = setting
		if e.LacksWhile(settings) {
			e.While = WhileSyncOff
		}
		excusesSomething := len(open(&e)) < len(open())
		if excusesSomething && !isTaken(setting, "") {
			added = append(added, &e)
		}
	}
	roles := indexRoles(settings.Roles)
	for _, f := range open() {
		e := model
		e.Setting = SettingRole
		e.Role = f.key(settings, roles)
		if e.Role != "" && !isTaken(e.Setting, e.Role) {
			added = append(added, &e)
		}
	}
	return added
}

// key is the role's name, or its id where the name would mean another role too.
func (f Finding) key(settings client.Settings, roles roleIndex) string {
	if f.Unlisted || f.hasNameToItself(settings, roles) {
		return f.RoleName
	}
	return cmp.Or(f.RoleID, f.RoleName)
}

func (f Finding) hasNameToItself(settings client.Settings, roles roleIndex) bool {
	named := roles.allowedBy(f.RoleName)
	if len(named) != 1 {
		return false
	}
	role := settings.Roles[named[0]]
	// A custom role shares its name with a built-in one even if the reply does not list that.
	isNamesake := role.BuiltIn() != client.BuiltInName(f.RoleName)
	return role.ID == f.RoleID && !isNamesake
}
