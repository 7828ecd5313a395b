package config

import (
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestAPolicyThatLosesInheritedRolesGetsANoteAndNoWarning(t *testing.T) {
	const bases = "discovery:\nassign: [{name: pay, policy: payments}, {name: oss, policy: open}]\npolicies:\n" +
		"  default: &base {all_roles: false, roles: &roles {Viewer: false, Guest: false}}\n" +
		"  open: &open {all_roles: false, roles: {浏览者: any, Participant: any}}\n"
	for name, c := range map[string]struct{ policy, wantLost string }{
		"its own roles replace them":      {policy: "{<<: *base, roles: {Tester: false}}", wantLost: `"Viewer", "Guest"`},
		"it names one again":              {policy: "{<<: *base, roles: {Viewer: any}}", wantLost: `"Guest"`},
		"its roles are empty":             {policy: "{<<: *base, roles: }", wantLost: `"Viewer", "Guest"`},
		"its key is in another case":      {policy: "{Roles: {Guest: false}, <<: *base}", wantLost: `"Viewer"`},
		"the first of two bases wins":     {policy: "{<<: [*base, *open]}", wantLost: `"Participant"`},
		"two bases name one role":         {policy: "{<<: [*base, *open], roles: {}}", wantLost: `"Viewer", "Guest", "Participant"`},
		"its base has inherited them":     {policy: "{<<: {<<: *base}, roles: {Viewer: false}}", wantLost: `"Guest"`},
		"it names all again":              {policy: "{<<: *base, roles: {Viewer: false, Guest: any, Tester: false}}"},
		"it names all in other spellings": {policy: "{<<: *base, roles: {浏览者: false, GUEST: false}}"},
		"it merges the roles too":         {policy: "{<<: *base, roles: {<<: *roles, Tester: false}}"},
		"it has no roles of its own":      {policy: "{<<: *base, other_roles: false}"},
		"it merges nothing":               {policy: "{roles: {Tester: false}}"},
		"what it overrides is no mapping": {policy: "{<<: {roles: [Viewer]}, roles: {Tester: false}}"},
	} {
		config, err := load(t, bases+"  payments: "+c.policy)
		testkit.Must(t, err)
		var want string
		if c.wantLost != "" {
			want = `line 6: the policy "payments" does not inherit ` + c.wantLost +
				", since YAML's << takes roles as a whole or not at all: name under its roles any that should apply"
		}
		testkit.Equal(t, "notes where "+name, strings.Join(config.Notes, "\n"), want)
		testkit.Equal(t, "warnings where "+name, len(config.Warnings), 0)
	}
}
