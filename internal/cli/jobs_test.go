package cli

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// This file has jobs that users run unattended, and that a release has let pass. A guard that turns one red breaks a promise.

// job is a command line, and the files in its folder before its first run.
type job struct {
	command string
	files   map[string]string
	// wantInOutput is in out, the file that the job writes, after each run.
	wantInOutput string
}

// exceptionsFor lets each project sync its viewers.
func exceptionsFor(names ...string) string {
	text := "exceptions:\n"
	for _, name := range names {
		text += fmt.Sprintf("  - {project: %s, role: Viewer, until: 2099-01-01, reason: x}\n", simulator.ID(name))
	}
	return text
}

func harmlessJobs() map[string]job {
	const (
		audit     = "discovery: {scope: tenant}\n" + atMost
		inPlace   = "draft --config.file=out --output-file=out "
		newExcuse = "} # new\n"
		cutReport = "{\n\"generated_at\": \"2026\",\n\"simulated\": false,\n\"projects\": [\n{\n\"exception\": {\n"
	)
	shop := simulator.ID("shop")
	checkShop := "check --codearts.project=" + shop + " --output-file=out --output="
	twoDeleted := map[string]string{"out": audit + exceptionsFor("old", "deleted-1", "deleted-2")}
	allDeleted := map[string]string{"out": audit + exceptionsFor("deleted-1", "deleted-2")}
	endsInABlock := audit + "exceptions:\n- project: " + simulator.ID("old") + "\n  role: Viewer\n  until: 2099-01-01\n  reason: >\n    audit"
	withoutWhile := atMost + "projects: [{id: " + dormant().ID + ", name: dormant}]\n" +
		"exceptions: [{project: " + dormant().ID + ", setting: all_roles, until: 2099-01-01, reason: x}]"
	return map[string]job{
		"draft, with two of three excepted projects deleted": {command: inPlace, files: twoDeleted, wantInOutput: twoDeleted["out"]},
		"draft --until, with those deleted":                  {command: inPlace + farOff, files: twoDeleted, wantInOutput: newExcuse},
		"draft --prune, with those deleted":                  {command: inPlace + "--prune", files: twoDeleted, wantInOutput: twoDeleted["out"]},
		"draft --prune-missing, with those deleted":          {command: inPlace + "--prune-missing", files: twoDeleted, wantInOutput: audit + exceptionsFor("old")},
		"draft, with all excepted projects deleted":          {command: inPlace, files: allDeleted, wantInOutput: allDeleted["out"]},
		"draft --prune-missing --until, with all deleted":    {command: inPlace + "--prune-missing " + farOff, files: allDeleted, wantInOutput: newExcuse},
		"draft --until, on a file that ends in a block":      {command: inPlace + farOff, files: map[string]string{"out": endsInABlock}, wantInOutput: newExcuse},

		"a nightly draft with no config": {command: "draft --codearts.project=" + shop + " --output-file=out", wantInOutput: "Drafted on"},
		"a nightly draft of the demo":    {command: "draft --demo --config.file=in --output-file=out", files: map[string]string{"in": "discovery:"}, wantInOutput: "Drafted on"},
		"a draft over another config": {
			command: "draft --prune --config.file=in --output-file=out", files: map[string]string{"in": audit, "out": atMost}, wantInOutput: audit,
		},
		"a draft from a copy of its output": {
			command: "draft --config.file=out.bak --output-file=out", files: map[string]string{"out.bak": "discovery:", "out": "discovery:"}, wantInOutput: "Drafted on",
		},

		"a draft into an empty config":               {command: inPlace + "--codearts.project=" + shop, files: map[string]string{"out": ""}, wantInOutput: "Drafted on"},
		"a check with a config that lists nothing":   {command: checkShop + "table --config.file=in", files: map[string]string{"in": "projects: []"}, wantInOutput: shop},
		"a check with the null device as its config": {command: checkShop + "table --config.file=" + os.DevNull, wantInOutput: shop},

		"a report over an empty object":  {command: checkShop + "json", files: map[string]string{"out": "{}"}, wantInOutput: shop},
		"a report over an empty list":    {command: checkShop + "json", files: map[string]string{"out": `{"projects": []}`}, wantInOutput: shop},
		"a report over one that is cut":  {command: checkShop + "json", files: map[string]string{"out": cutReport}, wantInOutput: shop},
		"a table over the last one":      {command: checkShop + "table", wantInOutput: shop},
		"a CSV file over the last one":   {command: checkShop + "csv", wantInOutput: shop},
		"the metrics over the last ones": {command: checkShop + "prometheus", wantInOutput: shop},
		"a strict check with a wildcard that matches only what it means": {
			command: "check --strict --config.file=in --output-file=out", files: map[string]string{"in": "discovery: {exclude: ['old*', 'new*', 'dormant*']}\n" + atMost}, wantInOutput: shop,
		},
		"a strict check with an all_roles exception that has no while": {
			command: "check --strict --config.file=in --output-file=out", files: map[string]string{"in": withoutWhile}, wantInOutput: "dormant",
		},
		"flags from files within files": {
			command: "@outer", files: map[string]string{"outer": "check\n@inner", "inner": "--output-file=out\n--codearts.project=" + shop}, wantInOutput: shop,
		},
	}
}

func TestAHarmlessJobPassesEachTimeThatItRuns(t *testing.T) {
	endpoint, _ := listen(t, simulator.New(
		simulator.NewProject("shop"),
		dormant(),
		simulator.NewProject("old").WithTick("Viewer", true),
		simulator.NewProject("new").WithTick("Viewer", true),
	))
	connection := " --codearts.rate-limit=0 --codearts.endpoint=" + endpoint + " --codearts.projects-endpoint=" + endpoint
	for name, j := range harmlessJobs() {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for file, content := range j.files {
				testkit.Write(t, file, content)
			}
			for _, run := range []string{"first", "second"} {
				code, _, stderr := runCommand(t, strings.Fields(j.command+connection)...)
				testkit.Equal(t, "exit code of the "+run+" run, after "+stderr, code, exitOK)
				testkit.Contains(t, testkit.Read(t, "out"), j.wantInOutput)
			}
		})
	}
}
