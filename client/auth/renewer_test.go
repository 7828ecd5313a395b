package auth

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

func TestALeaseThatEndsBeforeItsRenewalIsDueCausesALogin(t *testing.T) {
	afterASuspend := &renewer{
		secret: holderFunc[string](func() string { return "password" }), lastSecret: "password", logger: log.NewNopLogger(),
		lease: lease{token("old"), time.Now().Add(-time.Minute)}, nextLogin: time.Now().Add(time.Hour),
		login: func(context.Context, string) (lease, *client.Error) {
			return lease{token("new"), time.Now().Add(time.Hour)}, nil
		},
	}
	credential, err := afterASuspend.Current(t.Context())
	testkit.Must(t, err)
	testkit.Equal[client.Credential](t, "credential", credential, token("new"))
}

func TestRefusalsAreCountedAfreshAfterALoginOrANewSecret(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		password, isRefused := "first", true
		var counts []int
		r := &renewer{
			secret: holderFunc[string](func() string { return password }),
			login: func(context.Context, string) (lease, *client.Error) {
				if isRefused {
					return lease{}, &client.Error{Reason: client.ReasonUnauthorized}
				}
				return lease{credential: token("new"), expiry: time.Now().Add(time.Minute)}, nil
			},
			refusalHold: func(refusals int) time.Duration {
				counts = append(counts, refusals)
				return time.Minute
			},
			logger: log.NewNopLogger(),
		}
		logInAndWait := func(refuse bool) {
			isRefused = refuse
			_, err := r.Current(t.Context())
			testkit.Equal(t, "the login failed", err != nil, refuse)
			<-time.After(time.Hour)
		}
		for _, refuse := range []bool{true, true, false, true} {
			logInAndWait(refuse)
		}
		password = "second"
		logInAndWait(true)
		testkit.Equal(t, "refusals in a row, at each refusal", fmt.Sprint(counts), "[1 2 1 1]")
	})
}
