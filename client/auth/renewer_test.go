package auth

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

func TestALeaseThatEndsBeforeItsRenewalIsDueCausesALogin(t *testing.T) {
	afterASuspend := &renewer{
		secret: constant[string]{"password"}, lastSecret: "password", logger: log.NewNopLogger(),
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
		password, isRefused := &constant[string]{"first"}, true
		var counts []int
		r := &renewer{
			secret: password,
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
		password.value = "second"
		logInAndWait(true)
		testkit.Equal(t, "refusals in a row, at each refusal", fmt.Sprint(counts), "[1 2 1 1]")
	})
}

// iam is a login service that takes a second to answer, and the file with its password.
type iam struct {
	password string
	expired  int           // times that the file was to be read again
	lifetime time.Duration // of its tokens
	failure  *client.Error
	start    time.Time
	logins   []time.Duration // since start
	logs     testkit.Buffer
}

func (i *iam) Current() string { return i.password }
func (i *iam) NoteUse(string)  {}
func (i *iam) Expire()         { i.expired++ }

func withRenewer(t *testing.T, test func(*testing.T, *renewer, *iam)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		service := &iam{password: "first", lifetime: time.Hour, start: time.Now()}
		test(t, &renewer{secret: service, login: service.login, refusalHold: passwordHold, logger: log.NewLogfmtLogger(&service.logs)}, service)
	})
}

func (i *iam) login(context.Context, string) (lease, *client.Error) {
	i.logins = append(i.logins, time.Since(i.start).Truncate(10*time.Second))
	fresh := lease{credential: token(fmt.Sprint("token-", len(i.logins))), expiry: time.Now().Add(i.lifetime)}
	failure := i.failure
	<-time.After(time.Second)
	return fresh, failure
}

// askFor asks for a credential every ten seconds, and returns how often there was none. No login is left running.
func askFor(t *testing.T, r *renewer, span time.Duration) (failures int) {
	for range span / (10 * time.Second) {
		next := time.After(10 * time.Second)
		if _, err := r.Current(t.Context()); err != nil {
			failures++
		}
		<-next
		synctest.Wait()
	}
	return failures
}

func TestWhenLoginsAreMade(t *testing.T) {
	refused := &client.Error{Reason: client.ReasonUnauthorized}
	for name, c := range map[string]struct {
		lifetime time.Duration
		failure  *client.Error
		span     time.Duration
		want     string
	}{
		"at half a token's life":              {lifetime: time.Hour, span: 70 * time.Minute, want: "[0s 30m10s 1h0m20s]"},
		"hourly, if our clock calls it ended": {lifetime: -time.Hour, span: 70 * time.Minute, want: "[0s 1h0m10s]"},
		"too seldom to lock the user":         {failure: refused, span: 3 * time.Hour, want: "[0s 30m10s 1h30m20s 2h30m30s]"},
		"soon again in an outage":             {failure: &client.Error{Reason: client.ReasonServerError}, span: time.Minute, want: "[0s 20s 40s]"},
		"not before a Retry-After":            {failure: &client.Error{Reason: client.ReasonThrottled, RetryAfter: time.Minute}, span: 2 * time.Minute, want: "[0s 1m10s]"},
	} {
		withRenewer(t, func(t *testing.T, r *renewer, service *iam) {
			service.lifetime = c.lifetime
			service.failure = c.failure
			failures := askFor(t, r, c.span)
			testkit.Equal(t, name, fmt.Sprint(service.logins), c.want)
			testkit.Equal(t, name+": there was always a token", failures == 0, c.failure == nil)
			testkit.Equal(t, name+": the log", service.logs.String(), "")
		})
	}
}

func TestATokenOutlivesAFailingRenewalAndNoLonger(t *testing.T) {
	withRenewer(t, func(t *testing.T, r *renewer, service *iam) {
		askFor(t, r, time.Minute)
		service.failure = &client.Error{Reason: client.ReasonServerError}
		testkit.Equal(t, "failures in an outage", askFor(t, r, 49*time.Minute), 0)
		service.failure = &client.Error{Reason: client.ReasonUnauthorized}
		testkit.Equal(t, "failures while the token lasts", askFor(t, r, 10*time.Minute), 0)
		testkit.Equal(t, "warnings, one for each reason", strings.Count(service.logs.String(), "Cannot renew"), 2)
		testkit.Equal(t, "times that the refused password was to be read again", service.expired, 1)

		logins := len(service.logins)
		testkit.Equal(t, "failures once it has ended", askFor(t, r, time.Minute), 6)
		r.Discard(token("token-1"))
		askFor(t, r, time.Minute)
		testkit.Equal(t, "logins with the refused password", len(service.logins), logins)

		service.password = "second"
		service.failure = nil
		testkit.Equal(t, "failures with a new password", askFor(t, r, time.Minute), 0)
	})
}

func TestATokenThatManyDiscardIsReplacedOnce(t *testing.T) {
	withRenewer(t, func(t *testing.T, r *renewer, service *iam) {
		askFor(t, r, time.Minute)
		for range 3 {
			r.Discard(token("token-1"))
			credential, err := r.Current(t.Context())
			testkit.Must(t, err)
			testkit.Equal[client.Credential](t, "credential", credential, token("token-2"))
		}
		testkit.Equal(t, "times that the password was to be read again", service.expired, 1)
	})
}

func TestCallersShareALoginThatOutlivesThem(t *testing.T) {
	withRenewer(t, func(t *testing.T, r *renewer, service *iam) {
		for range 3 {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second/4)
			_, err := r.Current(ctx)
			cancel()
			testkit.Equal(t, "reason", client.AsError(err).Reason, client.ReasonTimeout)
		}
		testkit.Equal(t, "failures of one that waits", askFor(t, r, time.Minute), 0)
		testkit.Equal(t, "logins", len(service.logins), 1)
	})
}
