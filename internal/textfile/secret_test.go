package textfile

import (
	"os"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestAValueThatNamesNoFileIsRefusedUnquoted(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Must(t, os.Mkdir("secrets", 0o700))
	for name, value := range map[string]string{
		"a secret key":                    "QZJX4fGh7Lm2Np9Rs3Tv6Wy8Ab1Cd5Ef0Hi2Kl4M",
		"base64 that starts with a slash": "/x7QpQZJX",
		"a password that ends like a key": "QZJX.2026.key",
		"one that starts like a folder":   "secrets/QZJX",
		"a token too long for a name":     strings.Repeat("QZJX", 25_000),
		"the console's CSV":               "User Name,Access Key Id,Secret Access Key\r\nme,AK,QZJX",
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

func TestAPathThatNamesAFilePasses(t *testing.T) {
	testkit.Must(t, CheckSecretPath(testkit.File(t, "token", "")))
}
