package policy

import (
	"testing"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

func TestVerdicts(t *testing.T) {
	reply := func(sync, allRoles client.Switch, roles ...client.Role) client.Settings {
		return client.Settings{Sync: sync, AllRoles: allRoles, Roles: roles}
	}
	expects := func(key string, state client.Switch) *Policy { return &Policy{Roles: []RoleRule{{key, state}}} }
	ticked := func(name, kind string) client.Role { return client.Role{ID: "r", Name: name, Type: kind, Tick: on} }
	noViewer, developer := expects("Viewer", off), ticked("Developer", builtIn)
	noOthers := &Policy{OtherRoles: off, Roles: []RoleRule{{"Developer", on}}}
	for name, c := range map[string]struct {
		policy   *Policy
		settings client.Settings
		want     Status
	}{
		"not read":                            {noViewer, client.Settings{}, Unreadable},
		"not read, with no policy":            {nil, client.Settings{}, Unreadable},
		"no policy":                           {nil, project(on, on), NoPolicy},
		"an empty policy":                     {&Policy{Name: "default"}, project(on, on), NoPolicy},
		"unlisted, both switches on":          {noViewer, reply(on, on, developer), Violation},
		"unlisted other, both switches on":    {noOthers, reply(on, on, developer), Violation},
		"unlisted and wanted, both on":        {expects("Tester", on), reply(on, on, developer), Compliant},
		"unlisted manager":                    {expects("项目经理", off), reply(on, off, developer), Violation},
		"the manager's namesake":              {expects("Project manager", off), reply(on, off, client.Role{Name: "Project manager", Type: custom, Tick: off}), Violation},
		"unlisted, its tick decides":          {&Policy{Sync: on, Roles: noViewer.Roles}, reply(on, off, developer), Incomplete},
		"unlisted, and wanted":                {expects("Viewer", on), reply(on, off, developer), Incomplete},
		"unlisted, with an unticked namesake": {noViewer, reply(on, off, client.Role{ID: "c", Name: "viewer", Type: custom, Tick: off}), Incomplete},
		"unlisted, with a ticked namesake":    {noViewer, reply(on, off, client.Role{Name: "Viewer", Type: custom, Tick: on}), Violation},
		"a missing custom role is wanted":     {expects("Guest", on), reply(on, off, developer), Violation},
		"a manager with no type":              {noOthers, reply(on, off, developer, client.Role{Name: "项目经理", Tick: on}), Compliant},
		"a policy that is not chosen yet":     {&Policy{Undecided: true}, project(on, off), Incomplete},
		"others are the listed ones":          {noOthers, reply(on, off, developer), Compliant},
		"no roles":                            {noViewer, reply(on, client.Unknown), Incomplete},
		"no roles, one is wanted":             {expects("Developer", on), reply(on, off), Incomplete},
		"no roles, a custom one":              {&Policy{Sync: on, Roles: []RoleRule{{"Guest", off}}}, reply(on, off), Incomplete},
		"no roles, others":                    {&Policy{Sync: on, OtherRoles: off}, reply(on, off), Incomplete},
		"no roles, sync off":                  {noViewer, reply(off, on), Compliant},
		"no roles, sync off, others":          {&Policy{OtherRoles: off}, reply(off, off), Compliant},
		"only a typo to check":                {expects("Veiwer", off), project(on, off), Incomplete},
		"a custom role that is absent":        {&Policy{Sync: on, Roles: []RoleRule{{"Guest", off}}}, project(on, off), Compliant},
		"O&M in the policy":                   {expects("o&m Manager", off), reply(on, off, ticked("运维经理", builtIn)), Violation},
		"O&M in the reply":                    {expects("Operation manager", off), reply(on, off, ticked("O&M manager", builtIn)), Violation},
		"a role with no type":                 {noViewer, reply(on, off, ticked("浏览者", "")), Violation},
	} {
		testkit.Equal(t, name, c.policy.Judge(c.settings, nil, time.Time{}).Status, c.want)
	}
}
