// Package policy compares a project's settings with what they should be.
package policy

import (
	"cmp"
	"slices"
	"strings"

	"codearts_repo_exporter/client"
)

// The settings that a Finding can be about, as the metrics label them.
const (
	SettingSync     = "sync_enabled"
	SettingAllRoles = "all_roles"
	SettingRole     = "role"
)

// Policy is what a project's settings should be. What it leaves Unknown is not checked.
type Policy struct {
	Name                       string
	Sync, AllRoles, OtherRoles client.Switch
	Roles                      []RoleRule
}

// RoleRule expects an effective state of the roles that Key names.
type RoleRule struct {
	Key      string // an id, a name or a Chinese name
	Expected client.Switch
}

// CanonicalKey is the same for all keys that are spellings of one role.
func CanonicalKey(key string) string {
	return strings.ToLower(cmp.Or(client.BuiltInName(key), key))
}

func (r RoleRule) matches(role client.Role) bool {
	for _, name := range []string{role.ID, role.Name, role.ChineseName} {
		if strings.EqualFold(r.Key, strings.TrimSpace(name)) {
			return true
		}
	}
	builtIn := role.BuiltIn()
	return builtIn != "" && builtIn == client.BuiltInName(r.Key)
}

// Finding is one thing that a policy checked.
type Finding struct {
	Setting          string
	RoleID, RoleName string
	Expected, Actual client.Switch // Actual is Unknown where the API left out a tick that matters
	Missing          bool          // the project has no such role, and RoleName is the policy's key
}

// Violated says whether the setting is known to be wrong.
func (f Finding) Violated() bool {
	return f.Actual != client.Unknown && f.Actual != f.Expected
}

// Word is how a state is written in labels and reports.
func Word(state client.Switch) string {
	return [...]string{client.Unknown: "unknown", client.Off: "off", client.On: "on"}[state]
}

// Check judges settings that were read in full. A nil policy checks nothing.
func (p *Policy) Check(settings client.Settings) (findings []Finding) {
	if p == nil {
		return nil
	}
	if p.Sync != client.Unknown {
		findings = append(findings, Finding{Setting: SettingSync, Expected: p.Sync, Actual: settings.Sync})
	}
	if p.AllRoles != client.Unknown {
		actual := settings.AllRoles
		if actual == client.Unknown {
			actual = client.Off // Huawei's own example reply leaves the switch out.
		}
		findings = append(findings, Finding{Setting: SettingAllRoles, Expected: p.AllRoles, Actual: actual})
	}
	for _, role := range settings.Roles {
		for _, expected := range p.expectations(role) {
			findings = append(findings, Finding{
				Setting: SettingRole, RoleID: role.ID, RoleName: role.Name, Expected: expected, Actual: settings.Effective(role),
			})
		}
	}
	return append(findings, p.missingRoles(settings)...)
}

// expectations has two entries only if the policy contradicts itself, as by a role's id and its name.
func (p *Policy) expectations(role client.Role) (all []client.Switch) {
	for _, rule := range p.Roles {
		if rule.matches(role) && !slices.Contains(all, rule.Expected) {
			all = append(all, rule.Expected)
		}
	}
	if all == nil && p.OtherRoles != client.Unknown && role.BuiltIn() != client.ProjectManager {
		all = append(all, p.OtherRoles)
	}
	return all
}

func (p *Policy) missingRoles(settings client.Settings) (findings []Finding) {
	for _, rule := range p.Roles {
		reported := func(f Finding) bool { return CanonicalKey(f.RoleName) == CanonicalKey(rule.Key) }
		if rule.Expected == client.On && !slices.ContainsFunc(settings.Roles, rule.matches) && !slices.ContainsFunc(findings, reported) {
			findings = append(findings, Finding{Setting: SettingRole, RoleName: rule.Key, Expected: client.On, Actual: client.Off, Missing: true})
		}
	}
	return findings
}
