package cli

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// tenant runs commands against a simulator, with one config file.
type tenant struct {
	t      *testing.T
	api    *simulator.Server
	config string
	flags  []string
	stop   func()
}

func newTenant(t *testing.T, text string, projects ...simulator.Project) tenant {
	t.Helper()
	api, path := simulator.New(projects...), testkit.File(t, "config.yml", text)
	endpoint, stop := listen(t, api)
	flags := []string{"--codearts.endpoint", endpoint, "--codearts.projects-endpoint", endpoint, "--config.file", path, "--codearts.rate-limit=0"}
	return tenant{t, api, path, flags, stop}
}

func (n tenant) run(args ...string) (code int, stdout, stderr string) {
	return runCommand(n.t, append(args, n.flags...)...)
}

const farOff = "--until=2099-03-31"

func TestDraftExitCodes(t *testing.T) {
	good, denied, roleless := simulator.NewProject("good"), simulator.NewProject("denied"), simulator.NewProject("roleless")
	denied.Forbidden, roleless.Roles = true, nil
	for name, c := range map[string]struct {
		projects []simulator.Project
		flag     string
		code     int
		prints   bool
		said     string
	}{
		"all are read":           {[]simulator.Project{good}, farOff, exitOK, true, "Added a default policy.\nIn violation under the draft: 0 projects.\nAdded 0, removed 0 exceptions.\n"},
		"one is unreadable":      {[]simulator.Project{good, denied}, farOff, exitUnknown, true, "Unreadable (forbidden), and so not excused:\n     1  denied\n"},
		"one is incomplete":      {[]simulator.Project{good, roleless}, farOff, exitUnknown, true, "Incomplete, and so not excused:\n     1  roleless\n"},
		"none is read":           {[]simulator.Project{denied}, farOff, exitUnknown, false, "no project was read"},
		"none is found":          {nil, farOff, exitUnknown, false, "no project was read"},
		"none lists a role":      {[]simulator.Project{roleless}, farOff, exitUnknown, false, "write the policy by hand"},
		"a date that is past":    {[]simulator.Project{good}, "--until=2020/1/1", exitUnknown, false, "--until: 2020-01-01 is past"},
		"a date that is unclear": {[]simulator.Project{good}, "--until=3/4/2099", exitUnknown, false, `--until: it is "3/4/2099", which is ambiguous`},
	} {
		code, stdout, stderr := newTenant(t, "discovery: {scope: tenant}", c.projects...).run("draft", c.flag)
		testkit.Equal(t, name+": exit code", code, c.code)
		testkit.Equal(t, name+": prints a config", stdout != "", c.prints)
		testkit.Lacks(t, stdout, "exceptions")
		testkit.Contains(t, stderr, c.said)
	}
}

func TestADraftOnAnEmptyDefaultIsNoSuccess(t *testing.T) {
	code, _, stderr := newTenant(t, "discovery:\npolicies: {default: }", simulator.NewProject("a")).run("draft")
	testkit.Equal(t, "exit code", code, exitUnknown)
	testkit.Contains(t, stderr, "checks nothing")
}

func TestDraftSaysThatAListingFailed(t *testing.T) {
	good := simulator.NewProject("good")
	n := newTenant(t, "discovery:", good)
	n.api.SetFaults(simulator.OnOperation(simulator.ListProjects, simulator.Error(403, "APIGW.0302")))
	code, stdout, stderr := n.run("draft", "--codearts.project", good.ID)
	testkit.Equal(t, "exit code", code, exitUnknown)
	testkit.Contains(t, stdout, "projects:\n  - "+good.ID+"\n", "default:")
	testkit.Contains(t, stderr, "discovery failed")
}

var awkwardNames = []string{
	"Contractor", "contractor", " Contractor", "Viewer", "开发人员", "Project manager", "外包", "true", "null", "007", "<<", "a: b # c", `"'\`, "{[,", "é😀",
	"x\n- {project: 1}", "x\u0085y\u2028z", "\x1b[2J\u202e\ufeff\uffff", strings.Repeat("\t长", 500),
}

func anyProject(t *rapid.T, i int, usual []string) simulator.Project {
	p := simulator.NewProject(fmt.Sprint("p", i))
	p.Name = rapid.SampledFrom(awkwardNames).Draw(t, "name")
	sometimes := rapid.SampledFrom([]bool{false, false, false, true})
	p.Sync, p.AllRoles = !sometimes.Draw(t, "sync is off"), rapid.SampledFrom([]*bool{new(false), nil, new(true)}).Draw(t, "all roles")
	for j, name := range slices.Concat(usual, rapid.SliceOfN(rapid.SampledFrom(awkwardNames), 0, 2).Draw(t, "custom roles")) {
		p.Roles = append(p.Roles, simulator.Role{ID: simulator.ID(fmt.Sprint(i, "/", j)), Name: name, ChineseName: name, Type: simulator.Custom, Ticked: j < len(usual)})
	}
	for _, j := range rapid.SliceOfN(rapid.IntRange(0, len(p.Roles)-1), 0, 2).Draw(t, "flips") {
		p.Roles[j].Ticked = !p.Roles[j].Ticked
	}
	if sometimes.Draw(t, "in Chinese") {
		return p.InChinese()
	}
	return p
}

func TestAnyTenantPassesItsDraftUntilAnotherRoleIsLetIn(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		usual := rapid.SliceOfN(rapid.SampledFrom(awkwardNames), 0, 1).Draw(rt, "roles of every project")
		projects := make([]simulator.Project, rapid.IntRange(1, 5).Draw(rt, "projects"))
		for i := range projects {
			projects[i] = anyProject(rt, i, usual)
		}
		given := rapid.SampledFrom([]string{"discovery: # all\n", `{"discovery": {}}`, "# \xd6\xd0\xce\xc4\npolicies: {}\nexceptions:\ndiscovery:"}).Draw(rt, "config")
		n := newTenant(t, given, projects...)
		defer n.stop()
		code, _, stderr := n.run("draft", farOff, "--output-file", n.config)
		drafted := testkit.Read(t, n.config)
		testkit.Equal(rt, "exit code of draft, after "+stderr, code, exitOK)
		testkit.Lacks(rt, drafted+stderr, "\x1b", "\u202e", "\u0085", "\u2028")
		code, stdout, stderr := n.run("check", "--strict")
		testkit.Equal(rt, "exit code of check, after "+drafted+stdout+stderr, code, exitOK)
		_, again, _ := n.run("draft", farOff)
		testkit.Equal(rt, "a second draft", again, drafted)

		p := rapid.SampledFrom(projects).Draw(rt, "the project of a flip")
		flipped := anyFlip(rt, p)
		loaded, err := config.Source{Path: n.config}.Load()
		testkit.Must(rt, err)
		// A policy that requires the all-roles switch asks for that flip itself.
		isAskedFor := loaded.DefaultPolicy.AllRoles == client.On && flipped.AllRoles != p.AllRoles
		if isAskedFor || !letsAnotherRoleIn(loaded.DefaultPolicy, p, flipped) {
			return
		}
		n.api.Put(flipped)
		code, _, _ = n.run("check")
		testkit.Equal(rt, "exit code after the flip, with "+drafted, code, exitFailure)
	})
}

// anyFlip switches one switch or tick on.
func anyFlip(t *rapid.T, p simulator.Project) simulator.Project {
	switch {
	case !p.Sync: // Nothing else could let a role in.
		p.Sync = true
	case rapid.IntRange(0, 3).Draw(t, "the all-roles switch is flipped") == 3:
		p.AllRoles = new(true)
	default:
		p.Roles = slices.Clone(p.Roles)
		p.Roles[rapid.IntRange(0, len(p.Roles)-1).Draw(t, "the role that is ticked")].Ticked = true
	}
	return p
}

func letsAnotherRoleIn(drafted *policy.Policy, before, after simulator.Project) bool {
	for i, role := range after.Roles {
		isNewlySynced := after.Synced(role) && !before.Synced(before.Roles[i])
		if isNewlySynced && !allows(drafted, role) {
			return true
		}
	}
	return false
}

// allows says whether a drafted policy lets the role in. A built-in role's name does not name its custom namesake.
func allows(drafted *policy.Policy, role simulator.Role) bool {
	isManager := role.Type == simulator.BuiltIn && client.BuiltInName(role.Name) == client.ProjectManager
	return isManager || slices.ContainsFunc(drafted.Roles, func(rule policy.RoleRule) bool {
		if role.Type == simulator.BuiltIn {
			return rule.Key == client.BuiltInName(role.Name)
		}
		return client.BuiltInName(rule.Key) == "" && strings.EqualFold(rule.Key, strings.TrimSpace(role.Name))
	})
}

func TestNoDefaultIsDraftedBesideAMisspeltOne(t *testing.T) {
	for policies, want := range map[string]int{
		"policies: {defualt: {other_roles: false}}":                                          exitUnknown,
		"policies: {defualt: {other_roles: false}}\nassign: [{name: bank, policy: defualt}]": exitOK,
		"policies: {spare: {other_roles: false}}":                                            exitOK,
	} {
		code, stdout, stderr := newTenant(t, "discovery:\n"+policies, simulator.NewProject("shop")).run("draft")
		testkit.Equal(t, "exit code with "+policies, code, want)
		testkit.Equal(t, "a config is printed", stdout != "", want == exitOK)
		testkit.Equal(t, "the slip is named", strings.Contains(stderr, `"defualt" looks like a misspelt default`), want == exitUnknown)
	}
}

// dormant has sync off, and the all-roles switch left on.
func dormant() simulator.Project {
	p := simulator.NewProject("dormant")
	p.Sync = false
	p.AllRoles = new(true)
	return p
}

func TestAProjectThatGoesFromNoRoleSyncedToAllIsAViolationInEveryOutput(t *testing.T) {
	p := dormant()
	n := newTenant(t, "discovery:\n"+atMost, p)
	n.rewrite(farOff)
	drafted := testkit.Read(t, n.config)
	testkit.Contains(t, drafted, "setting: all_roles, while: sync_off, until: ")
	n.wantCheck("while sync is off", exitOK, "excused while sync is off, until 2099-03-31")

	p.Sync = true
	n.api.Put(p)
	for _, format := range []string{"table", "json", "csv", "prometheus"} {
		code, stdout, _ := n.run("check", "--strict", "--output", format)
		testkit.Equal(t, "exit code with "+format, code, exitFailure)
		testkit.Contains(t, stdout, "is on, expected off; its exception ran out, since it held only while sync was off")
		testkit.Lacks(t, stdout, "exception_expiry")
		testkit.Equal(t, format+" has the key", strings.Contains(stdout, `"while": "sync_off"`), format == "json")
	}
	_, said := n.rewrite(farOff, "--prune")
	testkit.Equal(t, "the config after another draft", testkit.Read(t, n.config), drafted)
	testkit.Contains(t, said, "since sync was switched on, and are not renewed:\n     1  dormant (all_roles)")

	p.AllRoles = new(false)
	n.api.Put(p)
	_, said = n.rewrite("--prune")
	testkit.Contains(t, said, "setting: all_roles, while: sync_off, until: ", "removed 1 exception")
}

func TestAnOlderBaselineKeepsItsVerdictAndIsToldWhereToAddWhile(t *testing.T) {
	p := dormant()
	n := newTenant(t, "discovery:\n"+atMost+"exceptions: [{project: "+p.ID+", setting: all_roles, until: 2099-01-01, reason: x}]", p)
	n.wantCheck("while sync is off", exitOK, "add while: sync_off to the exception on line 3")
	_, said := n.rewrite()
	testkit.Contains(t, said, "     1  dormant (all_roles)\n        Fix: Add while: sync_off")
	p.Sync = true
	n.api.Put(p)
	n.wantCheck("once sync is on", exitOK)
}

const advice = "delete the policy before drafting again"

func TestADraftSaysHowFewProjectsItsPolicyRestsOn(t *testing.T) {
	projects := simulator.NewProjects(20)
	n := newTenant(t, "discovery: {scope: tenant}\nprojects: [{id: "+projects[0].ID+", policy: none}]\n", projects...)
	forbidAllBut := func(count int) {
		for i, project := range projects {
			project.Forbidden = i >= count
			n.api.Put(project)
		}
	}
	_, _, said := n.run("draft")
	testkit.Contains(t, said, "Added a default policy.")
	testkit.Lacks(t, said, "rests on", advice)

	forbidAllBut(3)
	code, said := n.rewrite()
	testkit.Equal(t, "exit code", code, exitUnknown)
	testkit.Contains(t, said, "It rests on 2 of 20 projects; 17 could not be read.\n", advice)

	_, said = n.rewrite()
	testkit.Lacks(t, said, "Added a default policy.", "rests on", advice)
}

func TestAFirstDraftWhileTheListIsDownAdvisesToDeleteItsPolicy(t *testing.T) {
	projects := simulator.NewProjects(20)
	n := newTenant(t, "discovery: {scope: tenant}\nprojects: ["+projects[0].ID+", "+projects[1].ID+"]\n", projects...)
	n.api.SetFaults(simulator.OnOperation(simulator.ListProjects, simulator.Error(403, "APIGW.0302")))
	code, said := n.rewrite()
	testkit.Equal(t, "exit code", code, exitUnknown)
	testkit.Contains(t, said, "It rests on 2 of 2 projects; there may be more, since discovery failed.\n", advice)

	_, said = n.rewrite()
	testkit.Lacks(t, said, "Added a default policy.", advice)
}

func TestAFirstDraftFromRepliesWithNoRolesAdvisesToDeleteItsPolicy(t *testing.T) {
	projects := simulator.NewProjects(20)
	for i := 2; i < len(projects); i++ {
		projects[i].Roles = nil
	}
	_, said := newTenant(t, "discovery: {scope: tenant}\n", projects...).rewrite()
	testkit.Contains(t, said, "It rests on 20 of 20 projects; the API left out roles or ticks of 18, and what it left out counts as not synced.\n", advice)
}
