package auth

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/go-kit/log"

	"codearts_repo_exporter/internal/testkit"
)

func TestFlagsThatNameNoOneWholeCredentialAreRefused(t *testing.T) {
	iam := &url.URL{Scheme: "http", Host: "127.0.0.1:1"}
	for name, c := range map[string]struct {
		options Options
		want    string
	}{
		"a token and keys":       {options: Options{TokenFile: "a", CredentialsFile: "a"}, want: "more than one kind"},
		"a token and a user":     {options: Options{TokenFile: "a", IAMUser: "a"}, want: "more than one kind"},
		"keys and a domain":      {options: Options{CredentialsFile: "a", IAMDomain: "a"}, want: "more than one kind"},
		"a password alone":       {options: Options{IAMPasswordFile: "a"}, want: "needs all of"},
		"a login with no domain": {options: Options{IAMUser: "a", IAMPasswordFile: "a", Region: "a", IAMEndpoint: iam}, want: "needs all of"},
		"a login with no user":   {options: Options{IAMDomain: "a", IAMPasswordFile: "a", Region: "a", IAMEndpoint: iam}, want: "needs all of"},
	} {
		t.Run(name, func(t *testing.T) { testkit.Refused(t, c.options.Check(), c.want) })
	}
}

func TestTheEnvironmentsFirstCredentialIsUsedEvenIfItIsHalfGiven(t *testing.T) {
	t.Setenv("HUAWEICLOUD_SDK_CREDENTIALS_FILE", testkit.File(t, "keys", keyFiles["INI"]))
	// Each variable is added to those above it.
	for _, step := range []struct{ variable, value, wantKind, wantError string }{
		{variable: envProjectID, value: "p1", wantKind: "AK/SK from the SDK's default file"},
		{variable: envAgentURI, value: "http://127.0.0.1:1", wantKind: "pod identity", wantError: "needs both"},
		{variable: envAgentTokenFile, value: testkit.File(t, "token", "t"), wantKind: "pod identity"},
		{variable: envSecretKey, value: "s", wantKind: "AK/SK from the environment", wantError: "the access key is missing"},
		{variable: envAccessKey, value: "a", wantKind: "AK/SK from the environment"},
		{variable: envToken, value: "Bearer t", wantKind: "token from the environment", wantError: "holds a space"},
	} {
		t.Setenv(step.variable, step.value)
		_, kind, err := Choose(Options{}, nil, log.NewNopLogger())
		testkit.Equal(t, "kind with "+step.variable, kind, step.wantKind)
		if step.wantError == "" {
			testkit.Must(t, err)
		} else {
			testkit.Refused(t, err, step.wantError)
		}
	}
}

func TestTemporaryKeysSendTheirTokenSignedAndKeepItSecret(t *testing.T) {
	for securityToken, want := range map[string]int{"": 0, "temporary": 1} {
		request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "http://127.0.0.1/", nil)
		credential := keys{access: "AK1", secret: "s3cr3t", securityToken: securityToken}
		testkit.Must(t, credential.Authorize(request))
		testkit.Equal(t, "tokens sent", len(request.Header.Values("X-Security-Token")), want)
		testkit.Equal(t, "tokens signed", strings.Count(request.Header.Get("Authorization"), "x-security-token"), want)
		testkit.Contains(t, strings.Join(credential.Secrets(), " "), "AK1", "s3cr3t", securityToken)
	}
}

func TestAPasswordThatCannotBeRightIsNotTried(t *testing.T) {
	for text, want := range map[string]string{"p#ss \r\n": "p#ss ", "pass": "pass", "\n": "", "pass\n\n": "", "user\npass": "", "p\xe4ss": ""} {
		got, err := parsePassword(text)
		testkit.Equal(t, "the password in "+text, got, want)
		testkit.Equal(t, text+" is refused", err != nil, want == "")
	}
}
