package policy

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

const either = client.Unknown

// atMost allows these roles and no others.
func atMost(keys ...string) *Policy {
	p := &Policy{AllRoles: off, OtherRoles: off}
	for _, key := range keys {
		p.Roles = append(p.Roles, RoleRule{key, either})
	}
	return p
}

func TestMain(m *testing.M) {
	testkit.Isolate()
	m.Run()
}

func TestLessAccessIsNeverAViolationOfAnyAndFalse(t *testing.T) {
	seen := map[Status]bool{}
	rapid.Check(t, func(t *rapid.T) {
		limit, state := rapid.SampledFrom([]client.Switch{either, either, off}), rapid.SampledFrom([]client.Switch{on, off, client.Unknown})
		p := &Policy{Sync: limit.Draw(t, "sync"), AllRoles: limit.Draw(t, "all roles"), OtherRoles: limit.Draw(t, "others")}
		for _, key := range rapid.SliceOfDistinct(rapid.SampledFrom(append(client.BuiltInRoles(), "外包", "c9", "Guest")), rapid.ID).Draw(t, "keys") {
			p.Roles = append(p.Roles, RoleRule{key, limit.Draw(t, key)})
		}
		settings := project(on, state.Draw(t, "all roles"))
		settings.Roles = settings.Roles[:rapid.IntRange(0, len(settings.Roles)).Draw(t, "listed")]
		switches := []*client.Switch{&settings.Sync, &settings.AllRoles}
		for i := range settings.Roles {
			settings.Roles[i].Tick, switches = state.Draw(t, "tick"), append(switches, &settings.Roles[i].Tick)
		}
		before := p.Judge(settings, nil, time.Time{}).Status
		for _, next := range rapid.Permutation(switches).Draw(t, "order") {
			seen[before], *next = true, off
			after := p.Judge(settings, nil, time.Time{}).Status
			testkit.Equal(t, "a new violation", after == Violation && before != Violation, false)
			before = after
		}
		testkit.Equal(t, "a violation with everything off", before == Violation, false)
	})
	testkit.Equal(t, "statuses that came up", len(seen), 4)
}

func TestVerdicts(t *testing.T) {
	reply := func(sync, allRoles client.Switch, roles ...client.Role) client.Settings {
		return client.Settings{Sync: sync, AllRoles: allRoles, Roles: roles}
	}
	expects := func(key string, state client.Switch) *Policy { return &Policy{Roles: []RoleRule{{key, state}}} }
	ticked := func(name, kind string) client.Role { return client.Role{ID: "r", Name: name, Type: kind, Tick: on} }
	noViewer, developer := expects("Viewer", off), ticked("Developer", builtIn)
	noOthers := &Policy{OtherRoles: off, Roles: []RoleRule{{"Developer", on}}}
	noCustom := atMost(client.BuiltInRoles()...)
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
		"any, and on":                         {atMost("Developer", "Contractor"), project(on, off), Compliant},
		"any, and sync is off":                {atMost("Developer"), project(off, off), Compliant},
		"any, and another is on":              {atMost("Developer"), project(on, off), Violation},
		"any, by another name":                {atMost("DEVELOPER", "外包"), project(on, off), Compliant},
		"any, unlisted":                       {atMost("Developer", "Viewer"), reply(on, off, developer), Compliant},
		"any, with no tick":                   {atMost("Viewer"), reply(on, off, client.Role{Name: "Viewer"}), Compliant},
		"any, and no roles":                   {atMost("Viewer"), reply(on, off), Incomplete},
		"any, unlisted and both switches on":  {&Policy{OtherRoles: off, Roles: noCustom.Roles}, reply(on, on, developer), Compliant},
		"any by name, and off by id":          {&Policy{Roles: []RoleRule{{"Developer", either}, {"r", off}}}, reply(on, off, developer), Violation},
		"any is all that is listed":           {&Policy{OtherRoles: off, Roles: atMost("Developer").Roles}, reply(on, off, developer), Compliant},
		"only any":                            {expects("Viewer", either), project(on, off), NoPolicy},
		"only custom roles, and one is on":    {noCustom, project(on, off), Violation},
		"only custom roles, and no roles":     {noCustom, reply(on, off), Incomplete},
		"only custom roles, and sync is off":  {&Policy{OtherRoles: off, Roles: noCustom.Roles}, reply(off, off), Compliant},
		"a role with no type":                 {noViewer, reply(on, off, ticked("浏览者", "")), Violation},
	} {
		testkit.Equal(t, name, c.policy.Judge(c.settings, nil, time.Time{}).Status, c.want)
	}
}

func TestANamesakeIsNotLetInWithTheRoleThatItImitates(t *testing.T) {
	developer := client.Role{ID: "d", Name: "Developer", ChineseName: "开发人员", Type: builtIn, Tick: on}
	for name, c := range map[string]struct {
		rule     RoleRule
		namesake client.Role
		want     Status
	}{
		"any does not cover a custom role of the built-in one's name": {
			rule: RoleRule{Key: "Developer", Expected: either}, namesake: client.Role{Name: "developer", Tick: on}, want: Violation,
		},
		"any does not cover a custom role of that Chinese name": {
			rule: RoleRule{Key: "Developer", Expected: either}, namesake: client.Role{Name: "Guest", ChineseName: "Developer", Tick: on}, want: Violation,
		},
		"true does not cover a ticked namesake": {
			rule: RoleRule{Key: "开发人员", Expected: on}, namesake: client.Role{Name: "开发人员", Tick: on}, want: Violation,
		},
		"true does not require a namesake": {
			rule: RoleRule{Key: "Developer", Expected: on}, namesake: client.Role{Name: "Developer", Tick: off}, want: Compliant,
		},
		"an id does not cover a role that has it for a name": {
			rule: RoleRule{Key: "d", Expected: either}, namesake: client.Role{Name: "d", Tick: on}, want: Violation,
		},
		"any covers a custom role where the reply lists no built-in one of its name": {
			rule: RoleRule{Key: "Tester", Expected: either}, namesake: client.Role{Name: "tester", Tick: on}, want: Compliant,
		},
	} {
		c.namesake.ID, c.namesake.Type = "n", custom
		p := atMost("Developer")
		p.Roles = append(p.Roles, c.rule)
		settings := client.Settings{Sync: on, Roles: []client.Role{developer, c.namesake}}
		testkit.Equal(t, name, p.Judge(settings, nil, time.Time{}).Status, c.want)
	}
}

func TestFalseCoversANamesakeToo(t *testing.T) {
	settings := project(on, off)
	settings.Roles = append(settings.Roles, client.Role{ID: "n", Name: "viewer", Type: custom, Tick: on})
	noViewer := &Policy{Roles: []RoleRule{{Key: "Viewer", Expected: off}}}
	findings := noViewer.Judge(settings, nil, time.Time{}).Findings
	testkit.Equal(t, "findings", describe(findings), "Viewer is off, expected off; viewer is on, expected off")
}
