package exporter

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/client/auth"
	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func (r *rig) useEnvironment(variables map[string]string) {
	r.options.Auth = auth.Options{}
	for name, value := range variables {
		r.t.Setenv(name, value)
	}
}

// credentialKinds set up each kind of credential, by the name that the log gives it.
var credentialKinds = map[string]func(*rig){
	"AK/SK file":   func(*rig) {},
	"token file":   func(r *rig) { r.useToken(" \t" + simulator.Token + " \r\n") },
	"IAM password": func(r *rig) { r.usePassword(simulator.Password + "\r") },
	"pod identity": (*rig).usePodIdentity,
	"token from the environment": func(r *rig) {
		r.useEnvironment(map[string]string{"CODEARTS_TOKEN": simulator.Token + "\n", "HUAWEICLOUD_SDK_AK": "loses"})
	},
	"AK/SK from the environment": func(r *rig) {
		r.api.SetKey("AK"+simulator.Marker, simulator.SecretKey, simulator.Token)
		r.useEnvironment(map[string]string{
			"HUAWEICLOUD_SDK_AK": " AK" + simulator.Marker, "HUAWEICLOUD_SDK_SK": simulator.SecretKey + "\n",
			"HUAWEICLOUD_SDK_SECURITY_TOKEN": simulator.Token, "HUAWEICLOUD_SDK_PROJECT_ID": simulator.ID("iam"),
			"HC_CONTAINER_CREDENTIALS_FULL_URI": "loses",
		})
	},
	"AK/SK from the SDK's default file": func(r *rig) {
		home := r.t.TempDir()
		testkit.Must(r.t, os.Rename(filepath.Dir(r.options.Auth.CredentialsFile), filepath.Join(home, ".huaweicloud")))
		r.useEnvironment(map[string]string{"HOME": home, "USERPROFILE": home})
	},
}

func TestEveryKindOfCredentialWorksForMonths(t *testing.T) {
	for kind, use := range credentialKinds {
		subScenario(t, kind, simulator.NewProjects(1), func(t *testing.T, r *rig) {
			use(r)
			r.start()
			for range 150 {
				testkit.Equal(t, "errors", r.wantAllUp().sum("api_errors_total"), 0)
				advance(13 * time.Hour)
			}
			testkit.Contains(t, r.logs.String(), `credential="`+kind+`"`)
		})
	}
}

func TestOneLoginIsSharedAndRenewedEarly(t *testing.T) {
	scenario(t, simulator.NewProjects(50), func(t *testing.T, r *rig) {
		r.usePassword(simulator.Password)
		expiry := r.start().wantAllUp().sum("auth_expiry_timestamp_seconds")
		testkit.Equal(t, "hours left", time.Until(time.Unix(int64(expiry), 0)).Round(time.Hour), 24*time.Hour)
		advance(11 * time.Hour)
		r.wantAllUp()
		testkit.Equal(t, "logins", r.calls(simulator.Login), 1)
		advance(2 * time.Hour)
		r.wantAllUp()
		testkit.Equal(t, "logins", r.calls(simulator.Login), 2)
	})
}

func TestASwappedSymlinkIsUsedFromTheNextScrape(t *testing.T) {
	scenario(t, simulator.NewProjects(2), func(t *testing.T, r *rig) {
		link := filepath.Join(t.TempDir(), "token")
		swap := func(token string) {
			testkit.Must(t, os.Symlink(testkit.File(t, "token", token), link+".new"))
			testkit.Must(t, os.Rename(link+".new", link))
			advance(time.Second)
		}
		swap("token-one")
		r.api.AddToken("token-one")
		r.options.Auth = auth.Options{TokenFile: link}
		r.start().wantAllUp().wantNone("auth_expiry_timestamp_seconds")

		r.api.RevokeTokens()
		r.api.AddToken("token-two")
		swap("token-two")
		testkit.Equal(t, "errors", r.wantAllUp().sum("api_errors_total"), 0)

		swap("")
		r.wantAllUp()
		r.wantAllUp()
		testkit.Equal(t, "warnings", r.logged("keeping its last good content"), 1)
		testkit.Equal(t, "changes", r.logged("The credential has changed"), 1)
	})
}

func TestANewPasswordIsSaidToBeInUseOnlyAfterALoginWithIt(t *testing.T) {
	scenario(t, simulator.NewProjects(1), func(t *testing.T, r *rig) {
		r.usePassword(simulator.Password)
		r.start().wantAllUp()
		changeTo := func(password string) {
			testkit.Write(t, r.options.Auth.IAMPasswordFile, password)
			for range 2 {
				advance(time.Minute)
				r.wantAllUp()
			}
		}
		changeTo("mistyped")
		testkit.Equal(t, "failed renewals", r.logged("Cannot renew the credential"), 1)
		testkit.Equal(t, "changes after a refusal", r.logged("The credential has changed"), 0)

		r.api.SetPassword("new")
		changeTo("new")
		testkit.Equal(t, "changes after a login", r.logged("The credential has changed"), 1)
	})
}

func TestAKeyThatIsReplacedDuringAScrapeIsReadAfterItsRefusal(t *testing.T) {
	scenario(t, simulator.NewProjects(40), func(t *testing.T, r *rig) {
		r.options.MaxConcurrency = 2
		time.AfterFunc(325*time.Millisecond, func() {
			r.api.SetKey(simulator.AccessKey, "new", "")
			testkit.Write(t, r.options.Auth.CredentialsFile, ini("new"))
		})
		atMost(t, "refused: those in flight, and the witness", r.start().wantAllUp().sum("api_errors_total"), 3)
	})
}

func TestTheAdviceOnARefusedKeyNamesAnIAMProjectIDOnlyIfOneIsSent(t *testing.T) {
	for projectID, wantNamed := range map[string]bool{"": false, simulator.ID("iam"): true} {
		subScenario(t, "id "+projectID, simulator.NewProjects(1), func(t *testing.T, r *rig) {
			t.Setenv("HUAWEICLOUD_SDK_PROJECT_ID", projectID)
			r.api.SetFaults(simulator.Always(simulator.Error(401, "APIGW.0301")))
			shown := r.start().get("/status").Body.String()
			testkit.Contains(t, shown, "Check the token or the keys")
			testkit.Equal(t, "the id is named", strings.Contains(shown, "HUAWEICLOUD_SDK_PROJECT_ID"), wantNamed)
		})
	}
}
