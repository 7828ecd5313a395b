package policy

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

const (
	on, off = client.On, client.Off
	builtIn = "template-customized-inst"
	custom  = "project-customized"
)

func project(sync, allRoles client.Switch) client.Settings {
	return client.Settings{Sync: sync, AllRoles: allRoles, Roles: []client.Role{
		{ID: "m", Name: "项目经理", Type: builtIn, Tick: off},
		{ID: "d", Name: "开发人员", ChineseName: "开发人员", Type: builtIn, Tick: on},
		{ID: "v", Name: "Viewer", ChineseName: "Viewer", Type: builtIn, Tick: off},
		{ID: "c9", Name: "Contractor", ChineseName: "外包", Type: custom, Tick: on},
	}}
}

func describe(findings []Finding) string {
	var parts []string
	for _, f := range findings {
		parts = append(parts, fmt.Sprintf("%s is %s, expected %s", cmp.Or(f.RoleName, f.Setting), Word(f.Actual), Word(f.Expected)))
	}
	return strings.Join(parts, "; ")
}

func TestCheck(t *testing.T) {
	usual := project(on, off)
	expects := func(rules ...RoleRule) *Policy { return &Policy{Roles: rules} }
	only := func(role client.Role) client.Settings { return client.Settings{Sync: on, Roles: []client.Role{role}} }
	for name, c := range map[string]struct {
		policy   *Policy
		settings client.Settings
		want     string
	}{
		"no policy checks nothing": {
			policy:   nil,
			settings: usual,
			want:     "",
		},
		"an empty policy checks nothing": {
			policy:   &Policy{},
			settings: usual,
			want:     "",
		},
		"each switch is compared with the policy": {
			policy:   &Policy{Sync: off, AllRoles: off},
			settings: usual,
			want:     "sync_enabled is on, expected off; all_roles is off, expected off",
		},
		"an all-roles switch that the reply leaves out counts as off": {
			policy:   &Policy{AllRoles: on},
			settings: project(on, client.Unknown),
			want:     "all_roles is off, expected on",
		},
		"the all-roles switch syncs an unticked role": {
			policy:   expects(RoleRule{"Viewer", off}),
			settings: project(on, on),
			want:     "Viewer is on, expected off",
		},
		"a ticked role is off while the main switch is": {
			policy:   expects(RoleRule{"开发人员", on}),
			settings: project(off, off),
			want:     "开发人员 is off, expected on",
		},
		"a built-in role matches in either language": {
			policy:   expects(RoleRule{"DEVELOPER", on}, RoleRule{"浏览者", off}),
			settings: usual,
			want:     "开发人员 is on, expected on; Viewer is off, expected off",
		},
		"a role's id and its Chinese name give one finding": {
			policy:   expects(RoleRule{"C9", off}, RoleRule{"外包", off}),
			settings: usual,
			want:     "Contractor is on, expected off",
		},
		"a name matches in any letter case": {
			policy:   expects(RoleRule{"ΞΈΝΟΣ", off}),
			settings: only(client.Role{Name: "ξένος", Tick: on}),
			want:     "ξένος is on, expected off",
		},
		"opposite rules for one role give two findings": {
			policy:   expects(RoleRule{"c9", on}, RoleRule{"contractor", off}),
			settings: usual,
			want:     "Contractor is on, expected on; Contractor is on, expected off",
		},
		"other_roles spares the project manager": {
			policy:   &Policy{OtherRoles: off, Roles: []RoleRule{{"Developer", on}}},
			settings: usual,
			want:     "开发人员 is on, expected on; Viewer is off, expected off; Contractor is on, expected off",
		},
		"other_roles spares a project manager with no type": {
			policy:   &Policy{OtherRoles: off},
			settings: only(client.Role{Name: "Project manager", Tick: on}),
			want:     "",
		},
		"other_roles does not spare a custom role called Project manager": {
			policy:   &Policy{OtherRoles: off},
			settings: only(client.Role{Name: "Project manager", Type: custom, Tick: on}),
			want:     "Project manager is on, expected off",
		},
		"an unlisted role is unknown if built in, and missing if custom and required": {
			policy:   expects(RoleRule{"Tester", on}, RoleRule{"测试人员", on}, RoleRule{"Guest", off}, RoleRule{"Intern", on}),
			settings: usual,
			want:     "Tester is unknown, expected on; Intern is off, expected on",
		},
		"an unlisted role is checked whatever rules come before it": {
			policy:   expects(RoleRule{"Committer", either}, RoleRule{"Viewer", off}, RoleRule{"Tester", off}),
			settings: usual,
			want:     "Viewer is off, expected off; Tester is unknown, expected off",
		},
		"a namesake with an id has a finding beside the built-in role's, and costs no other role its own": {
			policy: expects(RoleRule{"Project manager", off}, RoleRule{"Guest", off}),
			settings: client.Settings{Sync: on, Roles: []client.Role{
				{ID: "c1", Name: "Project manager", Type: custom, Tick: off}, {Name: "Guest", Tick: on},
			}},
			want: "Project manager is off, expected off; Guest is on, expected off; Project manager is on, expected off",
		},
		"a namesake with no id is one series with the built-in role": {
			policy:   expects(RoleRule{"Project manager", off}),
			settings: only(client.Role{Name: "Project manager", Type: custom, Tick: off}),
			want:     "Project manager is on, expected off",
		},
		"a tick that the reply leaves out is unknown": {
			policy:   expects(RoleRule{"x", on}),
			settings: only(client.Role{Name: "x"}),
			want:     "x is unknown, expected on",
		},
	} {
		testkit.Equal(t, name, describe(c.policy.Judge(c.settings, nil, time.Time{}).Findings), c.want)
	}
}

func BenchmarkJudgingTheLargestPolicy(b *testing.B) {
	const most = 2000
	p, large := new(Policy), project(on, off)
	var exceptions []*Exception
	for i := range most {
		name := fmt.Sprint("Vendor ", i)
		p.Roles, large.Roles = append(p.Roles, RoleRule{name, off}), append(large.Roles, client.Role{ID: fmt.Sprint(i), Name: name, Tick: on})
		exceptions = append(exceptions, &Exception{Setting: SettingRole, Role: name, End: time.Unix(1, 0)})
	}
	for name, settings := range map[string]client.Settings{"sync off": project(off, off), "as many roles, all excused": large} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				testkit.Equal(b, "status", p.Judge(settings, exceptions, time.Unix(0, 0)).Status, Compliant)
			}
		})
	}
}

func observe(speller *Speller, id string, p *Policy, settings client.Settings) {
	speller.Observe(id, p, settings, p.Judge(settings, nil, time.Time{}))
}

func TestTyposFollowTheLatestReadingOfEachProject(t *testing.T) {
	p := &Policy{Name: "default", Roles: []RoleRule{{"Veiwer", off}, {"Develper", on}, {"Rare", off}, {"Viewer", off}, {"Tetser", either}}}
	with := func(name string) client.Settings {
		return client.Settings{Sync: on, Roles: []client.Role{{Name: name}}}
	}
	var speller Speller
	want := func(when string, typos ...Typo) {
		t.Helper()
		testkit.Equal(t, "typos "+when, fmt.Sprint(speller.Typos()), fmt.Sprint(typos))
	}
	developer, viewer := Typo{"default", "Develper", "Developer"}, Typo{"default", "Veiwer", "Viewer"}
	observe(&speller, "a", p, project(on, off))
	observe(&speller, "b", p, with("rare"))
	observe(&speller, "c", nil, with("Veiwer"))
	want("at first", developer, viewer)
	observe(&speller, "b", p, client.Settings{})
	want("while the only project with a role is not read", developer, viewer)
	observe(&speller, "b", p, with("Veiwer"))
	want("once that role is renamed", developer, Typo{"default", "Rare", "rare"})
	observe(&speller, "a", &Policy{Roles: p.Roles}, client.Settings{})
	want("once a project that is not read has another policy", developer, Typo{"default", "Rare", "rare"}, Typo{"default", "Viewer", ""})
	speller.Retain(func(string) bool { return false })
	want("with no project")
}

func TestOnlyANearNameIsOffered(t *testing.T) {
	for key, want := range map[string]string{
		"Tester": "", "Product manager": "", "测试人员": "", "Guest": "", "外包商": "外包", "contractr": "Contractor", "开发员": "开发人员",
	} {
		var speller Speller
		observe(&speller, "a", &Policy{Roles: []RoleRule{{key, off}}}, project(on, off))
		testkit.Equal(t, "nearest to "+key, speller.Typos()[0].Nearest, want)
	}
}

func TestAPolicyThatChecksNothingHasNoTypos(t *testing.T) {
	var speller Speller
	observe(&speller, "a", &Policy{Roles: []RoleRule{{Key: "Viewer", Expected: either}}}, project(on, off))
	testkit.Equal(t, "typos", len(speller.Typos()), 0)
}
