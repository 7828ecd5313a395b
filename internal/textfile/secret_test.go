package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestAValueThatCouldBeTheSecretIsRefusedUnquoted(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, value := range map[string]string{
		"a secret key":                    "QZJX4fGh7Lm2Np9Rs3Tv6Wy8Ab1Cd5Ef0Hi2Kl4M",
		"base64 with slashes":             "MIIQZJX/ab+cd/ef==",
		"base64 that starts with a slash": "/9jQZJX+ab==",
		"a token too long for a name":     strings.Repeat("QZJX", 25_000),
		"a JSON web token":                "eyJQZJX.eyJzdWIi.c2ln",
		"a short password":                "QZJX",
		"a password with a dot":           "QZJX.abc",
		"a password that starts so":       ".QZJX",
		"the console's CSV":               "User Name,Access Key Id,Secret Access Key\r\nme,AK,QZJX",
		"lines that end like a path":      "[basic]\nsk = QZJX\n# from credentials.csv",
		"lines that start like a path":    "/\nQZJX",
	} {
		t.Run(name, func(t *testing.T) {
			err := CheckSecretPath(value)
			testkit.Refused(t, err, "not shown", "takes a path")
			testkit.Lacks(t, err.Error(), "QZJX")
		})
	}
}

func TestTheRefusalOfAHiddenValueKeepsItsCause(t *testing.T) {
	_, absent := os.Stat("absent")
	testkit.Refused(t, CheckSecretPath("absent"), strings.SplitN(absent.Error(), ": ", 2)[1])
}

func TestWhatIsPlainlyAPathMayBeShown(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Write(t, "token", "")
	testkit.Must(t, os.Mkdir("secrets", 0o700))
	for _, path := range []string{
		"token", "secrets", "secrets/absent", "credentials.csv", "absent/KEYS.CSV", "web.yml", "./absent/a", "../absent/a", `.\absent`, "~/absent", "-",
		"/absent/credentials", "/absent/c++/a.b", filepath.Join(t.TempDir(), "absent", "token"),
	} {
		testkit.Equal(t, "refusal of "+path, CheckSecretPath(path), nil)
	}
}
