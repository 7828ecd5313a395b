package cli

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kingpin/v2"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestMain(m *testing.M) {
	testkit.Isolate()
	m.Run()
}

func runCommand(t *testing.T, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errs testkit.Buffer
	code = run(t.Context(), args, &out, &errs)
	return code, out.String(), errs.String()
}

func parseArgs(t *testing.T, args []string) *flags {
	t.Helper()
	f := new(flags)
	testkit.Must(t, f.parse(f.application(), args))
	return f
}

func TestWrongUsageExitsWith2(t *testing.T) {
	for want, args := range map[string][]string{
		"unknown long flag":                    {"--nope"},
		"no project to watch":                  {},
		"--codearts.max-concurrency":           {"--demo", "--codearts.max-concurrency=0"},
		"--codearts.rate-limit":                {"--demo", "--codearts.rate-limit=NaN"},
		"--config.reload-interval":             {"--demo", "--config.reload-interval=-1s"},
		"--start.retry-interval must":          {"--demo", "--start.retry-interval=-1s"},
		"--scrape.timeout must":                {"--demo", "--scrape.timeout=0s"},
		"--scrape.timeout-offset":              {"--demo", "--scrape.timeout-offset=-1s"},
		`--scrape.timeout: time: missing unit`: {"--demo", "--scrape.timeout=10"},
		"--codearts.max-concurrency: ":         {"--demo", "--codearts.max-concurrency", "many"},
		"--output: enum value must be one of":  {"check", "--demo", "--output=xml"},
		`--web.probe-only: "maybe" is neither`: {"--demo", "--web.probe-only=maybe"},
		"--web.config.file":                    {"--demo", "--web.config.file=absent.yml"},
		"--config.file has no value":           {"--demo", "--config.check", "--config.file"},
		"--codearts.region has no value":       {"--demo", "--codearts.region", "--config.check"},
		"--prune needs --config.file":          {"draft", "--prune", "--demo"},
		"--prune-missing needs --config.file":  {"draft", "--prune-missing", "--demo"},
		"line 1: unknown key":                  {"--config.check", "--config.file", testkit.File(t, "config.yml", "nope: 1")},
	} {
		code, stdout, stderr := runCommand(t, args...)
		testkit.Equal(t, want+": exit code", code, exitUnknown)
		testkit.Equal(t, want+": output", stdout, "")
		testkit.Contains(t, stderr, want)
	}
}

func TestSwitchesTakeAValue(t *testing.T) {
	for args, want := range map[string]bool{
		"--strict --web.probe-only": true, "--strict=true --web.probe-only=TRUE": true, "--strict 1 --no-web.probe-only=false": true,
		"--strict=false --web.probe-only=off": false, "--strict false --no-web.probe-only": false, "--help=false --version=false": false,
		"@" + testkit.File(t, "flags", "--strict=true\n--web.probe-only=true\n"): true,
	} {
		var f flags
		testkit.Must(t, f.parse(f.application(), strings.Fields("check "+args)))
		testkit.Equal(t, "--strict after "+args, f.strict, want)
		testkit.Equal(t, "--web.probe-only after "+args, f.server.ProbeOnly, want)
	}
}

func TestALoneDashMeansWhatItDoesAfterAnEqualsSign(t *testing.T) {
	outcome := func(command, name string, args ...string) string {
		var f flags
		app := f.application()
		if err := f.parse(app, append([]string{command}, args...)); err != nil {
			return err.Error()
		}
		flag := cmp.Or(app.GetFlag(name), app.GetCommand(command).GetFlag(name))
		return flag.Model().Value.String()
	}
	model := new(flags).application().Model()
	for _, command := range model.Commands {
		for _, flag := range slices.Concat(model.Flags, command.Flags) {
			if flag.IsBoolFlag() {
				continue
			}
			spelt := "--" + flag.Name
			testkit.Equal(t, command.Name+" "+spelt+" -", outcome(command.Name, flag.Name, spelt, "-"), outcome(command.Name, flag.Name, spelt+"=-"))
		}
	}
	testkit.Equal(t, "the output file", outcome(commandCheck, "output-file", "--output-file", "-", "--strict"), "-")
}

func TestALoneDashForAnInputPointsToStandardInput(t *testing.T) {
	for _, flag := range []string{"--config.file", "--codearts.ca-file", "--auth.token-file", "--auth.credentials-file"} {
		code, _, stderr := runCommand(t, "check", "--codearts.project="+simulator.ID("shop"), "--codearts.endpoint=http://127.0.0.1:1", flag, "-")
		testkit.Equal(t, "exit code with "+flag, code, exitUnknown)
		testkit.Contains(t, stderr, flag+": ", "write /dev/stdin")
	}
}

func TestConfigCheckNeedsNoCredentialOrRegion(t *testing.T) {
	t.Setenv("CODEARTS_PROJECTS", simulator.ID("a")+","+simulator.ID("b"))
	code, stdout, _ := runCommand(t, "--config.check", "--config.file", testkit.File(t, "config.yml", "projects: ["+simulator.ID("c")+"]"))
	testkit.Equal(t, "exit code", code, exitOK)
	testkit.Contains(t, stdout, "valid", "listed: 3")
}

func TestEveryFlagIsDocumented(t *testing.T) {
	manual := testkit.Read(t, "../../docs/configuration.md")
	for _, flag := range new(flags).application().Model().Flags {
		if !flag.Hidden && flag.Name != "help" {
			testkit.Contains(t, manual, "`--"+flag.Name+"`", flag.Envar)
		}
	}
}

func TestConfigCheckWarns(t *testing.T) {
	config := testkit.File(t, "config.yml", "discovery:\npolicies: {baseline: {all_roles: no}}")
	for want, command := range map[int][]string{exitOK: nil, exitUnknown: {"check", "--strict"}} {
		code, _, stderr := runCommand(t, append(command, "--config.check", "--config.file", config)...)
		testkit.Equal(t, "exit code", code, want)
		testkit.Contains(t, stderr, `warning: line 2: the policy "baseline" applies to no project`)
	}
}

func TestConfigCheckRefusesFlagsThatCannotStart(t *testing.T) {
	config := testkit.File(t, "config.yml", "discovery:")
	for want, args := range map[string][]string{
		"--codearts.endpoint: not a web address": {"--codearts.endpoint=ftp://127.0.0.1"},
		"--auth.iam-endpoint: the address has":   {"--auth.iam-endpoint=https://127.0.0.1?a"},
		"unknown region":                         {"--codearts.region=mars-1"},
		"set --codearts.projects-endpoint":       {`--codearts.region="cn-south-2"`},
		"set --auth.iam-endpoint":                {"--codearts.endpoint=127.0.0.1", "--codearts.projects-endpoint=127.0.0.1", "--codearts.region=mars-1", "--auth.iam-password-file=a", "--auth.iam-user=a", "--auth.iam-domain=a"},
		"needs --codearts.region":                {"--auth.iam-endpoint=127.0.0.1", "--auth.iam-password-file=a", "--auth.iam-user=a", "--auth.iam-domain=a"},
		"needs all of":                           {"--auth.iam-user=a"},
		"more than one kind":                     {"--auth.token-file=a", "--auth.credentials-file=a"},
		"--web.telemetry-path must":              {"--web.telemetry-path=/status"},
	} {
		code, _, stderr := runCommand(t, append(args, "--config.check", "--config.file", config)...)
		testkit.Equal(t, "exit code", code, exitUnknown)
		testkit.Contains(t, stderr, want)
	}
}

func TestALeadingTildeIsTheHomeFolderInEveryFlagThatNamesAFile(t *testing.T) {
	home := filepath.Dir(testkit.File(t, "flags", "--strict"))
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	for given, want := range map[string]string{"~/a": home + "/a", "~other/a": "~other/a", "./~/a": "./~/a"} {
		var f flags
		app := f.application()
		namesNoFile := func(flag *kingpin.FlagModel) bool { return !strings.HasSuffix(flag.Name, "file") }
		fileFlags := slices.DeleteFunc(slices.Concat(app.Model().Flags, app.GetCommand("check").Model().Flags), namesNoFile)
		args := []string{"check", "@~/flags"}
		for _, flag := range fileFlags {
			args = append(args, "--"+flag.Name+"="+given)
		}
		testkit.Must(t, f.parse(app, args))
		testkit.Equal(t, "flags that name a file", len(fileFlags), 7)
		testkit.Equal(t, "the flag in @~/flags", f.strict, true)
		for _, flag := range fileFlags {
			testkit.Equal(t, flag.Name, flag.Value.String(), want)
		}
	}
}
