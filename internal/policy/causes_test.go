package policy

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

// anyKnownProject lists every built-in role and a custom one, and leaves nothing unknown.
func anyKnownProject(t *rapid.T) client.Settings {
	onOrOff := rapid.SampledFrom([]client.Switch{off, on})
	settings := client.Settings{Sync: onOrOff.Draw(t, "sync"), AllRoles: onOrOff.Draw(t, "all roles")}
	for _, name := range append(client.BuiltInRoles(), "Contractor") {
		settings.Roles = append(settings.Roles, client.Role{ID: "id of " + name, Name: name, Tick: onOrOff.Draw(t, name)})
	}
	return settings
}

func anyPolicyOfRoles(t *rapid.T) *Policy {
	anyValue := rapid.SampledFrom([]client.Switch{off, on, client.Unknown})
	p := &Policy{Sync: anyValue.Draw(t, "sync_enabled"), AllRoles: anyValue.Draw(t, "all_roles"), OtherRoles: anyValue.Draw(t, "other_roles")}
	p.Roles = []RoleRule{{Key: "Viewer", Expected: off}}
	for _, name := range []string{"Developer", "Tester", "Contractor"} {
		p.Roles = append(p.Roles, RoleRule{Key: name, Expected: anyValue.Draw(t, "the rule for "+name)})
	}
	return p
}

// singleFlips returns the settings after each flip of one switch or tick, by its name.
func singleFlips(settings client.Settings) map[string]client.Settings {
	opposite := map[client.Switch]client.Switch{on: off, off: on}
	flips := map[string]client.Settings{
		SettingSync:     {Sync: opposite[settings.Sync], AllRoles: settings.AllRoles, Roles: settings.Roles},
		SettingAllRoles: {Sync: settings.Sync, AllRoles: opposite[settings.AllRoles], Roles: settings.Roles},
	}
	for i, role := range settings.Roles {
		flipped := settings
		flipped.Roles = slices.Clone(settings.Roles)
		flipped.Roles[i].Tick = opposite[role.Tick]
		flips[role.Name] = flipped
	}
	return flips
}

func forbids(p *Policy, role client.Role) bool {
	for _, rule := range p.Roles {
		if rule.Key == role.Name {
			return rule.Expected == off
		}
	}
	return p.OtherRoles == off && role.Name != client.ProjectManager
}

func letsAForbiddenRoleIn(p *Policy, before, after client.Settings) bool {
	for i, role := range after.Roles {
		isNewlySynced := before.Effective(before.Roles[i]) == off && after.Effective(role) == on
		if isNewlySynced && forbids(p, role) {
			return true
		}
	}
	return false
}

func TestDraftedExceptionsExcuseTodayAndNoFlipThatLetsAForbiddenRoleIn(t *testing.T) {
	now := time.Unix(0, 0)
	model := Exception{End: now.Add(1)}
	caught := map[string]bool{}
	rapid.Check(t, func(t *rapid.T) {
		for range 3 {
			p, settings := anyPolicyOfRoles(t), anyKnownProject(t)
			exceptions := p.Causes(settings, nil, model, now)
			today := p.Judge(settings, exceptions, now)
			testkit.Equal(t, "status today", today.Status, Compliant)
			testkit.Equal(t, "idle exceptions today", len(today.Idle), 0)
			for _, f := range today.Findings {
				testkit.Equal(t, describe([]Finding{f})+", and is excused", f.Excused, f.Actual != f.Expected)
			}
			for _, e := range exceptions {
				mayHaveWhile := e.Setting == SettingAllRoles && settings.Sync == off
				testkit.Equal(t, "a while that no config may have", e.While != "" && !mayHaveWhile, false)
			}
			for name, flipped := range singleFlips(settings) {
				// A policy that requires the all-roles switch, and forbids a role, asks for this flip itself.
				isAskedFor := name == SettingAllRoles && p.AllRoles == on
				if letsAForbiddenRoleIn(p, settings, flipped) && !isAskedFor {
					testkit.Equal(t, "status after a flip of "+name, p.Judge(flipped, exceptions, now).Status, Violation)
					caught[fmt.Sprint(name, " with all roles ", Word(settings.AllRoles))] = true
				}
			}
		}
	})
	// Sync with all roles on and off, the all-roles switch, and each tick but Project manager's.
	testkit.Equal(t, "kinds of flip that came up", len(caught), 13)
}

func TestOnlyAnAllRolesSwitchThatIsOnWhileSyncIsOffGetsWhile(t *testing.T) {
	now := time.Unix(0, 0)
	for name, c := range map[string]struct {
		settings client.Settings
		expected client.Switch
		want     string
	}{
		"it is on, and sync is off": {settings: client.Settings{Sync: off, AllRoles: on}, expected: off, want: WhileSyncOff},
		"both are on":               {settings: client.Settings{Sync: on, AllRoles: on}, expected: off},
		"both are off":              {settings: client.Settings{Sync: off, AllRoles: off}, expected: on},
	} {
		added := (&Policy{AllRoles: c.expected}).Causes(c.settings, nil, Exception{End: now.Add(1)}, now)
		testkit.Equal(t, "exceptions where "+name, len(added), 1)
		testkit.Equal(t, "while where "+name, added[0].While, c.want)
	}
}

func TestADraftedExceptionNamesItsRoleUnlessTheNameWouldLetAnotherIn(t *testing.T) {
	viewer := client.Role{ID: "v", Name: "Viewer", Type: builtIn, Tick: on}
	customRole := func(id, name string) client.Role { return client.Role{ID: id, Name: name, Type: custom, Tick: on} }
	for name, c := range map[string]struct {
		rules []RoleRule
		roles []client.Role
		want  string
	}{
		"roles with names of their own":       {roles: []client.Role{viewer, customRole("c1", "Guest")}, want: "[Viewer Guest]"},
		"two custom roles of one name":        {roles: []client.Role{customRole("c1", "Guest"), customRole("c2", "guest")}, want: "[c1 c2]"},
		"two of one name that have no id":     {roles: []client.Role{customRole("", "Guest"), customRole("", "guest")}, want: "[Guest]"},
		"a namesake of a built-in role":       {roles: []client.Role{viewer, customRole("c1", "Viewer")}, want: "[Viewer c1]"},
		"a namesake of one that is unlisted":  {roles: []client.Role{customRole("c1", "Viewer")}, want: "[c1]"},
		"a role named after another's id":     {roles: []client.Role{customRole("c1", "Guest"), customRole("c2", "c1")}, want: "[Guest c2]"},
		"a required role that does not exist": {rules: []RoleRule{{Key: "Auditor", Expected: on}}, roles: []client.Role{viewer}, want: "[Viewer Auditor]"},
	} {
		p := &Policy{OtherRoles: off, Roles: c.rules}
		var keys []string
		for _, e := range p.Causes(client.Settings{Sync: on, Roles: c.roles}, nil, Exception{End: time.Unix(1, 0)}, time.Unix(0, 0)) {
			keys = append(keys, e.Role)
		}
		testkit.Equal(t, name, fmt.Sprint(keys), c.want)
	}
}
