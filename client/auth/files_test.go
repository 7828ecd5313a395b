package auth

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
	"codearts_repo_exporter/internal/textfile"
)

func TestMain(m *testing.M) {
	testkit.Isolate()
	m.Run()
}

var keyFiles = map[string]string{
	"INI":                 "; mine\n[global]\nak = other\nsk = other\n[basic]\nak = AK1\nsk = s3cr3t\n",
	"INI by hand":         "[Basic]\n  AK=\"AK1\"\n  SK: s3cr3t  # rotated in May\n",
	"CSV":                 "User Name,Access Key Id,Secret Access Key\n\"张三\",AK1,s3cr3t\n",
	"INI with an IdP too": "[basic]\nak = AK1\nsk = s3cr3t\nidp_id = corp\n",
	"CSV with a title":    "Access Key Id\nAccess Key Id,Secret Access Key\nAK1,s3cr3t\n",
	"CSV, quoted":         "\"User Name\",\"Access Key Id\",\"Secret Access Key\"\n\"a, b\",\"AK1\",\"s3cr3t\"\n",
	"CSV, semicolons":     "sep=;\nSECRET ACCESS KEY;access key id;User Name\ns3cr3t; AK1 ;me\n;;\n",
	"CSV, Excel's tab":    "User Name\tAccess Key Id\tSecret Access Key\nme\tAK1\ts3cr3t\n",
}

func fromOptions(t *testing.T, options Options) (client.Credential, error) {
	t.Helper()
	source, _, err := Choose(options, nil, log.NewNopLogger())
	if err != nil {
		return nil, err
	}
	return source.Current(t.Context())
}

func TestAnyWayOfSavingGivesTheSameCredential(t *testing.T) {
	for format, content := range keyFiles {
		for name, text := range testkit.AsSaved(content) {
			got, err := fromOptions(t, Options{CredentialsFile: testkit.File(t, "keys", text)})
			testkit.Must(t, err)
			testkit.Equal[client.Credential](t, format+", "+name, got, keys{access: "AK1", secret: "s3cr3t"})
		}
	}
	for name, text := range testkit.AsSaved("s3cr3t\n") {
		got, err := fromOptions(t, Options{TokenFile: testkit.File(t, "token", text)})
		testkit.Must(t, err)
		testkit.Equal[client.Credential](t, name, got, token("s3cr3t"))
	}
}

func TestBadKeyFilesAreExplainedWithoutBeingQuoted(t *testing.T) {
	const header = "Access Key Id,Secret Access Key\n"
	for want, text := range map[string]string{
		"under [basic]":                        "ak = AK1\nsk = s3cr3t\n",
		"neither [section] nor":                "[basic]\ns3cr3t\n",
		"secret key is missing":                "[basic]\nak = s3cr3t\n",
		"header but no keys":                   header,
		"more than one row":                    header + "AK1,s3cr3t\nAK2,s3cr3t\n",
		"legacy code page":                     header + "AK1,s3cr3t\xd5\xc5\xc8\xfd\n",
		"idp_id in the file) is not supported": "[basic]\nidp_id = corp\nid_token_file = s3cr3t\n",
		"encrypted keys, is not supported":     `{"profiles":[{"secretAccessKey":"s3cr3t"}]}`,
	} {
		_, err := fromOptions(t, Options{CredentialsFile: testkit.File(t, "keys.txt", text)})
		testkit.Refused(t, err, "keys.txt", want)
		testkit.Lacks(t, err.Error(), "s3cr3t")
	}
}

func TestGBKThatIsNotUsedDoesNoHarm(t *testing.T) {
	const gbk = "\xd5\xc5\xc8\xfd\x81|\x81\\"
	for _, text := range []string{
		"User Name,Access Key Id,Secret Access Key\r\n" + gbk + ",AK1,s3cr3t\r\n", "; " + gbk + "\n[basic]\n# " + gbk + "\nak = AK1 # " + gbk + "\nsk = s3cr3t\n",
	} {
		got, err := fromOptions(t, Options{CredentialsFile: testkit.File(t, "keys", text)})
		testkit.Must(t, err)
		testkit.Equal[client.Credential](t, text, got, keys{access: "AK1", secret: "s3cr3t"})
	}
}

func TestKeysLoseTheirQuotesAndGetTheProjectID(t *testing.T) {
	t.Setenv(envAccessKey, `"AK1"`)
	t.Setenv(envSecretKey, `'s3cr3t'`)
	t.Setenv("HUAWEICLOUD_SDK_SECURITY_TOKEN", `""`)
	t.Setenv(envProjectID, `"p1"`)
	for text, projectID := range map[string]string{"": "p1", keyFiles["CSV"]: "p1", keyFiles["INI"]: "p1", keyFiles["INI"] + "project_id = own": "own"} {
		var options Options
		if text != "" {
			options.CredentialsFile = testkit.File(t, "keys", text)
		}
		got, err := fromOptions(t, options)
		testkit.Must(t, err)
		testkit.Equal[client.Credential](t, text, got, keys{access: "AK1", secret: "s3cr3t", iamProjectID: projectID})
	}
	for _, fields := range []string{
		`"accessKeyId":"AK1","secretAccessKey":"s3cr3t","securityToken":"t","expiration"`, `"access":"AK1","secret":"s3cr3t","securitytoken":"t","expires_at"`,
	} {
		got, err := parseAgentReply([]byte(`{"credentials":{` + fields + `:"2027-01-01T00:00:00.000000Z"}}`))
		testkit.Must(t, err)
		testkit.Equal[client.Credential](t, fields, got.credential, keys{"AK1", "s3cr3t", "t", "p1"})
		testkit.Equal(t, "year of expiry", got.expiry.Year(), 2027)
	}
}

func FuzzCredentials(f *testing.F) {
	for _, content := range keyFiles {
		f.Add([]byte(content))
	}
	f.Add([]byte("s3cr3t\n"))
	f.Add([]byte(`{"credentials":{"accessKeyId":"AK1","secretAccessKey":"s3cr3t","expiration":"2026-01-01T00:00:00Z"}}`))
	fromAgent := func(text string) (client.Credential, error) {
		fresh, err := parseAgentReply([]byte(text))
		return fresh.credential, err
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, err := textfile.Decode(raw)
		if err != nil {
			return
		}
		for _, parse := range []func(string) (client.Credential, error){parseKeys, parseToken, fromAgent} {
			credential, err := parse(text)
			if err != nil {
				testkit.Lacks(t, err.Error(), "s3cr3t")
				continue
			}
			request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "http://127.0.0.1/", nil)
			testkit.Must(t, credential.Authorize(request))
			for _, values := range request.Header {
				testkit.Lacks(t, strings.Join(values, ""), "\r", "\n", "\x00")
			}
		}
	})
}
