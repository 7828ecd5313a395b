package policy

import (
	"slices"

	"codearts_repo_exporter/client"
)

// Finding is one thing that a policy checked.
type Finding struct {
	Setting          string
	RoleID, RoleName string
	Expected, Actual client.Switch // Actual is Unknown where the API left out a tick that matters
	Unlisted         bool          // the API lists no such role, and RoleName is the policy's name for it
	IsOfNamesake     bool          // the role is a custom one with a built-in one's name
	// Exception is the one for this finding, if there is any. It is Excused while that holds.
	Exception *Exception
	Excused   bool
	// EndedBySync says that Exception held only while sync was off, and sync is on.
	EndedBySync bool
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
	findings = p.checkListed(findings, settings, roles)
	findings = p.checkUnlisted(findings, settings, roles)
	return p.checkOthersAsOne(findings, settings)
}

// checkListed adds the findings about the roles that the reply has.
func (p *Policy) checkListed(findings []Finding, settings client.Settings, roles roleIndex) []Finding {
	expectations := p.expectations(settings, roles)
	for i, role := range settings.Roles {
		for _, expected := range expectations[i] {
			if expected != client.Unknown {
				findings = append(findings, Finding{
					Setting: SettingRole, RoleID: role.ID, RoleName: role.Name, IsOfNamesake: role.IsNamesake(),
					Expected: expected, Actual: settings.Effective(role),
				})
			}
		}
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
	if p.OtherRoles == client.Unknown {
		return all
	}
	for i, role := range settings.Roles {
		isOther := all[i] == nil && role.BuiltIn() != client.ProjectManager
		if isOther {
			all[i] = []client.Switch{p.OtherRoles}
		}
	}
	return all
}

// otherRolesName stands for all the roles that a policy does not name.
const otherRolesName = "(others)"

// checkOthersAsOne adds a finding for OtherRoles as a whole, where roles that are "any" may have left it no single
// role to speak of. Without one, the verdict would be wrong in the two cases below.
func (p *Policy) checkOthersAsOne(findings []Finding, settings client.Settings) []Finding {
	hasAnyRule := slices.ContainsFunc(p.Roles, func(rule RoleRule) bool { return !rule.isChecked() })
	if p.OtherRoles == client.Unknown || !hasAnyRule {
		return findings
	}
	others := Finding{Setting: SettingRole, RoleName: otherRolesName, Expected: p.OtherRoles, Unlisted: true}
	switch {
	case settings.Sync == client.On && len(settings.Roles) == 0:
		// The reply may hide a custom role that is synced, so the project must not pass.
		others.Actual = client.Unknown
	case len(findings) == 0:
		// Every role of the project is allowed, so it passes. With no finding it would count as unchecked.
		others.Actual = others.Expected
	default:
		return findings
	}
	return append(findings, others)
}
