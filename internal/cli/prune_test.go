package cli

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

const atMost = "policies: {default: {all_roles: false, roles: {Committer: any, Developer: any}, other_roles: false}}\n"

// rewrite runs draft on the config in place.
func (n tenant) rewrite(args ...string) (code int, stderr string) {
	code, _, stderr = n.run(append([]string{"draft", "--output-file", n.config}, args...)...)
	return code, stderr
}

func (n tenant) wantCheck(when string, want int, said ...string) {
	n.t.Helper()
	code, stdout, stderr := n.run("check", "--strict")
	testkit.Equal(n.t, "exit code of check "+when, code, want)
	testkit.Contains(n.t, stdout+stderr, said...)
}

func TestPruningLocksAFixIn(t *testing.T) {
	fixed := simulator.NewProject("shop")
	open := fixed.WithTick("Viewer", true)
	n := newTenant(t, "discovery:\n"+atMost, open)
	n.rewrite(farOff)
	n.api.Put(fixed)
	n.wantCheck("after the fix", exitUnknown, `excuses nothing in project `+fixed.ID+` ("shop")`, "draft --prune")
	n.rewrite()
	n.wantCheck("after a draft that does not prune", exitUnknown)
	_, said := n.rewrite("--prune")
	testkit.Contains(t, said, "Removed, since they excuse nothing:\n  - {project: "+fixed.ID+`, role: "Viewer", until: "2099-03-31", reason: "Found on `, "} # shop\n")
	testkit.Lacks(t, said, "warning", "same settings")
	n.wantCheck("after pruning", exitOK)
	n.api.Put(open)
	n.wantCheck("after a relapse", exitFailure)
}

func TestALooserPolicyDoesNotReadLikeACorrection(t *testing.T) {
	const stillSynced = "the role is still synced, and the policy does not forbid it"
	open, fixed := simulator.NewProject("open").WithTick("Viewer", true), simulator.NewProject("fixed")
	exceptions := exceptionsFor("open") + "  - {project: " + fixed.ID + ", setting: all_roles, until: 2099-01-01, reason: x}\n"
	n := newTenant(t, "discovery:\n"+strings.Replace(atMost, ", other_roles: false", "", 1)+exceptions, open, fixed)
	n.wantCheck("before pruning", exitUnknown, `("open"), where `+stillSynced+": if the policy was loosened by mistake, restore it", `("fixed"): correct it, or remove it`)
	_, said := n.rewrite()
	testkit.Contains(t, said, stillSynced+":\n     1  open (Viewer)\n", "which draft --prune removes:\n     1  fixed (all_roles)\n")
	_, said = n.rewrite("--prune")
	testkit.Contains(t, said, stillSynced+":\n  - {project: "+open.ID, "they excuse nothing:\n  - {project: "+fixed.ID, "removed 2 exceptions")
	testkit.Equal(t, "advice to undo", strings.Count(said, "loosened by mistake"), 1)
}

func TestAPolicyIsNotBlamedWhenSyncIsSwitchedOff(t *testing.T) {
	const syncIsOff = "sync is off, and the policy does not check the all-roles switch itself"
	open := simulator.NewProject("open")
	open.AllRoles = new(true)
	n := newTenant(t, "discovery:\n"+strings.Replace(atMost, "all_roles: false, ", "", 1), open)
	n.rewrite(farOff)
	open.Sync = false
	n.api.Put(open)
	n.wantCheck("before pruning", exitUnknown, `("open"), where `+syncIsOff+": correct it, or remove it with draft --prune")
	_, said := n.rewrite("--prune")
	testkit.Contains(t, said, "Removed, since "+syncIsOff+":\n  - {project: "+open.ID+", setting: all_roles")
	testkit.Lacks(t, said, "Fix:")
	n.wantCheck("after pruning", exitOK)
}

func TestPruningByItselfAddsNothing(t *testing.T) {
	p, other := simulator.NewProject("shop"), simulator.NewProject("bank")
	rest := "policies: {spare: {all_roles: no}}\nprojects: [{id: " + p.ID + ", policy: none}]\n"
	n := newTenant(t, "exceptions:\n- {project: "+p.ID+", role: x, until: 2099-01-01, reason: x}\n"+rest, p, other)
	_, _, said := n.run("draft", "--prune", "--codearts.project", other.ID, "--output-file", n.config+".d/absent")
	testkit.Lacks(t, said, "Removed")
	_, said = n.rewrite("--prune", "--codearts.project", other.ID)
	testkit.Equal(t, "config", testkit.Read(t, n.config), "exceptions:\n"+rest)
	testkit.Contains(t, said, `warning: the policy "spare"`)
}

func TestPruningKeepsWhatItCannotBeSureOf(t *testing.T) {
	projects := map[string]simulator.Project{}
	for _, name := range []string{"fixed", "still", "denied", "roleless", "excluded", "deleted"} {
		projects[name] = simulator.NewProject(name).WithTick("Guest", true)
	}
	for name, c := range map[string]struct {
		scope string
		fault simulator.Fault
		kept  string
	}{
		"a complete listing":  {"tenant", nil, "denied excluded roleless still"},
		"the user's projects": {"member", nil, "deleted denied excluded roleless still"},
		"a failed listing":    {"tenant", simulator.Error(403, "APIGW.0302"), "deleted denied excluded roleless still"},
	} {
		n := newTenant(t, "discovery: {scope: "+c.scope+", exclude: [^old]}\nprojects: ["+projects["fixed"].ID+"]\n"+atMost, slices.Collect(maps.Values(projects))...)
		n.rewrite(farOff)
		denied, roleless, excluded := projects["denied"], projects["roleless"], projects["excluded"]
		denied.Forbidden, roleless.Roles, excluded.Name = true, nil, "old"
		n.api.Put(simulator.NewProject("fixed"), denied, roleless, excluded)
		n.api.Delete(projects["deleted"].ID)
		n.api.SetFaults(simulator.OnOperation(simulator.ListProjects, c.fault))
		n.rewrite("--prune")
		var kept []string
		for line := range strings.Lines(testkit.Read(t, n.config)) {
			if _, project, isException := strings.Cut(line, "} # "); isException {
				kept = append(kept, strings.TrimSpace(project))
			}
		}
		testkit.Equal(t, name, strings.Join(kept, " "), c.kept)
	}
}

func TestAForbiddenProjectIsExcusedOnRequestAndJudgedOnceItIsRead(t *testing.T) {
	open := simulator.NewProject("hr")
	open.AllRoles = new(true)
	denied := open
	denied.Forbidden = true
	n := newTenant(t, "discovery: {scope: tenant}\n", simulator.NewProject("shop"), denied)
	code, said := n.rewrite(farOff)
	testkit.Equal(t, "exit code without the flag", code, exitUnknown)
	testkit.Contains(t, strings.Join(strings.Fields(said), " "), "--excuse-forbidden excuses them, and every present violation too")
	testkit.Lacks(t, testkit.Read(t, n.config), "forbidden")
	_, said = n.rewrite("--excuse-forbidden")
	testkit.Contains(t, said, "needs --until")
	for _, added := range []string{"Added 1, removed 0", "Added 0, removed 0"} {
		code, said = n.rewrite(farOff, "--excuse-forbidden", "--prune")
		testkit.Equal(t, "exit code with it", code, exitOK)
		testkit.Contains(t, said, added, "excused for now:\n     1  hr\n")
	}
	n.wantCheck("while it is forbidden", exitOK, "Unreadable: 1. Of those, excused: 1.", "forbidden; excused until 2099-03-31")
	n.api.SetFaults(simulator.OnProject(open.ID, simulator.Error(404, "CH.004404")))
	n.wantCheck("for another reason", exitUnknown)
	n.api.SetFaults(nil)
	n.api.Put(open)
	n.wantCheck("once it is read", exitUnknown, "In violation: 1.", "forbidden excuses nothing")
	n.rewrite("--prune")
	n.wantCheck("after pruning", exitFailure)
}

func TestAnExceptionThatRanOutOrLeavesNothingCheckedPassesNoForbiddenProject(t *testing.T) {
	shop, denied := simulator.NewProject("shop"), simulator.NewProject("hr")
	denied.Forbidden = true
	config := func(until string) string {
		return "discovery: {scope: tenant}\n" + atMost + "exceptions: [{project: " + denied.ID + ", setting: forbidden, until: " + until + ", reason: x}]"
	}
	n := newTenant(t, config("2020-01-01"), shop, denied)
	code, said := n.rewrite(farOff, "--excuse-forbidden", "--prune")
	testkit.Equal(t, "exit code of draft", code, exitUnknown)
	testkit.Contains(t, said, "not renewed:\n     1  hr (forbidden)")
	n.wantCheck("once it ran out", exitUnknown, "ran out on 2020-01-01")
	newTenant(t, config("2099-01-01"), denied).wantCheck("with no other project", exitUnknown, "no project was checked")
	newTenant(t, "projects: [{id: "+denied.ID+", policy: none}]\n"+config("2099-01-01"), denied).wantCheck("where none is meant to be", exitOK)
}

func TestDraftExcusesOnlyWhatIsForbiddenAndKeepsThatBesideANewPolicy(t *testing.T) {
	denied, absent := simulator.NewProject("hr"), simulator.ID("absent")
	denied.Forbidden = true
	n := newTenant(t, "discovery: {scope: tenant}\nexceptions: [{project: "+denied.ID+", setting: forbidden, until: 2099-01-01, reason: x}]", simulator.NewProject("shop"), denied)
	code, _, _ := n.run("draft")
	testkit.Equal(t, "exit code", code, exitOK)
	code, drafted, _ := n.run("draft", farOff, "--excuse-forbidden", "--codearts.project", absent)
	testkit.Equal(t, "exit code with a project that is not found", code, exitUnknown)
	testkit.Equal(t, "exceptions", strings.Count(drafted, "setting: forbidden"), 1)
}

func (n tenant) verdicts(t *rapid.T) string {
	_, stdout, _ := n.run("check", "--output=json")
	var found struct {
		Projects []struct {
			ID, Status                   string
			Violations, Unknown, Excused []struct{ Message string }
		}
	}
	testkit.Must(t, json.Unmarshal([]byte(stdout), &found))
	return fmt.Sprint(found)
}

func TestPruningChangesNoVerdictAndNoOtherLine(t *testing.T) {
	removed := 0
	rapid.Check(t, func(rt *rapid.T) {
		projects := make([]simulator.Project, rapid.IntRange(2, 5).Draw(rt, "projects"))
		draw := func(i int) simulator.Project {
			p := anyProject(rt, i, nil)
			p.Forbidden = i > 0 && rapid.IntRange(0, 4).Draw(rt, "forbidden") == 4
			return p
		}
		for i := range projects {
			projects[i] = draw(i)
		}
		n := newTenant(t, rapid.SampledFrom([]string{
			"# mine\ndiscovery: {scope: tenant}\n", "exceptions: # first\n\n# then\n" + atMost + "discovery:\n", `{"discovery": {"scope": "tenant"}}`,
		}).Draw(rt, "config"), projects...)
		defer n.stop()
		n.rewrite(farOff, "--excuse-forbidden")
		for i := range projects {
			switch p := draw(i); rapid.IntRange(0, 3).Draw(rt, "what happens") {
			case 1:
				n.api.Put(p)
			case 2:
				p.Roles = p.Roles[:rapid.IntRange(0, 9).Draw(rt, "roles listed")]
				n.api.Put(p)
			case 3:
				if i > 0 {
					n.api.Delete(p.ID)
				}
			}
		}
		before, verdicts := testkit.Read(t, n.config), n.verdicts(rt)
		_, said := n.rewrite("--prune")
		after := testkit.Read(t, n.config)
		if !strings.Contains(said, "probably another tenant") {
			testkit.Lacks(rt, said, "error:")
		}
		testkit.Equal(rt, "verdicts", n.verdicts(rt), verdicts)
		kept := slices.DeleteFunc(slices.Collect(strings.Lines(before)), func(line string) bool {
			return strings.Contains(line, "{project: ") && !strings.Contains(after, line)
		})
		testkit.Equal(rt, "the other lines", after, strings.Join(kept, ""))
		removed += strings.Count(before, "\n") - len(kept)
		_, _, stderr := n.run("check")
		testkit.Lacks(rt, stderr, "with draft --prune")
	})
	testkit.Equal(t, "some were removed", removed > 0, true)
}

// baseline is a tenant of eight projects that each have an exception.
func baseline(t *testing.T) (_ tenant, projects []simulator.Project) {
	t.Helper()
	for _, p := range simulator.NewProjects(8) {
		projects = append(projects, p.WithTick("Viewer", true))
	}
	n := newTenant(t, "discovery: {scope: tenant}\n"+atMost, projects...)
	n.rewrite(farOff)
	return n, projects
}

func TestADraftLeavesTheExceptionsOfAnotherTenantAlone(t *testing.T) {
	n, projects := baseline(t)
	before := testkit.Read(t, n.config)
	for _, p := range projects {
		n.api.Delete(p.ID)
	}
	n.api.Put(simulator.NewProject("new").WithTick("Viewer", true))
	const doubt = "8 of the 8 projects that exceptions name are not in this region's listing, so this is probably another tenant"
	for _, c := range []struct {
		args []string
		want int
	}{
		{args: []string{"--prune"}, want: exitUnknown},
		{args: []string{"--prune", farOff}, want: exitUnknown},
		{args: []string{farOff}, want: exitUnknown},
		{want: exitOK},
	} {
		code, said := n.rewrite(c.args...)
		testkit.Equal(t, fmt.Sprint("exit code with ", c.args), code, c.want)
		testkit.Equal(t, "config", testkit.Read(t, n.config), before)
		testkit.Contains(t, said, doubt, "check --codearts.region", "draft --prune-missing")
		testkit.Lacks(t, said, "which draft --prune removes")
	}
	_, _, said := n.run("check")
	testkit.Contains(t, said, doubt, projects[0].ID)
	testkit.Lacks(t, said, "with draft --prune")

	code, said := n.rewrite("--prune-missing", farOff)
	testkit.Equal(t, "exit code with --prune-missing", code, exitOK)
	testkit.Contains(t, said, "Added 1, removed 8 exceptions.")
	testkit.Lacks(t, said, "warning")
	n.wantCheck("after that", exitOK)
}

func TestPruningKeepsTheExceptionsOfManyMissingProjectsAndSaysHowToGoOn(t *testing.T) {
	n, projects := baseline(t)
	for _, p := range projects[:3] {
		n.api.Delete(p.ID)
	}
	n.api.Put(projects[3].WithTick("Viewer", false))
	code, said := n.rewrite("--prune")
	testkit.Equal(t, "exit code", code, exitOK)
	testkit.Contains(t, said, "warning: 3 of the 8 projects", "draft --prune-missing", "not in this region's listing:\n     3  ", "Added 0, removed 1 exception.")
	testkit.Equal(t, "warnings", strings.Count(said, "warning:"), 1)
	n.wantCheck("while they are kept", exitUnknown, "3 of the 7 projects", "draft --prune-missing")

	_, said = n.rewrite("--prune-missing")
	for _, p := range projects[:3] {
		testkit.Contains(t, said, "\n  - {project: "+p.ID)
	}
	n.wantCheck("once they are removed", exitOK)
}

func TestPruneMissingSaysWhenTheListingProvesNothing(t *testing.T) {
	text := "discovery: {scope: member}\n" + atMost + "exceptions: [{project: " + simulator.ID("gone") + ", role: Viewer, until: 2099-01-01, reason: x}]\n"
	n := newTenant(t, text, simulator.NewProject("shop"))
	_, said := n.rewrite("--prune-missing")
	testkit.Equal(t, "config", testkit.Read(t, n.config), text)
	testkit.Contains(t, said, "that needs scope: tenant")
}

func TestTheDemoProvesNoProjectGone(t *testing.T) {
	for _, count := range []int{1, 8} {
		text := "discovery: {scope: tenant}\n" + atMost + "exceptions:\n"
		for _, p := range simulator.NewProjects(count) {
			text += "- {project: " + p.ID + ", role: Viewer, until: 2099-01-01, reason: x}\n"
		}
		n := newTenant(t, text)
		for _, flag := range []string{"--prune", "--prune-missing"} {
			_, said := n.rewrite(flag, "--demo")
			testkit.Equal(t, "config after "+flag, testkit.Read(t, n.config), text)
			testkit.Contains(t, said, "leave out --demo")
			testkit.Equal(t, flag+" is refused as for another tenant", strings.Contains(said, "the config was left as it is"), count > 1)
		}
	}
}

func TestABaselineThatIsAllCorrectedIsPrunedInOneGo(t *testing.T) {
	n, projects := baseline(t)
	n.api.Put(simulator.NewProjects(8)...)
	n.api.Delete(projects[0].ID)
	n.api.Delete(projects[1].ID)
	code, said := n.rewrite("--prune")
	testkit.Equal(t, "exit code", code, exitOK)
	testkit.Equal(t, "the output ends with the counts", strings.HasSuffix(said, "\nAdded 0, removed 8 exceptions.\n"), true)
	testkit.Lacks(t, said, "deleted")
	n.wantCheck("after pruning", exitOK)
}

func TestOnlyALackOfPermissionIsExcusedAsForbidden(t *testing.T) {
	shop, blocked := simulator.NewProject("shop"), simulator.NewProject("blocked")
	for name, fault := range map[string]simulator.Fault{
		"a firewall's page":              simulator.Reply(403, "<title>Blocked</title>"),
		"an address that is not allowed": simulator.Error(403, "APIGW.0402"),
	} {
		n := newTenant(t, "discovery:\n"+atMost, shop, blocked)
		n.api.SetFaults(simulator.OnProject(blocked.ID, fault))
		code, said := n.rewrite(farOff, "--excuse-forbidden")
		testkit.Equal(t, "exit code with "+name, code, exitUnknown)
		testkit.Lacks(t, testkit.Read(t, n.config), "exceptions")
		testkit.Lacks(t, said, "--excuse-forbidden")
	}
}

func TestForbiddenProjectsAreOneListWhateverTheirCode(t *testing.T) {
	first, second := simulator.NewProject("first"), simulator.NewProject("second")
	first.Forbidden = true
	n := newTenant(t, "discovery: {scope: tenant}\n", simulator.NewProject("shop"), first, second)
	n.api.SetFaults(simulator.OnProject(second.ID, simulator.Error(403, "CH.004403")))
	_, _, said := n.run("draft")
	testkit.Contains(t, strings.Join(strings.Fields(said), " "), "2 first, second Fix:", "whose credential the exporter has", "in a role that is not synced")
}

// unlist has the next listings leave a project out, and gives its reads a fault, which may be nil.
func (n tenant) unlist(id string, listed []simulator.Project, fault simulator.Fault) {
	others := simulator.New(slices.DeleteFunc(slices.Clone(listed), func(p simulator.Project) bool { return p.ID == id })...)
	n.api.SetFaults(func(call simulator.Call) simulator.Fault {
		if call.Operation == simulator.ListProjects {
			return func(w http.ResponseWriter, r *http.Request, _ http.HandlerFunc) { others.ServeHTTP(w, r) }
		}
		return simulator.OnProject(id, fault)(call)
	})
}

func TestAProjectThatIsNotListedIsReadBeforeItIsTakenForDeleted(t *testing.T) {
	for name, c := range map[string]struct {
		fault     simulator.Fault
		wantCause string // empty if its exception is removed
	}{
		"it can be read":           {wantCause: "since they can still be read"},
		"not found":                {fault: simulator.Error(404, "CH.004404")},
		"no permission":            {fault: simulator.Error(401, "CH.080401")},
		"no permission, as a 403":  {fault: simulator.Error(403, "CH.004403")},
		"a bad request":            {fault: simulator.Error(400, "CH.010001"), wantCause: "a read failed (bad_request)"},
		"a gateway with no route":  {fault: simulator.Error(404, "APIGW.0101"), wantCause: "a read failed (not_found)"},
		"a proxy's 404":            {fault: simulator.Reply(404, "<title>Not found</title>"), wantCause: "a read failed (not_found)"},
		"a firewall's page":        {fault: simulator.Reply(403, "<title>Blocked</title>"), wantCause: "a read failed (forbidden)"},
		"an address that's barred": {fault: simulator.Error(403, "APIGW.0402"), wantCause: "This IP address is not allowed"},
	} {
		for _, flag := range []string{"--prune", "--prune-missing"} {
			t.Run(name+" "+flag, func(t *testing.T) {
				n, projects := baseline(t)
				unlisted := projects[3].ID
				n.unlist(unlisted, projects, c.fault)
				code, said := n.rewrite(flag)
				testkit.Equal(t, "exit code", code, exitOK)
				isKept := c.wantCause != ""
				testkit.Equal(t, "is kept", strings.Contains(testkit.Read(t, n.config), unlisted), isKept)
				testkit.Lacks(t, said, "draft --prune removes")
				if isKept {
					testkit.Contains(t, said, c.wantCause, unlisted+" (Viewer)", "Fix: ", "removed 0 exceptions")
				}
			})
		}
	}
}

func TestAProjectThatIsNotListedIsReadOnlyForPruning(t *testing.T) {
	for command, want := range map[string]int{"check": 7, "draft": 7, "draft --prune": 8} {
		n, projects := baseline(t)
		n.api.Delete(projects[0].ID)
		before := n.api.Stats().Calls[simulator.MemberSetting]
		n.run(strings.Fields(command)...)
		testkit.Equal(t, "reads of "+command, n.api.Stats().Calls[simulator.MemberSetting]-before, want)
	}
}
