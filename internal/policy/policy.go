// Package policy compares a project's settings with what they should be.
package policy

import (
	"cmp"
	"slices"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/roleid"
)

// The settings that a Finding can be about, as the metrics label them.
const (
	SettingSync     = "sync_enabled"
	SettingAllRoles = "all_roles"
	SettingRole     = "role"
	// SettingForbidden is that the exporter's user may not read the project. Only an exception is about it.
	SettingForbidden = "forbidden"
)

// Policy is what a project's settings should be. What it leaves Unknown is not checked.
type Policy struct {
	Name                       string
	Sync, AllRoles, OtherRoles client.Switch
	Roles                      []RoleRule
	// Undecided marks a stand-in for a policy that cannot be chosen yet.
	Undecided bool
}

// ChecksNothing says whether p is nil, or expects nothing.
func (p *Policy) ChecksNothing() bool {
	if p == nil {
		return true
	}
	hasOnlyRoles := p.Sync == client.Unknown && p.AllRoles == client.Unknown && p.OtherRoles == client.Unknown
	return hasOnlyRoles && !slices.ContainsFunc(p.Roles, RoleRule.isChecked)
}

// RoleRule expects an effective state of the roles that Key names.
type RoleRule struct {
	Key      string        // an id, a name or a Chinese name
	Expected client.Switch // Unknown is "any": the roles may be on or off, and OtherRoles passes over them
}

func (r RoleRule) isChecked() bool {
	return r.Expected != client.Unknown
}

// CanonicalKey is the same for all keys that are spellings of one role.
func CanonicalKey(key string) string {
	return roleid.Fold(cmp.Or(client.BuiltInName(key), key))
}

// Word is how a state is written in labels and reports.
func Word(state client.Switch) string {
	return [...]string{client.Unknown: "unknown", client.Off: "off", client.On: "on"}[state]
}
