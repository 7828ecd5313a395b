package cli

import (
	"os"
	"slices"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestAFlagInAnotherSpellingIsRefusedWithTheRightOne(t *testing.T) {
	for arg, want := range map[string]string{
		"-config.file=config.yml":       "--config.file=VALUE",
		"-config.file":                  "--config.file=VALUE",
		"–config.file=config.yml":       "--config.file=VALUE",
		"—config.file=config.yml":       "--config.file=VALUE",
		"−−config.file=config.yml":      "--config.file=VALUE",
		"－－config.file＝config.yml":      "--config.file=VALUE",
		"config.file=config.yml":        "--config.file=VALUE",
		"--config.file config.yml":      "--config.file=VALUE",
		"--config.file\u00a0config.yml": "--config.file=VALUE",
		"--config.file: config.yml":     "--config.file=VALUE",
		" --config.file=config.yml":     "--config.file=VALUE",
		`"--config.file=config.yml"`:    "--config.file=VALUE",
		"--Config-File=config.yml":      "--config.file=VALUE",
		"--web.listen‑address=:1":       "--web.listen-address=VALUE",
		"-demo":                         "--demo",
		"-no-demo":                      "--no-demo",
		"--demo false":                  "--demo=VALUE",
		"--demo --web.probe-only":       "--demo",
	} {
		for _, before := range [][]string{nil, {"check"}, {"--log.level", "warn", "--web.probe-only"}} {
			code, stderr := runStopped(t, append(before, arg)...)
			testkit.Equal(t, "exit code of "+arg, code, exitUnknown)
			testkit.Contains(t, stderr, "is not a flag: write "+want+", ")
		}
	}
}

func TestOnlyARefusedArgumentGetsASpelling(t *testing.T) {
	for args, want := range map[string]string{
		"--auth.iam-user demo --nope":                 "unknown long flag '--nope'",
		"--nope -demo":                                "unknown long flag '--nope'",
		"--config=config.yml":                         "unknown long flag '--config'",
		"--strict":                                    "unknown long flag '--strict'",
		"--no-config.file=config.yml":                 "unknown long flag '--no-config.file'",
		"--auth.token-file=" + os.DevNull + " --nope": "unknown long flag '--nope'",
		"--auth.token-file=absent --demo --nope":      "unknown long flag '--nope'",
		"--auth.iam-user=a chek":                      "argument 2 is no command",
	} {
		_, stderr := runStopped(t, strings.Fields(args)...)
		testkit.Contains(t, stderr, want)
		testkit.Lacks(t, stderr, "is not a flag")
	}
}

// secretsForPaths are what a variable of the wrong type holds. No message has the letters QZJX.
var secretsForPaths = []string{
	"/x7QpQZJX", "QZJX.2026.key", "/a @QZJX", "a.key --QZJX", "a -QZJX", "a --qzjx",
	"QZJX", "@QZJX", "QZJX QZJX", strings.Repeat("QZJX/+", 2000), "[basic]\nsk=QZJX\nak=QZJX", "Access Key Id,Secret Access Key\nQZJX,QZJX",
}

// withoutCredential starts an exporter that needs only that.
func withoutCredential() []string {
	return []string{"--codearts.project=" + simulator.ID("shop"), "--codearts.endpoint=http://127.0.0.1:1"}
}

func TestASecretInPlaceOfAFlagsPathIsNotShown(t *testing.T) {
	for flag, companions := range map[string][]string{
		"--auth.token-file":        nil,
		"--auth.credentials-file":  nil,
		"--auth.iam-password-file": {"--auth.iam-user=a", "--auth.iam-domain=a", "--auth.iam-endpoint=127.0.0.1:1", "--codearts.region=cn-north-4"},
		"--web.config.file":        nil,
	} {
		for _, secret := range secretsForPaths {
			quoted := [][]string{{flag + "=" + secret}, {flag, secret}, {retryFlag, flag + "=" + secret}}
			splitByTheShell := [][]string{strings.Fields(flag + "=" + secret), strings.Fields(flag + " " + secret)}
			for _, args := range slices.Concat(quoted, splitByTheShell) {
				_, stderr := runStopped(t, slices.Concat(withoutCredential(), companions, args)...)
				testkit.Contains(t, stderr, flag+": ", "takes a path")
				testkit.Lacks(t, strings.ToUpper(stderr), "QZJX")
			}
			for _, misspelt := range []string{flag + " " + secret, "–" + flag[2:] + "=" + secret} {
				_, stderr := runStopped(t, misspelt)
				testkit.Contains(t, stderr, "write "+flag+"=VALUE")
				testkit.Lacks(t, stderr, "QZJX")
			}
		}
	}
}

func TestASecretInPlaceOfAVariablesPathIsNotShown(t *testing.T) {
	// The second wins over the first, once it has its companion.
	for _, variable := range []string{"HUAWEICLOUD_SDK_CREDENTIALS_FILE", "HC_CONTAINER_AUTHORIZATION_TOKEN_FILE"} {
		for _, secret := range secretsForPaths {
			t.Setenv(variable, secret)
			code, stderr := runStopped(t, withoutCredential()...)
			testkit.Equal(t, "exit code", code, exitUnknown)
			testkit.Contains(t, stderr, variable+": ", "takes a path")
			testkit.Lacks(t, stderr, "QZJX")
		}
		t.Setenv("HC_CONTAINER_CREDENTIALS_FULL_URI", "http://127.0.0.1:1")
	}
}

func TestAStrayArgumentIsNamedByItsPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Write(t, "token", "# renewed daily\n\nMIIQZJX\n")
	testkit.Write(t, "password", "@QZJX\n")
	testkit.Write(t, "flags", "--demo\n--password QZJX\n")
	const commands = " is no command and no flag (it is not shown, since it could be a secret). The commands are serve, check and draft."
	for args, want := range map[string]string{
		"check HUAWEICLOUD_SDK_SK=QZJX": "argument 2" + commands,
		"--log.level warn QZJX":         "argument 3" + commands,
		"help QZJX":                     "argument 2" + commands,
		"-QZJX":                         "argument 1" + commands,
		"--auth.token-fileQZJX":         "argument 1" + commands,
		"check @token":                  "line 3 of token" + commands,
		"@flags":                        "line 2 of flags" + commands,
		"@password":                     "line 1 of password starts with @",
		"--password @QZJX":              "unknown long flag '--password'",
		"--password=QZJX":               "unknown long flag '--password'",
		"--auth.token-file -QZJX":       "--auth.token-file has no value",
		"--auth.token-file @token":      "--auth.token-file: ",
		"-- --auth.token-file=QZJX":     "--auth.token-file: ",
	} {
		code, stderr := runStopped(t, append(strings.Fields(args), withoutCredential()...)...)
		testkit.Equal(t, "exit code of "+args, code, exitUnknown)
		testkit.Contains(t, stderr, want)
		testkit.Lacks(t, stderr, "Q")
	}
}
