package webconfig

import (
	"encoding/base64"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/go-kit/log"

	"codearts_repo_exporter/internal/testkit"
	"codearts_repo_exporter/internal/textfile"
)

// places has a %s wherever a web config takes a key or a value. Each follows a usable tls_server_config, unless it has its own.
var places = []string{
	"tls_server_config: %s",
	"tls_server_config:\n  cert: x\n  key_file: %s",
	"tls_server_config:\n  cert: x\n  key: %s",
	"tls_server_config:\n  key: x\n  cert_file: %s",
	"tls_server_config:\n  key: x\n  cert: %s",
	"  client_ca_file: %s",
	"  client_auth_type: %s",
	"  client_allowed_sans: %s",
	"  cipher_suites:\n  - %s",
	"  curve_preferences:\n  - %s",
	"  min_version: %s",
	"  ? %s",
	"http_server_config:\n  http2: %s",
	"http_server_config:\n headers:\n  X-Frame-Options: %s",
	"http_server_config:\n headers:\n  ? %s",
	"rate_limit:\n  interval: %s",
	"basic_auth_users: %s",
	"basic_auth_users:\n  admin: %s",
	"basic_auth_users:\n  ? %[1]s\n  ? %[1]s",
}

func wantNoPartOf(t *testing.T, secret string, length int, err error) {
	t.Helper()
	if err == nil {
		t.Fatal("the config was accepted")
	}
	for start := range len(secret) - length + 1 {
		if strings.Contains(err.Error(), secret[start:start+length]) {
			t.Fatalf("the error has %q: %v", secret[start:start+length], err)
		}
	}
}

func TestNoErrorQuotesAPrivateKey(t *testing.T) {
	// As short as a key gets, which is Ed25519's. The toolkit would clean the slashes of a path.
	const body = "MC4CAQAwBQYDK2VwBCIEIQz7Wq//Xk9+Zj4Vb2Lr8Hn5Tc1Yd6Fg3Ps0Mu/Ew7Ja"
	const pem = "-----BEGIN PRIVATE KEY-----\n" + body + "\n-----END PRIVATE KEY-----\n"
	indented := "\n      " + strings.ReplaceAll(pem, "\n", "\n      ")
	encoded := base64.StdEncoding.EncodeToString([]byte(pem))
	usable := withTLS(t)
	for _, place := range places {
		for form, pasted := range map[string]string{
			"block": "|" + indented, "folded": ">-" + indented, "plain": indented, "quoted": strconv.Quote(pem), "bare": body, "encoded": encoded,
		} {
			t.Run(form+" in "+place, func(t *testing.T) {
				text := fmt.Sprintf(place, pasted)
				if !strings.HasPrefix(place, "tls_server_config") {
					text = usable + text
				}
				path := testkit.File(t, "web.yml", text)
				t.Chdir(filepath.Dir(path))
				for _, err := range []error{Check(path), Check("web.yml")} {
					wantNoPartOf(t, body, 6, err)
					wantNoPartOf(t, encoded, 6, err)
				}
			})
		}
	}
}

func TestAKeyOfOnlyLettersAndDigitsIsNotTakenForAName(t *testing.T) {
	key := strings.Repeat("QZJX4729", 8)
	for _, place := range []string{"  %s: x", "  min_version: %s", "  cipher_suites: [%s]", "  client_auth_type: %s"} {
		t.Run(place, func(t *testing.T) {
			wantNoPartOf(t, key, 6, checkText(t, withTLS(t)+fmt.Sprintf(place, key)))
		})
	}
}

func TestNoErrorQuotesAPassword(t *testing.T) {
	// No other text has these letters, so even one is a leak.
	const password = "QZJXQZJXQZJX"
	for _, form := range []string{
		"\n  admin: %s", "\n  admin: *%s", "\n  admin: [%s]", "\n  admin: {%s}", "\n  admin: !%s [x]", "\n  admin: !!%s {x}", "\n  admin: !!int %s",
		"\n  admin: !!binary %s!", "\n  admin: '%s", "\n  admin: @%s", "\n  admin: %s: x", "\n  admin: &%[1]s [*%[1]s]",
		"\n  admin: " + strings.Repeat("%[1]s", 6), "\n  admin: $2a$" + strings.Repeat("%[1]s", 6), "\n  admin: $" + strings.Repeat("%[1]s", 6),
		" %s", " %.4s", " !%s x", " !%%0A%s", " a`%.1[1]s into %.1[1]s", ` "%.2[1]s\n%.2[1]s"`, "\n  a:%s", "\n  - %s", " {a:%[1]s, a:%[1]s}", "\n? admin:%s",
	} {
		t.Run(form, func(t *testing.T) {
			wantNoPartOf(t, password, 1, checkText(t, "basic_auth_users:"+fmt.Sprintf(form, password)))
		})
	}
}

func TestAnErrorStillSaysWhereToLook(t *testing.T) {
	usable := withTLS(t)
	for text, want := range map[string][]string{
		"\nbasic_auth_users: x\nrate_limit: {burst: many}":                           {"line 2: the value cannot be read as map", "line 3: the value cannot be read as int"},
		"basic_auth_users:\n  admin: @x":                                             {"line 2"},
		"basic_auth_users: {admin: x}":                                               {"basic_auth_users", "bcrypt hash"},
		"basic_auth_users: {admin: x, admin: y}":                                     {"line 1", `"admin"`},
		"basic_auth_user: {}\nhttp server: {}":                                       {"line 1: field basic_auth_user not", "line 2: field http server not"},
		"tls_server_config: {cert: x, key_file: -----BEGIN}":                         {"key_file takes a path", "belongs under key:"},
		usable + "  client_ca_file: -----BEGIN":                                      {"client_ca_file takes a path", "belongs under client_ca:"},
		usable + "  min_version: TLS1.2":                                             {"TLS1.2"},
		usable + "  cipher_suites: [TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA2566]": {"POLY1305_SHA2566"},
	} {
		testkit.Refused(t, checkText(t, text), append(want, "--web.config.file")...)
	}
}

func TestAValueThatNamesNoFileIsNotShownWhateverItLooksLike(t *testing.T) {
	for key, place := range map[string]string{
		"key_file":       "tls_server_config: {cert: x, key_file: %s}",
		"cert_file":      "tls_server_config: {key: x, cert_file: %s}",
		"client_ca_file": withTLS(t) + "  client_ca_file: %s",
	} {
		for _, value := range []string{"QZJX", "/x7QpQZJX", "QZJX.2026.key", "./QZJX"} {
			err := checkText(t, fmt.Sprintf(place, value))
			testkit.Refused(t, err, key+": "+textfile.WhyAbsent("absent").Error())
			testkit.Lacks(t, err.Error(), "QZJX")
		}
	}
}

func TestAWebConfigThatHasGoneIsNamed(t *testing.T) {
	const text = "open absent.yml: no such file or directory"
	testkit.Equal(t, "the error", hideSecrets(text, "absent.yml"), text)
}

func TestTheLoggerHidesSecretsAndChangesNothingElse(t *testing.T) {
	var output testkit.Buffer
	logger := Logger(log.NewJSONLogger(&output), "web.yml")
	testkit.Must(t, logger.Log("msg", "from 127.0.0.1:1: unknown curve: a:b", "err", errors.New("unknown cipher: a:b"), "http2", true))
	testkit.Equal(t, "line", output.String(), `{"err":"unknown cipher: [redacted]","http2":true,"msg":"from 127.0.0.1:1: unknown curve: [redacted]"}`+"\n")
}
