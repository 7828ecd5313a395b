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
	open := func(more ...*Exception) []Finding {
		return slices.DeleteFunc(p.Judge(settings, slices.Concat(existing, added, more), now).Findings,
			func(f Finding) bool { return !f.Violated() || f.RanOut() })
	}
	isTaken := func(setting, role string) bool {
		return slices.ContainsFunc(slices.Concat(existing, added), func(e *Exception) bool {
			return e.Setting == setting && CanonicalKey(e.Role) == CanonicalKey(role)
		})
	}
	for _, setting := range []string{SettingSync, SettingAllRoles} {
		e := model
		if e.Setting = setting; !isTaken(setting, "") && len(open(&e)) < len(open()) {
			added = append(added, &e)
		}
	}
	roles := indexRoles(settings.Roles)
	for _, f := range open() {
		e := model
		if e.Setting, e.Role = SettingRole, f.key(settings, roles); e.Role != "" && !isTaken(e.Setting, e.Role) {
			added = append(added, &e)
		}
	}
	return added
}

// key is the role's name, or its id where the name would mean another role too.
func (f Finding) key(settings client.Settings, roles roleIndex) string {
	named := roles.allowedBy(f.RoleName)
	if f.Unlisted || len(named) == 1 && settings.Roles[named[0]].ID == f.RoleID &&
		settings.Roles[named[0]].BuiltIn() == client.BuiltInName(f.RoleName) {
		return f.RoleName
	}
	return cmp.Or(f.RoleID, f.RoleName)
}
