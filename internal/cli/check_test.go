package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/report"
	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// listen serves api until stop is called or the test ends, and sets a token that it accepts.
func listen(t *testing.T, api *simulator.Server) (endpoint string, stop func()) {
	t.Helper()
	endpoint, stop, err := api.Listen(t.Context())
	testkit.Must(t, err)
	t.Cleanup(stop)
	t.Setenv("CODEARTS_TOKEN", simulator.Token)
	return endpoint, stop
}

// checkArgs returns the arguments that check config against api.
func checkArgs(t *testing.T, api *simulator.Server, config string) []string {
	t.Helper()
	endpoint, _ := listen(t, api)
	return []string{"check", "--codearts.endpoint", endpoint, "--config.file", testkit.File(t, "config.yml", config)}
}

func TestCheckExitCodes(t *testing.T) {
	good, open := simulator.NewProject("good"), simulator.NewProject("open").WithTick("Viewer", true)
	for want, ids := range [][]string{exitOK: {good.ID}, exitFailure: {good.ID, open.ID}, exitUnknown: {open.ID, simulator.ID("absent")}} {
		args := checkArgs(t, simulator.New(good, open), "policies: {default: {roles: {Viewer: off, Testr: off}}}\nprojects: ["+strings.Join(ids, ",")+"]")
		for _, format := range []string{"table", "json", "csv", "prometheus"} {
			code, stdout, stderr := runCommand(t, append(args, "--output", format)...)
			testkit.Equal(t, "exit code with "+format, code, want)
			testkit.Contains(t, stdout, ids...)
			testkit.Contains(t, stderr, "warning: policy", `did you mean "Tester"?`)
			testkit.Lacks(t, stdout, "level=")
			testkit.Lacks(t, stdout+stderr, "\x1b", "Read 0 of", simulator.Marker)
		}
	}
}

func TestCheckOfTheDemo(t *testing.T) {
	_, stdout, _ := runCommand(t, "check", "--demo", "--output=json")
	var decoded struct {
		Simulated bool
		Summary   struct{ Violation, Unreadable int }
	}
	testkit.Must(t, json.Unmarshal([]byte(stdout), &decoded))
	testkit.Equal(t, "simulated", decoded.Simulated, true)
	testkit.Equal(t, "in violation", decoded.Summary.Violation, 3)
	testkit.Equal(t, "unreadable", decoded.Summary.Unreadable, 1)

	_, stdout, _ = runCommand(t, "check", "--demo", "--output=prometheus")
	problems, err := promlint.New(strings.NewReader(stdout)).Lint()
	testkit.Must(t, err)
	testkit.Equal(t, "lint problems", len(problems), 0)
	testkit.Contains(t, stdout, "codearts_repo_policy_violation{")
	testkit.Lacks(t, stdout, "\ngo_", "\nprocess_")
}

func TestAnInterruptedCheckPrintsNoResult(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	api := simulator.New()
	api.SetFaults(func(simulator.Call) simulator.Fault {
		interrupt()
		return simulator.Hang
	})
	var stdout, stderr testkit.Buffer
	testkit.Equal(t, "exit code", run(ctx, checkArgs(t, api, "projects: ["+simulator.ID("a")+"]"), &stdout, &stderr), exitUnknown)
	testkit.Equal(t, "output", stdout.String(), "")
	testkit.Contains(t, stderr.String(), "interrupted")
}

func TestTheProgressLineGivesWayAndIsErased(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var output testkit.Buffer
		line := &progressLine{output: &output}
		stop := line.start(func() (int, int) { return 1, 2 })
		<-time.After(150 * time.Millisecond)
		_, err := line.Write([]byte("log\n"))
		testkit.Must(t, err)
		<-time.After(100 * time.Millisecond)
		stop()
		drawnAndErased := "\r\rRead 1 of 2 projects\r                    \r"
		testkit.Equal(t, "output", output.String(), drawnAndErased+"log\n"+drawnAndErased)
	})
}

func TestCheckWithDiscovery(t *testing.T) {
	api := simulator.New(simulator.NewProjects(2)...)
	withDiscovery := func(config string) (int, string, string) {
		args := checkArgs(t, api, config)
		return runCommand(t, append(args, "--codearts.projects-endpoint", args[2])...)
	}
	code, stdout, _ := withDiscovery("discovery:")
	testkit.Equal(t, "exit code", code, exitOK)
	testkit.Contains(t, stdout, "project-00000", "project-00001")

	code, _, stderr := withDiscovery("discovery: {include: [typo]}")
	testkit.Equal(t, "exit code with nothing selected", code, exitUnknown)
	testkit.Contains(t, stderr, "selected no project")

	api.SetFaults(simulator.OnOperation(simulator.ListProjects, simulator.Error(403, "APIGW.0302")))
	code, stdout, stderr = withDiscovery("discovery:\nprojects: [" + simulator.ID("project-00000") + "]")
	testkit.Equal(t, "exit code with a failed listing", code, exitUnknown)
	testkit.Contains(t, stdout, simulator.ID("project-00000"), "projects may be missing")
	testkit.Contains(t, stderr, "discovery failed (forbidden)", "projectmanConfig:project:list")
}

func TestAPatternThatTakesTheWrongProjectOutOfTheAuditFailsAStrictCheck(t *testing.T) {
	projects := []simulator.Project{simulator.NewProject("shop"), simulator.NewProject("test-shop"), simulator.NewProject("latest-billing")}
	newTenant(t, "discovery: {exclude: ['test-*']}\n"+atMost, projects...).wantCheck("with a wildcard", exitUnknown, `write "^test-"`)
	newTenant(t, "discovery:\nassign: [{name: '^test-|', policy: none}]\n"+atMost, projects...).wantCheck("with a stray bar", exitUnknown, "stray |")
	newTenant(t, "discovery:\nassign: [{name: '^(test|demo)*', policy: none}]\n"+atMost, projects...).wantCheck("with a stray star", exitUnknown, "remove that *")
	newTenant(t, "discovery: {exclude: ['test-{0,}']}\n"+atMost, projects...).wantCheck("with a wildcard's plain spelling", exitOK, "not checked: latest-billing, test-shop\n")
	newTenant(t, "discovery: {exclude: [test]}\n"+atMost, projects...).wantCheck("with a plain word", exitOK, "not checked: latest-billing, test-shop\n")
}

func TestARoleThatIsNotInheritedIsNamedOnceAndFailsNoStrictCheck(t *testing.T) {
	n := newTenant(t, "discovery:\nassign: [{name: pay, policy: payments}]\npolicies:\n"+
		"  default: &base {all_roles: false, roles: {Viewer: false}}\n  payments: {<<: *base, roles: {Tester: false}}\n",
		simulator.NewProject("payroll").WithTick("Viewer", true))
	for _, command := range []string{"check --strict", "check --strict --output=json", "check --strict --config.check", "--config.check"} {
		code, _, stderr := n.run(strings.Fields(command)...)
		testkit.Equal(t, "exit code of "+command, code, exitOK)
		testkit.Equal(t, "notes of "+command, strings.Count(stderr, `"payments" does not inherit "Viewer"`), 1)
		testkit.Equal(t, "lines about it from "+command, strings.Count(stderr, "inherit"), 1)
	}
}

func TestNothingPassesUnchecked(t *testing.T) {
	a, b := simulator.NewProject("a"), simulator.NewProject("b")
	const met, other = "{default: {sync_enabled: on}}", "{baseline: {sync_enabled: on}}"
	for name, c := range map[string]struct {
		policies, a, b string
		code, strict   int
		said           string
	}{
		"all checked":     {met, "", "", exitOK, exitOK, ""},
		"one exempt":      {met, "none", "", exitOK, exitOK, ""},
		"all exempt":      {met, "none", "none", exitOK, exitOK, ""},
		"no policies":     {"{}", "", "", exitOK, exitUnknown, "projects with no policy: 2"},
		"an unused one":   {other, "", "", exitUnknown, exitUnknown, "applies to no project"},
		"an empty one":    {"{default: }", "", "", exitUnknown, exitUnknown, "checks nothing"},
		"exempt, and not": {other, "none", "", exitUnknown, exitUnknown, "no project was checked"},
		"one forgotten":   {other, "baseline", "", exitOK, exitUnknown, "projects with no policy: 1"},
		"a typo":          {"{default: {all_roles: off, roles: {Veiwer: off}}}", "", "", exitOK, exitUnknown, "there are warnings"},
		"a violation":     {"{default: {all_roles: on}}", "", "", exitFailure, exitFailure, ""},
	} {
		args := checkArgs(t, simulator.New(a, b), fmt.Sprintf("policies: %s\nprojects: [{id: %s, policy: %q}, {id: %s, policy: %q}]", c.policies, a.ID, c.a, b.ID, c.b))
		code, _, _ := runCommand(t, args...)
		testkit.Equal(t, name, code, c.code)
		code, _, stderr := runCommand(t, append(args, "--strict")...)
		testkit.Equal(t, name+", strict", code, c.strict)
		testkit.Contains(t, stderr, c.said)
	}
}

func TestTheOutputFileIsReplacedWheneverThereIsAReport(t *testing.T) {
	path := testkit.File(t, "audit.prom", "old")
	for _, format := range []string{"table", "json", "csv", "prometheus"} {
		testkit.Write(t, path, "old")
		code, stdout, stderr := runCommand(t, "check", "--demo", "--output", format, "--output-file", path)
		testkit.Contains(t, stderr, `("storefront"): Role Viewer is on`, `("hr-portal"): forbidden`, "In violation: 3.")
		testkit.Equal(t, "exit code", code, exitUnknown)
		testkit.Equal(t, "output", stdout, "")
		testkit.Contains(t, testkit.Read(t, path), "storefront")
	}
	files, err := os.ReadDir(filepath.Dir(path))
	testkit.Must(t, err)
	testkit.Equal(t, "files", len(files), 1)

	runCommand(t, "check", "--demo", "--config.file=absent.yml", "--output-file", path)
	testkit.Contains(t, testkit.Read(t, path), "storefront")
	for target, want := range map[string]string{filepath.Dir(path): "not a regular file", filepath.Join(path+".d", "a"): "check that the folder exists"} {
		_, _, stderr := runCommand(t, "check", "--demo", "--output-file", target)
		testkit.Contains(t, stderr, "--output-file", want)
	}
}

func TestEachCauseOfAnExitCode(t *testing.T) {
	failure := &client.Error{Reason: client.ReasonTimeout}
	warnings := []config.Warning{config.UnknownRole.Warning("typo")}
	for name, c := range map[string]struct {
		found            report.Report
		want, wantStrict int
	}{
		"all comply":                       {found: report.Report{Summary: report.Summary{Compliant: 1}}, want: exitOK, wantStrict: exitOK},
		"a violation":                      {found: report.Report{Summary: report.Summary{Violating: 1}}, want: exitFailure, wantStrict: exitFailure},
		"a failed listing":                 {found: report.Report{DiscoveryError: failure}, want: exitUnknown, wantStrict: exitUnknown},
		"an unreadable project":            {found: report.Report{Summary: report.Summary{Unreadable: 2, UnreadableExcused: 1}}, want: exitUnknown, wantStrict: exitUnknown},
		"an excused unreadable project":    {found: report.Report{Summary: report.Summary{Unreadable: 1, UnreadableExcused: 1}}, want: exitOK, wantStrict: exitOK},
		"an incomplete project":            {found: report.Report{Summary: report.Summary{Incomplete: 1}}, want: exitUnknown, wantStrict: exitUnknown},
		"an incomplete one and a violator": {found: report.Report{Summary: report.Summary{Incomplete: 1, Violating: 1}}, want: exitUnknown, wantStrict: exitUnknown},
		"nothing checked":                  {found: report.Report{CheckedNothing: true}, want: exitUnknown, wantStrict: exitUnknown},
		"a project with no policy":         {found: report.Report{Unchecked: 1}, want: exitOK, wantStrict: exitUnknown},
		"a warning":                        {found: report.Report{Warnings: warnings}, want: exitOK, wantStrict: exitUnknown},
		"a warning and a violator":         {found: report.Report{Warnings: warnings, Summary: report.Summary{Violating: 1}}, want: exitFailure, wantStrict: exitUnknown},
	} {
		testkit.Equal(t, "exit code for "+name, exitCode(&c.found, false, io.Discard), c.want)
		testkit.Equal(t, "exit code with --strict for "+name, exitCode(&c.found, true, io.Discard), c.wantStrict)
	}
}

func TestAnIncompleteProjectDoesNotPassTheCheck(t *testing.T) {
	roleless := simulator.NewProject("roleless")
	roleless.Roles = nil
	newTenant(t, "discovery:\n"+atMost, simulator.NewProject("shop"), roleless).wantCheck("beside a compliant one", exitUnknown, "Compliant: 1. Incomplete: 1.")
}

func TestAnEmptiedConfigIsNoCleanAudit(t *testing.T) {
	open := simulator.NewProject("open").WithTick("Viewer", true)
	t.Setenv("CODEARTS_PROJECTS", open.ID)
	n := newTenant(t, "", open)
	for _, command := range []string{"serve", "check", "--config.check", "check --config.check"} {
		code, stderr := runStopped(t, append(strings.Fields(command), n.flags...)...)
		testkit.Equal(t, "exit code of "+command, code, exitUnknown)
		testkit.Contains(t, stderr, "the file is empty", "leave out --config.file")
	}
	_, stderr := runStopped(t, append(n.flags, retryFlag)...)
	testkit.Contains(t, stderr, "will try again", "the file is empty")
}
