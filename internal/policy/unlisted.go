package policy

import (
	"slices"

	"codearts_repo_exporter/client"
)

// unlistedRole is a role that the policy is about, and that the reply does not have.
type unlistedRole struct {
	RoleRule
	isNamed bool // the policy names it; otherwise it falls under OtherRoles
}

// checkUnlisted adds the findings about the roles that the reply does not have.
func (p *Policy) checkUnlisted(findings []Finding, settings client.Settings, roles roleIndex) []Finding {
	for _, role := range slices.Concat(p.unlistedByName(settings, roles), p.unlistedOthers(settings)) {
		actual, isChecked := role.judge(settings)
		if !isChecked {
			continue
		}
		if actual != client.Unknown && roles.has(role.Key) {
			// A custom namesake that has no id would be the same series as this finding.
			isOfNamesake := func(f Finding) bool { return !f.Unlisted && f.RoleID == "" && f.RoleName == role.Key }
			findings = slices.DeleteFunc(findings, isOfNamesake)
		}
		findings = append(findings, Finding{Setting: SettingRole, RoleName: role.Key, Expected: role.Expected, Actual: actual, Unlisted: true})
	}
	return findings
}

// unlistedByName has each role once, however many of its names the policy gives.
func (p *Policy) unlistedByName(settings client.Settings, roles roleIndex) (all []unlistedRole) {
	seen := map[RoleRule]bool{}
	for _, rule := range p.Roles {
		if !rule.isChecked() {
			continue
		}
		// A custom namesake does not stand in for a built-in role.
		isListed := roles.has(rule.Key) && !settings.Omits(client.BuiltInName(rule.Key))
		if isListed {
			continue
		}
		canonical := RoleRule{Key: CanonicalKey(rule.Key), Expected: rule.Expected}
		if !seen[canonical] {
			seen[canonical] = true
			all = append(all, unlistedRole{RoleRule: rule, isNamed: true})
		}
	}
	return all
}

// unlistedOthers can have only built-in roles, since every project has those.
func (p *Policy) unlistedOthers(settings client.Settings) (all []unlistedRole) {
	if p.OtherRoles == client.Unknown {
		return nil
	}
	for _, name := range client.BuiltInRoles() {
		if name != client.ProjectManager && settings.Omits(name) && !p.names(name) {
			all = append(all, unlistedRole{RoleRule: RoleRule{Key: name, Expected: p.OtherRoles}})
		}
	}
	return all
}

// names says whether the policy has a rule for a built-in role, in any spelling.
func (p *Policy) names(builtIn string) bool {
	return slices.ContainsFunc(p.Roles, func(rule RoleRule) bool { return client.BuiltInName(rule.Key) == builtIn })
}

// judge has a case for each row of the table "A role that the API does not list" in docs/policies.md.
func (u unlistedRole) judge(settings client.Settings) (actual client.Switch, isChecked bool) {
	role := client.Role{Name: u.Key}
	isBuiltIn := role.BuiltIn() != ""
	switch {
	case settings.Sync == client.Off:
		return client.Off, true
	case isBuiltIn && settings.Effective(role) == client.On:
		return client.On, true
	case len(settings.Roles) == 0:
		return client.Unknown, true
	case isBuiltIn && u.isNamed:
		return client.Unknown, true
	case !isBuiltIn && u.Expected == client.On:
		return client.Off, true
	default:
		return client.Unknown, false
	}
}
