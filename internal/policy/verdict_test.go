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
		"a project that is not read": {
			policy:   noViewer,
			settings: client.Settings{},
			want:     Unreadable,
		},
		"a project that is not read, and has no policy": {
			policy:   nil,
			settings: client.Settings{},
			want:     Unreadable,
		},
		"a project with no policy": {
			policy:   nil,
			settings: project(on, on),
			want:     NoPolicy,
		},
		"an empty policy": {
			policy:   &Policy{Name: "default"},
			settings: project(on, on),
			want:     NoPolicy,
		},
		"a barred built-in role is unlisted, and both switches are on": {
			policy:   noViewer,
			settings: reply(on, on, developer),
			want:     Violation,
		},
		"other_roles bars an unlisted built-in role, and both switches are on": {
			policy:   noOthers,
			settings: reply(on, on, developer),
			want:     Violation,
		},
		"a required built-in role is unlisted, and both switches are on": {
			policy:   expects("Tester", on),
			settings: reply(on, on, developer),
			want:     Compliant,
		},
		"the project manager is barred and unlisted": {
			policy:   expects("项目经理", off),
			settings: reply(on, off, developer),
			want:     Violation,
		},
		"the project manager is barred, and only its unticked namesake is listed": {
			policy:   expects("Project manager", off),
			settings: reply(on, off, client.Role{Name: "Project manager", Type: custom, Tick: off}),
			want:     Violation,
		},
		"a barred built-in role is unlisted, and all roles is off": {
			policy:   &Policy{Sync: on, Roles: noViewer.Roles},
			settings: reply(on, off, developer),
			want:     Incomplete,
		},
		"a required built-in role is unlisted, and all roles is off": {
			policy:   expects("Viewer", on),
			settings: reply(on, off, developer),
			want:     Incomplete,
		},
		"a barred built-in role is unlisted, and its namesake is unticked": {
			policy:   noViewer,
			settings: reply(on, off, client.Role{ID: "c", Name: "viewer", Type: custom, Tick: off}),
			want:     Incomplete,
		},
		"a barred built-in role is unlisted, and its namesake is ticked": {
			policy:   noViewer,
			settings: reply(on, off, client.Role{Name: "Viewer", Type: custom, Tick: on}),
			want:     Violation,
		},
		"a required custom role is missing": {
			policy:   expects("Guest", on),
			settings: reply(on, off, developer),
			want:     Violation,
		},
		"other_roles meets a project manager with no type": {
			policy:   noOthers,
			settings: reply(on, off, developer, client.Role{Name: "项目经理", Tick: on}),
			want:     Compliant,
		},
		"a policy that is not chosen yet": {
			policy:   &Policy{Undecided: true},
			settings: project(on, off),
			want:     Incomplete,
		},
		"other_roles checks only the listed roles": {
			policy:   noOthers,
			settings: reply(on, off, developer),
			want:     Compliant,
		},
		"no role is listed, and a built-in one is barred": {
			policy:   noViewer,
			settings: reply(on, client.Unknown),
			want:     Incomplete,
		},
		"no role is listed, and a built-in one is required": {
			policy:   expects("Developer", on),
			settings: reply(on, off),
			want:     Incomplete,
		},
		"no role is listed, and a custom one is barred": {
			policy:   &Policy{Sync: on, Roles: []RoleRule{{"Guest", off}}},
			settings: reply(on, off),
			want:     Incomplete,
		},
		"no role is listed, and other roles are barred": {
			policy:   &Policy{Sync: on, OtherRoles: off},
			settings: reply(on, off),
			want:     Incomplete,
		},
		"no role is listed, one is barred, and sync is off": {
			policy:   noViewer,
			settings: reply(off, on),
			want:     Compliant,
		},
		"no role is listed, other roles are barred, and sync is off": {
			policy:   &Policy{OtherRoles: off},
			settings: reply(off, off),
			want:     Compliant,
		},
		"the policy has only a misspelt role to check": {
			policy:   expects("Veiwer", off),
			settings: project(on, off),
			want:     Incomplete,
		},
		"a barred custom role is absent": {
			policy:   &Policy{Sync: on, Roles: []RoleRule{{"Guest", off}}},
			settings: project(on, off),
			want:     Compliant,
		},
		"the policy calls the operation manager O&M manager": {
			policy:   expects("o&m Manager", off),
			settings: reply(on, off, ticked("运维经理", builtIn)),
			want:     Violation,
		},
		"the reply calls the operation manager O&M manager": {
			policy:   expects("Operation manager", off),
			settings: reply(on, off, ticked("O&M manager", builtIn)),
			want:     Violation,
		},
		"the synced roles are all any": {
			policy:   atMost("Developer", "Contractor"),
			settings: project(on, off),
			want:     Compliant,
		},
		"a role is any, and sync is off": {
			policy:   atMost("Developer"),
			settings: project(off, off),
			want:     Compliant,
		},
		"a role is any, and another is synced": {
			policy:   atMost("Developer"),
			settings: project(on, off),
			want:     Violation,
		},
		"the synced roles are any under other names": {
			policy:   atMost("DEVELOPER", "外包"),
			settings: project(on, off),
			want:     Compliant,
		},
		"a role that is any is unlisted": {
			policy:   atMost("Developer", "Viewer"),
			settings: reply(on, off, developer),
			want:     Compliant,
		},
		"a role that is any has an unknown tick": {
			policy:   atMost("Viewer"),
			settings: reply(on, off, client.Role{Name: "Viewer"}),
			want:     Compliant,
		},
		"a role is any, and no role is listed": {
			policy:   atMost("Viewer"),
			settings: reply(on, off),
			want:     Incomplete,
		},
		"the unlisted roles are all any, and both switches are on": {
			policy:   &Policy{OtherRoles: off, Roles: noCustom.Roles},
			settings: reply(on, on, developer),
			want:     Compliant,
		},
		"a role is any by its name, and barred by its id": {
			policy:   &Policy{Roles: []RoleRule{{"Developer", either}, {"r", off}}},
			settings: reply(on, off, developer),
			want:     Violation,
		},
		"the only listed role is any": {
			policy:   &Policy{OtherRoles: off, Roles: atMost("Developer").Roles},
			settings: reply(on, off, developer),
			want:     Compliant,
		},
		"the policy has nothing but a role that is any": {
			policy:   expects("Viewer", either),
			settings: project(on, off),
			want:     NoPolicy,
		},
		"only custom roles are barred, and one is synced": {
			policy:   noCustom,
			settings: project(on, off),
			want:     Violation,
		},
		"only custom roles are barred, and no role is listed": {
			policy:   noCustom,
			settings: reply(on, off),
			want:     Incomplete,
		},
		"only custom roles are barred, no role is listed, and sync is off": {
			policy:   &Policy{OtherRoles: off, Roles: noCustom.Roles},
			settings: reply(off, off),
			want:     Compliant,
		},
		"a barred role has no type, and a built-in name": {
			policy:   noViewer,
			settings: reply(on, off, ticked("浏览者", "")),
			want:     Violation,
		},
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
