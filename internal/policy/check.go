package policy

import (
	"iter"
	"slices"

	"codearts_repo_exporter/client"
)

// Finding is one thing that a policy checked.
type Finding struct {
	Setting          string
	RoleID, RoleName string
	Expected, Actual client.Switch // Actual is Unknown where the API left out a tick that matters
	Unlisted         bool          // the API lists no such role, and RoleName is the policy's name for it
	// Exception is the one for this finding, if there is any. It is Excused while that holds.
	Exception *Exception
	Excused   bool
}

// Violated says whether the setting is known to be wrong, with no excuse.
func (f Finding) Violated() bool {
	return f.Actual != client.Unknown && f.Actual != f.Expected && !f.Excused
}

func (f Finding) isUnknown() bool {
	return f.Actual == client.Unknown
}

// RanOut says whether the finding is a violation again because its exception has ended.
func (f Finding) RanOut() bool {
	return f.Violated() && f.Exception != nil
}

func (p *Policy) check(settings client.Settings, roles roleIndex) (findings []Finding) {
	if p.Sync != client.Unknown {
		findings = append(findings, Finding{Setting: SettingSync, Expected: p.Sync, Actual: settings.Sync})
	}
	if p.AllRoles != client.Unknown {
		findings = append(findings, Finding{Setting: SettingAllRoles, Expected: p.AllRoles, Actual: settings.AllRolesOrOff()})
	}
	expectations := p.expectations(settings, roles)
	for i, role := range settings.Roles {
		for _, expected := range expectations[i] {
			if expected != client.Unknown {
				findings = append(findings, Finding{
					Setting: SettingRole, RoleID: role.ID, RoleName: role.Name, Expected: expected, Actual: settings.Effective(role),
				})
			}
		}
	}
	for rule, isNamed := range p.unlisted(settings, roles) {
		actual, isChecked := judgeUnlisted(rule, isNamed, settings)
		if actual != client.Unknown && roles.has(rule.Key) { // A custom namesake that has no id would be the same series.
			findings = slices.DeleteFunc(findings, func(f Finding) bool { return !f.Unlisted && f.RoleID == "" && f.RoleName == rule.Key })
		}
		if isChecked {
			findings = append(findings, Finding{Setting: SettingRole, RoleName: rule.Key, Expected: rule.Expected, Actual: actual, Unlisted: true})
		}
	}
	// Roles that are any may leave OtherRoles no role to check. That passes, unless the reply lists none at all.
	isBlind := settings.Sync == client.On && settings.Omits("")
	if p.OtherRoles != client.Unknown && (findings == nil || isBlind) && slices.ContainsFunc(p.Roles, func(rule RoleRule) bool { return !rule.isChecked() }) {
		others := Finding{Setting: SettingRole, RoleName: "(others)", Expected: p.OtherRoles, Actual: p.OtherRoles, Unlisted: true}
		if isBlind {
			others.Actual = client.Unknown
		}
		findings = append(findings, others)
	}
	return findings
}

// expectations has a list for each role. It has several only if the policy names the role twice, as by its id and its name.
func (p *Policy) expectations(settings client.Settings, roles roleIndex) [][]client.Switch {
	all := make([][]client.Switch, len(settings.Roles))
	for _, rule := range p.Roles {
		for _, i := range roles.coveredBy(rule) {
			if !slices.Contains(all[i], rule.Expected) {
				all[i] = append(all[i], rule.Expected)
			}
		}
	}
	for i, role := range settings.Roles {
		if all[i] == nil && p.OtherRoles != client.Unknown && role.BuiltIn() != client.ProjectManager {
			all[i] = []client.Switch{p.OtherRoles}
		}
	}
	return all
}

// unlisted yields a rule for each role that the policy is about and the API does not list, and whether the policy names it.
// A custom namesake does not stand in for a built-in role.
func (p *Policy) unlisted(settings client.Settings, roles roleIndex) iter.Seq2[RoleRule, bool] {
	return func(yield func(RoleRule, bool) bool) {
		seen := map[RoleRule]bool{}
		for _, rule := range p.Roles {
			builtIn, canonical := client.BuiltInName(rule.Key), RoleRule{CanonicalKey(rule.Key), rule.Expected}
			if rule.isChecked() && !seen[canonical] && (settings.Omits(builtIn) || !roles.has(rule.Key)) && !yield(rule, true) {
				return
			}
			seen[canonical] = true
		}
		if p.OtherRoles == client.Unknown {
			return
		}
		for _, name := range client.BuiltInRoles() {
			key := CanonicalKey(name)
			isNamed := seen[RoleRule{key, client.On}] || seen[RoleRule{key, client.Off}] || seen[RoleRule{key, client.Unknown}]
			if !isNamed && name != client.ProjectManager && settings.Omits(name) && !yield(RoleRule{name, p.OtherRoles}, false) {
				return
			}
		}
	}
}

// judgeUnlisted has a case for each row of the table under Verdicts in docs/policies.md.
func judgeUnlisted(rule RoleRule, isNamed bool, settings client.Settings) (actual client.Switch, isChecked bool) {
	role := client.Role{Name: rule.Key}
	isBuiltIn := role.BuiltIn() != ""
	switch {
	case settings.Sync == client.Off:
		return client.Off, true
	case isBuiltIn && settings.Effective(role) == client.On:
		return client.On, true
	case settings.Omits(""):
		return client.Unknown, true
	case isBuiltIn && isNamed:
		return client.Unknown, true
	case !isBuiltIn && rule.Expected == client.On:
		return client.Off, true
	default:
		return client.Unknown, false
	}
}
