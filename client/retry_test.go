package client

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestOnlyAFailureThatMayPassIsRetriedAndNeverAtOnce(t *testing.T) {
	const (
		shortest = 50 * time.Millisecond
		longest  = 150 * time.Millisecond
	)
	for name, c := range map[string]struct {
		failure      Error
		wantAttempts int
		wantWait     time.Duration // before the second attempt, beside the backoff
	}{
		"a 5xx":                    {failure: Error{Reason: ReasonServerError}, wantAttempts: 3},
		"a 5xx with a Retry-After": {failure: Error{Reason: ReasonServerError, RetryAfter: time.Minute}, wantAttempts: 3, wantWait: time.Minute},
		"a 429":                    {failure: Error{Reason: ReasonThrottled}, wantAttempts: 3, wantWait: time.Second},
		"a 429 with a Retry-After": {failure: Error{Reason: ReasonThrottled, RetryAfter: time.Minute}, wantAttempts: 3, wantWait: time.Minute},
		"a dropped connection":     {failure: Error{Reason: ReasonNetwork, sign: signNoConnection}, wantAttempts: 3},
		"a cut handshake":          {failure: Error{Reason: ReasonNetwork, sign: signHandshake}, wantAttempts: 3},
		"a failing proxy":          {failure: Error{Reason: ReasonNetwork, sign: signProxyFailure}, wantAttempts: 3},
		"a proxy's wrong password": {failure: Error{Reason: ReasonNetwork, sign: signProxyLogin}, wantAttempts: 1},
		"an untrusted certificate": {failure: Error{Reason: ReasonNetwork, sign: signUntrusted}, wantAttempts: 1},
		"a refused credential":     {failure: Error{Reason: ReasonUnauthorized}, wantAttempts: 1},
		"no answer":                {failure: Error{Reason: ReasonTimeout}, wantAttempts: 1},
	} {
		synctest.Test(t, func(t *testing.T) {
			var times []time.Time
			got := retry(t.Context(), func(int) (*Error, bool) {
				times = append(times, time.Now())
				return &c.failure, c.failure.transient()
			})
			testkit.Equal(t, "the failure after "+name, got, &c.failure)
			testkit.Equal(t, "attempts after "+name, len(times), c.wantAttempts)
			if len(times) > 1 {
				backoff := times[1].Sub(times[0]) - c.wantWait
				testkit.Equal(t, fmt.Sprint("a backoff of ", backoff, " after ", name, " is in range"), backoff >= shortest && backoff <= longest, true)
			}
		})
	}
}

func TestADeadlineDoesNotHideWhyARequestWasRetried(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		failures := []*Error{{Reason: ReasonServerError}, Timeout()}
		got := retry(t.Context(), func(attempt int) (*Error, bool) { return failures[attempt-1], attempt == 1 })
		testkit.Equal(t, "reason", got.Reason, ReasonServerError)
	})
}

func TestRetryAfterIsObeyedForUpToAnHour(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in := func(wait time.Duration) string { return time.Now().Add(wait).UTC().Format(http.TimeFormat) }
		for header, want := range map[string]time.Duration{
			"7": 7 * time.Second, "0.5": time.Second / 2, "259200": time.Hour, "1e400": 0, "-7": 0, "soon": 0, "": 0,
			in(time.Minute): time.Minute, in(72 * time.Hour): time.Hour, in(-time.Minute): 0,
		} {
			testkit.Equal(t, "the wait for "+header, parseRetryAfter(header), want)
		}
	})
}

func TestTheErrorOfA429SaysUntilWhenTheAPIAskedForAPause(t *testing.T) {
	const pause = "the API asked for a pause, so requests wait until 2000-01-01T00:30:00Z" // The fake clock starts at midnight.
	project := simulator.NewProject("shop")
	longMessage := `{"error_code":"APIGW.0308","error_msg":"` + strings.Repeat("No. ", maxShownBytes) + `"}`
	for name, c := range map[string]struct {
		fault      simulator.Fault
		wantsPause bool
	}{
		"a wait in seconds": {fault: simulator.Throttled("1800"), wantsPause: true},
		"a date":            {fault: simulator.Throttled("Sat, 01 Jan 2000 00:30:00 GMT"), wantsPause: true},
		"a long message":    {fault: simulator.Reply(http.StatusTooManyRequests, longMessage, "Retry-After", "1800"), wantsPause: true},
		"no Retry-After":    {fault: simulator.Throttled("")},
		"a 503":             {fault: simulator.Reply(http.StatusServiceUnavailable, "", "Retry-After", "1800")},
	} {
		synctest.Test(t, func(t *testing.T) {
			api := simulator.New(project)
			api.SetFaults(simulator.Always(c.fault))
			client := connect(t, api, new(logins), nil)
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			for _, read := range []string{"the first read", "the next read"} {
				_, _, err := client.MemberSettings(ctx, project.ID)
				failure := AsError(err)
				testkit.Equal(t, read+" after "+name+" speaks of a pause", strings.Contains(failure.Error(), "pause"), c.wantsPause)
				testkit.Equal(t, read+" after "+name+" gives its end", strings.Contains(failure.Error(), pause), c.wantsPause)
				testkit.Equal(t, read+" after "+name+" advises to wait", failure.Fix == fixPause, c.wantsPause)
			}
		})
	}
}

func TestAReadIsSentOnceUnlessItsFailureMayPass(t *testing.T) {
	project := simulator.NewProject("shop")
	for status, want := range map[int]int{http.StatusNotFound: 1, http.StatusBadGateway: 3} {
		synctest.Test(t, func(t *testing.T) {
			api := simulator.New(project)
			api.SetFaults(simulator.Always(simulator.Error(status, "CH.000001")))
			_, failed := readAll(t, connect(t, api, new(logins), nil), []simulator.Project{project})
			testkit.Equal(t, fmt.Sprint("failed requests after ", status), failed, want)
		})
	}
}

func TestAWaitThatIsCutShortIsATimeoutAndNoRefusedCredential(t *testing.T) {
	for _, err := range []error{context.DeadlineExceeded, context.Canceled} {
		testkit.Equal(t, "reason of "+err.Error(), notSent(err).Reason, ReasonTimeout)
	}
}
