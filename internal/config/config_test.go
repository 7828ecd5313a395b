package config

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/testkit"
)

const (
	idA = "0123456789abcdef0123456789abcdef"
	idB = "fedcba9876543210fedcba9876543210"
)

func load(t *testing.T, text string, ids ...string) (*Config, error) {
	t.Helper()
	return Source{Path: testkit.File(t, "config.yml", text), IDs: ids}.Load()
}

func describe(config *Config) string {
	var lines []string
	for _, project := range config.Projects {
		lines = append(lines, fmt.Sprint(project.ID, " ", project.DisplayName(), " ", project.Labels))
	}
	return strings.Join(lines, "; ")
}

// The first line of each file lists what its error must say.
func TestEachMistakeNamesFileLineAndFix(t *testing.T) {
	paths, err := filepath.Glob("testdata/invalid/*.yml")
	testkit.Must(t, err)
	if len(paths) == 0 {
		t.Fatal("no test files")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			want, _, _ := strings.Cut(testkit.Read(t, path), "\n")
			_, err := Source{Path: path}.Load()
			testkit.Refused(t, err, append(strings.Split(strings.Trim(want, "# \r"), " | "), path+": line ")...)
		})
	}
}

func TestFlagsAddToTheFileWhoseEntryWins(t *testing.T) {
	config, err := load(t, "projects:\n  - {id: "+idA+", name: payments, labels: {team: billing}}\n", idA+", "+idB+",", idB)
	testkit.Must(t, err)
	testkit.Equal(t, "projects", describe(config), idA+" payments map[team:billing]; "+idB+" "+idB+" map[]")
}

func TestTheSameEntryTwiceIsOneProject(t *testing.T) {
	config, err := load(t, "projects: ["+idA+", {id: "+idA+"}, "+idB+"]")
	testkit.Must(t, err)
	testkit.Equal(t, "projects", describe(config), idA+" "+idA+" map[]; "+idB+" "+idB+" map[]")
}

func TestTwoEntriesForOneProjectMustAgreeOnItsPolicy(t *testing.T) {
	for other, wantRefused := range map[string]bool{"Default": false, "open": true} {
		_, err := load(t, "policies: {Default: {all_roles: no}, open: {all_roles: yes}}\nprojects: ["+idA+", {id: "+idA+", policy: "+other+"}]")
		testkit.Equal(t, "refused with "+other, err != nil, wantRefused)
	}
}

// A reference to a group that is not there would give an empty label, and alerts that reach no team.
func TestALabelMayReferOnlyToTheGroupsOfItsPattern(t *testing.T) {
	for value, wantRefused := range map[string]bool{
		"$0": false, "$2": false, "${1}_ops": false, "$unit": false, "$$5": false,
		"$3": true, "$01": true, "$1_ops": true, "$team": true, "$1-$3": true,
	} {
		_, err := load(t, "assign: [{name: '(a)-(?P<unit>b)', labels: {team: '"+value+"'}}]", idA)
		testkit.Equal(t, value+" is refused", err != nil, wantRefused)
	}
}

func TestTheRefreshIntervalIsAboveZero(t *testing.T) {
	for text, want := range map[string]time.Duration{"": 10 * time.Minute, "1h30m": 90 * time.Minute, "0s": 0, "-1m": 0} {
		var got time.Duration
		config, err := load(t, "discovery: {refresh_interval: '"+text+"'}")
		if err == nil {
			got = config.Discovery.RefreshInterval
		}
		testkit.Equal(t, "the interval "+text, got, want)
		testkit.Equal(t, text+" is refused", err != nil, want == 0)
	}
}

func TestAnchorsAndMergesWork(t *testing.T) {
	config, err := load(t, "projects:\n  - {id: "+idA+", name: a, labels: &l {team: x, tier: 1.10}}\n"+
		"  - {id: "+idB+", name: b, labels: {<<: *l, team: y}}\n")
	testkit.Must(t, err)
	testkit.Equal(t, "projects", describe(config), idA+" a map[team:x tier:1.10]; "+idB+" b map[team:y tier:1.10]")
}

func TestBadSourcesAreNamed(t *testing.T) {
	_, err := Source{IDs: []string{"nope\x1b"}}.Load()
	testkit.Refused(t, err, "--codearts.project", `"nope\x1b" is malformed`)
	_, err = Source{}.Load()
	testkit.Refused(t, err, "no project", "--config.file")
	_, err = Source{Path: "testdata/absent.yml"}.Load()
	testkit.Refused(t, err, "testdata/absent.yml", "check the path")
}

func TestProjectsGetTheirPolicies(t *testing.T) {
	const idC = "cccccccccccccccccccccccccccccccc"
	config, err := load(t, `
projects: [{id: `+idA+`, policy: locked}, {id: `+idB+`, policy: none}]
policies:
  default: {sync_enabled: yes, all_roles: Off, other_roles: "no", roles: {Developer: ON, 007: false, Tester: Any}}
  locked: {sync_enabled: false}
`, idC)
	testkit.Must(t, err)
	wantPolicy := func(got *policy.Policy, want policy.Policy) {
		testkit.Equal(t, "policy", fmt.Sprintf("%+v", *got), fmt.Sprintf("%+v", want))
	}
	wantPolicy(config.Projects[0].Policy, policy.Policy{Name: "locked", Sync: client.Off})
	testkit.Equal(t, "none", config.Projects[1].Policy, nil)
	wantPolicy(config.Projects[2].Policy, policy.Policy{
		Name: "default", Sync: client.On, AllRoles: client.Off, OtherRoles: client.Off,
		Roles: []policy.RoleRule{{Key: "Developer", Expected: client.On}, {Key: "007", Expected: client.Off}, {Key: "Tester"}},
	})
}

func TestASyntaxErrorOnTheFirstLineHasItsNumber(t *testing.T) {
	_, err := load(t, "```yaml\nprojects: []\n")
	testkit.Refused(t, err, "config.yml: line 1: ")
}

func TestTheDefaultPolicyInAnyLetterCase(t *testing.T) {
	for policies, want := range map[string]string{
		"{Default: {all_roles: no}}": "Default", "{DEFAULT: , default: , Default: }": "default", "{DEFAULT: , Default: }": "DEFAULT",
	} {
		config, err := load(t, "policies: "+policies+"\nprojects: ["+idA+", {id: "+idB+", policy: default}]")
		testkit.Must(t, err)
		testkit.Equal(t, policies, config.Projects[0].PolicyName()+" "+config.Projects[1].PolicyName(), want+" "+want)
	}
}

func TestPoliciesThatDoNothingAreWarnings(t *testing.T) {
	for policies, want := range map[string]string{
		"{baseline: {all_roles: no}}":                           `[line 1: the policy "baseline" applies to no project`,
		"{default: {all_roles: no}, Default: {all_roles: no}}":  `[line 1: the policy "Default" applies to no project`,
		"{base: &b {all_roles: no}, default: {all_roles: yes}}": `[line 1: the policy "base" applies to no project`,
		"{default: }": `[line 1: the policy "default" checks nothing`,
		"{default: {sync_enabled: any, other_roles: ANY, roles: {Viewer: any}}}": `[line 1: the policy "default" checks nothing`,
		"{default: {roles: {}}}":                                        `[line 1: the policy "default" checks nothing`,
		"{base: &b {all_roles: no}, default: {<<: *b}}":                 "[]",
		"{default: {roles: {O&M manager: no, Operation manager: yes}}}": "[]",
	} {
		config, err := load(t, "policies: "+policies, idA)
		testkit.Must(t, err)
		testkit.Contains(t, fmt.Sprint(Texts(config.Warnings)), want)
	}
}

func TestAnExemptEntryMayRepeatABareIDUnderADefaultOfAnotherCase(t *testing.T) {
	config, err := load(t, "policies: {Default: {all_roles: no}}\nprojects: ["+idA+", {id: "+idA+", policy: none}, "+idA+"]")
	testkit.Must(t, err)
	testkit.Equal(t, "exempt", config.Projects[0].Exempt(), true)
}

func TestTheConfigsOwnWordsWorkInAnyLetterCase(t *testing.T) {
	config, err := load(t, `
Discovery: {SCOPE: Tenant}
Projects: [{ID: `+idA+`, Policy: NONE}, {id: `+idB+`, policy: None}]
Policies: {base: &base {ALL_ROLES: on}, None: {<<: *base, All_Roles: Off}}
Exceptions: [{Project: `+idA+`, Setting: Forbidden, Until: 2027-01-01, Reason: x}]`)
	testkit.Must(t, err)
	testkit.Equal(t, "the whole tenant", config.Discovery.WholeTenant, true)
	testkit.Equal(t, "exempt", config.Projects[0].Exempt(), true)
	testkit.Equal(t, "a policy that is called None", config.Projects[1].Policy.AllRoles, client.Off)
	testkit.Equal(t, "setting", config.Exceptions[0].Setting, policy.SettingForbidden)
	_, err = load(t, "discovery: {scope: member, Scope: tenant}")
	testkit.Refused(t, err, "line 1", "another letter case")
}

func TestNamesThatOnlyJudgingTakesForOneStillLoad(t *testing.T) {
	_, err := load(t, "policies: {default: {roles: {ΞΈΝΟΣ: true, ξένος: false}}}", idA)
	testkit.Must(t, err)
	_, err = load(t, "policies: {default: {roles: {Viewer: any, 浏览者: false}}}", idA)
	testkit.Refused(t, err, "one role with different values")
}

func TestTheEndOfAnyExceptionFitsInJSON(t *testing.T) {
	for _, until := range []string{"9999-12-31T23:59:59-08:00", "0000-01-01T00:00:00+08:00"} {
		config, err := load(t, "exceptions: [{project: "+idA+", role: x, until: '"+until+"', reason: x}]", idA)
		testkit.Must(t, err)
		_, err = config.Exceptions[0].End.UTC().MarshalJSON()
		testkit.Must(t, err)
	}
}

func TestWithNoPolicyOnlyAnExemptProjectThatWasReadHasIdleExceptions(t *testing.T) {
	read := client.Settings{Sync: client.On}
	for name, c := range map[string]struct {
		isExempt bool
		settings client.Settings
		wantIdle int
	}{
		"the policy is missing":         {settings: read, wantIdle: 0},
		"it says policy: none":          {isExempt: true, settings: read, wantIdle: 1},
		"it says so, and is unreadable": {isExempt: true, wantIdle: 0},
	} {
		project := Project{PolicyChosen: c.isExempt, Exceptions: []*policy.Exception{{Setting: policy.SettingAllRoles}}}
		testkit.Equal(t, "idle exceptions where "+name, len(project.Judge(c.settings, nil, time.Time{}).Idle), c.wantIdle)
	}
}

func TestABlankFileIsRefusedUnlessItIsYetToBeWritten(t *testing.T) {
	for way, saved := range testkit.AsSaved(" \n") {
		t.Run(way, func(t *testing.T) {
			source := Source{Path: testkit.File(t, "config.yml", saved), IDs: []string{idA}}
			_, err := source.Load()
			testkit.Refused(t, err, "config.yml: the file is empty", "leave out --config.file", "projects: []")

			source.MayBeEmpty = true
			_, err = source.Load()
			testkit.Must(t, err)
		})
	}
}

func TestTheLabelTeamWorksInAnyLetterCase(t *testing.T) {
	for written, want := range map[string]string{
		"{Team: web, Owner: ann}": "map[Owner:ann team:web]",
		"{TEAM: web, Team: data}": "map[Team:data team:web]",
		"{Team: data, team: web}": "map[Team:data team:web]",
	} {
		config, err := load(t, "projects: [{id: "+idA+", labels: "+written+"}]\nassign: [{name: shop, labels: "+written+"}]")
		testkit.Must(t, err)
		testkit.Equal(t, "labels of a project with "+written, fmt.Sprint(config.Projects[0].Labels), want)
		testkit.Equal(t, "labels of a rule with "+written, fmt.Sprint(config.Rules[0].labels), want)
	}
}
