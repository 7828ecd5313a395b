package config

import (
	"fmt"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestAPolicysKeyUnderRolesCountsAsThatKey(t *testing.T) {
	const base = "  base: &base {roles: &roles {Viewer: false, other_roles: false}}\n"
	for name, c := range map[string]struct{ slipped, meant string }{
		"other_roles":          {slipped: "{roles: {Developer: any, other_roles: false}}", meant: "{roles: {Developer: any}, other_roles: false}"},
		"the switches":         {slipped: "{Roles: {All_Roles: off, SYNC_ENABLED: on}}", meant: "{all_roles: off, sync_enabled: on}"},
		"in a merged policy":   {slipped: "{<<: *base}", meant: "{roles: {Viewer: false}, other_roles: false}"},
		"in merged roles":      {slipped: "{roles: {<<: *roles}}", meant: "{roles: {Viewer: false}, other_roles: false}"},
		"beside its own roles": {slipped: "{<<: [*base], roles: {Viewer: any}}", meant: "{roles: {Viewer: any}, other_roles: false}"},
		"and then overridden":  {slipped: "{<<: *base, other_roles: any}", meant: "{roles: {Viewer: false}}"},
	} {
		t.Run(name, func(t *testing.T) {
			parse := func(policy string) string {
				config, err := load(t, "discovery:\npolicies:\n"+base+"  default: "+policy)
				testkit.Must(t, err)
				testkit.Equal(t, "notes", len(config.Notes), 0)
				return fmt.Sprintf("%+v", *config.DefaultPolicy)
			}
			testkit.Equal(t, "policy", parse(c.slipped), parse(c.meant))
		})
	}
}

func TestAPolicysKeyInBothPlacesIsRefusedWithBothLines(t *testing.T) {
	for _, inner := range []string{"other_roles", "Other_Roles"} {
		_, err := load(t, "discovery:\npolicies:\n  default:\n    roles:\n      "+inner+": false\n    other_roles: true\n")
		testkit.Refused(t, err, "line 6: ", "line 5", "keep one")
	}
}
