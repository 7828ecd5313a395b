package client

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"codearts_repo_exporter/client/internal/pacer"
	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

type token string

func (t token) Authorize(request *http.Request) error {
	request.Header.Set("X-Auth-Token", string(t))
	return nil
}

func (t token) Secrets() []string { return []string{string(t)} }

// logins gives a new token for each that is discarded. The one with the number good is the simulator's.
type logins struct {
	discarded atomic.Int64
	good      int64
}

func (l *logins) Current(context.Context) (Credential, error) {
	if number := l.discarded.Load(); number != l.good {
		return token(strconv.FormatInt(number, 10)), nil
	}
	return token(simulator.Token), nil
}

func (l *logins) Discard(Credential) { l.discarded.Add(1) }

// fixedToken cannot be replaced.
type fixedToken string

func (f fixedToken) Current(context.Context) (Credential, error) { return token(f), nil }
func (fixedToken) Discard(Credential)                            {}

// connect returns a Client of api, for use under a fake clock. Its connections go through wrap, if that is given.
func connect(t *testing.T, api *simulator.Server, source CredentialSource, wrap func(net.Conn) net.Conn) *Client {
	t.Helper()
	dial, stop := simulator.ServeInMemory(api)
	t.Cleanup(stop)
	api.SetLatency(50 * time.Millisecond)
	network, err := NewHTTPTransport(nil, 16)
	testkit.Must(t, err)
	network.DialContext = func(ctx context.Context, kind, address string) (net.Conn, error) {
		connection, err := dial(ctx, kind, address)
		if err == nil && wrap != nil {
			connection = wrap(connection)
		}
		return connection, err
	}
	return New(NewTransport(TransportOptions{HTTP: network}), Options{Endpoint: &url.URL{Scheme: "http", Host: "127.0.0.1:1", Path: "/"}, Credentials: source, MaxConcurrency: 16})
}

// readAll reads the projects at once, and returns how many it could and how many requests failed.
func readAll(t *testing.T, c *Client, projects []simulator.Project) (read, failed int) {
	var all sync.WaitGroup
	var counting sync.Mutex
	for _, project := range projects {
		all.Go(func() {
			_, failures, err := c.MemberSettings(t.Context(), project.ID)
			counting.Lock()
			defer counting.Unlock()
			if failed += failures; err == nil {
				read++
			}
		})
	}
	all.Wait()
	return read, failed
}

func TestOnlyAReplyFromBehindAuthenticationVouchesForACredential(t *testing.T) {
	for code, c := range map[string]struct{ status, want int }{
		"APIGW.0101": {404, 2}, "APIGW.0103": {404, 2}, "APIGW.0402": {403, 2}, "CH.004404": {404, 16}, "CH.004403": {403, 16},
	} {
		synctest.Test(t, func(t *testing.T) {
			projects := simulator.NewProjects(30)
			api := simulator.New(projects...)
			api.SetFaults(simulator.OnProject(projects[0].ID, simulator.Error(c.status, code)))
			client := connect(t, api, fixedToken("wrong"), nil)
			readAll(t, client, projects[:1])
			_, refused := readAll(t, client, projects[1:])
			testkit.Equal(t, "refused requests after "+code, min(refused, 16), c.want)
		})
	}
}

func TestEachTrialOfRefusedTokensAsksForANewLogin(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		projects, source := simulator.NewProjects(3), &logins{good: 3}
		client := connect(t, simulator.New(projects...), source, nil)
		var history []string
		for range 4 {
			read := 0
			for _, project := range projects {
				one, _ := readAll(t, client, []simulator.Project{project})
				read += one
			}
			history = append(history, fmt.Sprint(source.discarded.Load(), ":", read))
			<-time.After(time.Minute)
		}
		testkit.Equal(t, "logins and projects read, by minute", fmt.Sprint(history), "[1:0 2:0 3:3 3:3]")
	})
}

// watched counts the requests that are sent on a connection after it has answered 500.
type watched struct {
	net.Conn
	hasFailed atomic.Bool
	reuses    *atomic.Int64
}

func (w *watched) Read(data []byte) (int, error) {
	n, err := w.Conn.Read(data)
	if bytes.HasPrefix(data[:n], []byte("HTTP/1.1 500")) {
		w.hasFailed.Store(true)
	}
	return n, err
}

func (w *watched) Write(data []byte) (int, error) {
	n, err := w.Conn.Write(data)
	if n > 0 && w.hasFailed.Load() {
		w.reuses.Add(1)
	}
	return n, err
}

func TestAConnectionThatAnswered5xxIsNotUsedAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		projects := simulator.NewProjects(100)
		api := simulator.New(projects...)
		api.SetFaults(func(call simulator.Call) simulator.Fault {
			if call.Number <= 80 && call.Number%4 == 0 {
				return simulator.Error(http.StatusInternalServerError, "CH.000001")
			}
			return nil
		})
		var reuses, connections atomic.Int64
		client := connect(t, api, new(logins), func(connection net.Conn) net.Conn {
			connections.Add(1)
			return &watched{Conn: connection, reuses: &reuses}
		})
		read, failed := readAll(t, client, projects)
		testkit.Equal(t, "read", read, 100)
		testkit.Equal(t, "failed requests", failed, 20)
		testkit.Equal(t, "requests", api.Stats().Calls[simulator.MemberSetting], 120)
		testkit.Equal(t, "requests on a connection that failed", reuses.Load(), 0)
		testkit.Equal(t, "the others are kept", connections.Load() <= 16+20, true)
	})
}

func TestALoginThatMeetsARetiredConnectionIsSentWhole(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		api := simulator.New()
		var bodies []string
		api.SetFaults(simulator.Always(func(w http.ResponseWriter, r *http.Request, _ http.HandlerFunc) {
			body, _ := io.ReadAll(r.Body)
			bodies = append(bodies, string(body))
			http.Error(w, "down", http.StatusBadGateway)
		}))
		client := connect(t, api, nil, nil)
		err := client.transport.Login(t.Context(), Login{URL: client.options.Endpoint.JoinPath("v3/auth/tokens"), Body: []byte("me")})
		testkit.Refused(t, err, "502")
		testkit.Equal(t, "bodies", fmt.Sprint(bodies), "[me me me]")
	})
}

func TestPagesMustAgree(t *testing.T) {
	page := func(switches string, from, to int) []byte {
		var roles []string
		for i := from; i < to; i++ {
			roles = append(roles, fmt.Sprintf(`{"role_id":"%d"}`, i))
		}
		return fmt.Appendf(nil, `{%s,"role_sync":[%s]}`, switches, strings.Join(roles, ","))
	}
	const usual = `"sync_enabled":true,"sync_all_role_enabled":false`
	for name, c := range map[string]struct {
		second []byte
		want   string
	}{
		"they do":               {page(usual, 99, 105), "<nil>"},
		"all roles is left out": {page(`"sync_enabled":true`, 99, 105), "<nil>"},
		"all roles goes on":     {page(`"sync_enabled":true,"sync_all_role_enabled":true`, 99, 105), "a switch changed"},
		"sync goes off":         {page(`"sync_enabled":false`, 99, 105), "a switch changed"},
		"a role is deleted":     {page(usual, 100, 105), "added or deleted"},
	} {
		pages := newSettingsPages()
		testkit.Must(t, pages.add(nil, page(usual, 0, 100)))
		err := pages.add(nil, c.second)
		testkit.Contains(t, fmt.Sprint(name, ": ", err), c.want)
		testkit.Equal(t, name+": whole", pages.complete && len(pages.settings.Roles) == 105, err == nil)
	}
}

func TestOnlyIAMsOwnRefusalCountsAgainstThePassword(t *testing.T) {
	const fixPassword = "Check the password."
	for name, c := range map[string]struct {
		fault        simulator.Fault
		wantReason   Reason
		wantFix      string
		wantRequests int
	}{
		"a wrong password":          {fault: simulator.Reply(401, `{"error":{"code":401}}`), wantReason: ReasonUnauthorized, wantFix: fixPassword, wantRequests: 1},
		"a 401 with a known code":   {fault: simulator.Error(401, "APIGW.0307"), wantReason: ReasonUnauthorized, wantFix: fixPassword, wantRequests: 1},
		"a malformed user":          {fault: simulator.Error(400, "IAM.0011"), wantReason: ReasonUnauthorized, wantFix: fixPassword, wantRequests: 1},
		"a lack of permission":      {fault: simulator.Error(403, "APIGW.0302"), wantReason: ReasonUnauthorized, wantFix: fixPassword, wantRequests: 1},
		"the agent's plain text":    {fault: simulator.Reply(403, "denied"), wantReason: ReasonUnauthorized, wantFix: fixPassword, wantRequests: 1},
		"an address that is barred": {fault: simulator.Error(403, "APIGW.0402"), wantReason: ReasonUnauthorized, wantFix: "IP address", wantRequests: 1},
		"a firewall's page":         {fault: simulator.Reply(403, "<html>"), wantReason: ReasonForbidden, wantFix: "firewall", wantRequests: 1},
		"a proxy's own login":       {fault: simulator.Reply(407, ""), wantReason: ReasonBadRequest, wantFix: "proxy's user", wantRequests: 1},
		"an outage":                 {fault: simulator.Error(503, "APIGW.0201"), wantReason: ReasonServerError, wantFix: "service", wantRequests: 3},
	} {
		synctest.Test(t, func(t *testing.T) {
			api := simulator.New()
			api.SetFaults(simulator.Always(c.fault))
			client := connect(t, api, nil, nil)
			failure := AsError(client.transport.Login(t.Context(), Login{URL: client.options.Endpoint.JoinPath("v3/auth/tokens"), RefusalFix: fixPassword}))
			testkit.Equal(t, "reason after "+name, failure.Reason, c.wantReason)
			testkit.Equal(t, "requests after "+name, api.Stats().Calls[simulator.Login], c.wantRequests)
			testkit.Contains(t, failure.Fix, c.wantFix)
		})
	}
}

func TestAProjectThatRefusesAGoodCredentialIsBlamedAndCostsNoLogin(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		projects, source := simulator.NewProjects(2), new(logins)
		api := simulator.New(projects...)
		api.SetFaults(simulator.OnProject(projects[1].ID, simulator.Error(http.StatusUnauthorized, "DEV.00000003")))
		client := connect(t, api, source, nil)
		readAll(t, client, projects[:1])
		_, _, err := client.MemberSettings(t.Context(), projects[1].ID)
		testkit.Contains(t, AsError(err).Fix, "Other projects accept the credential")
		testkit.Equal(t, "new logins", source.discarded.Load(), 0)
		testkit.Equal(t, "the credential counts as refused", client.IsRefused(), false)

		api.SetFaults(simulator.Always(simulator.Error(http.StatusUnauthorized, "DEV.00000003")))
		readAll(t, client, projects[1:])
		testkit.Equal(t, "new logins once all refuse it", source.discarded.Load(), 1)
	})
}

func TestOnlyAWitnessThatTakesTheCredentialClearsIt(t *testing.T) {
	const cleared = "Other projects accept the credential"
	refusal := simulator.Error(http.StatusUnauthorized, "DEV.00000003")
	for name, c := range map[string]struct {
		witness     simulator.Fault
		isThrottled bool // a 429 comes while the witness waits its turn
		wantCleared bool
	}{
		"it has been deleted":   {witness: simulator.Error(http.StatusNotFound, "CH.004404"), wantCleared: true},
		"it sits out a 429":     {isThrottled: true, wantCleared: true},
		"it refuses it as well": {witness: refusal},
	} {
		synctest.Test(t, func(t *testing.T) {
			witness, stranger := simulator.NewProject("witness"), simulator.NewProject("stranger")
			api := simulator.New(witness, stranger)
			client := connect(t, api, fixedToken(simulator.Token), nil)
			client.transport.pacer = pacer.New(1)
			readAll(t, client, []simulator.Project{witness})
			api.SetFaults(func(call simulator.Call) simulator.Fault {
				return map[string]simulator.Fault{witness.ID: c.witness, stranger.ID: refusal}[call.ProjectID]
			})
			if c.isThrottled {
				time.AfterFunc(3*time.Second/2, func() { client.transport.pacer.Throttled(time.Now(), time.Second, Timeout()) })
			}
			_, _, err := client.MemberSettings(t.Context(), stranger.ID)
			testkit.Equal(t, "cleared where "+name, strings.Contains(AsError(err).Fix, cleared), c.wantCleared)
			testkit.Equal(t, "refused where "+name, client.IsRefused(), !c.wantCleared)
		})
	}
}
