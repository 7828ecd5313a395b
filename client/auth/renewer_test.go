package auth

import (
	"context"
	"testing"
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
