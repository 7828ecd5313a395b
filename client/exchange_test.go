package client

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"os"
	"testing"
	"testing/synctest"

	"github.com/go-kit/log"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// failingOnce fails its first request on a reused connection, and its later ones on a new one.
type failingOnce struct {
	err      error
	requests int
}

func (f *failingOnce) RoundTrip(request *http.Request) (*http.Response, error) {
	f.requests++
	httptrace.ContextClientTrace(request.Context()).GotConn(httptrace.GotConnInfo{Reused: f.requests == 1})
	return nil, f.err
}

func TestOnlyARequestThatGotARetiredConnectionTakesAnother(t *testing.T) {
	for err, want := range map[error]int{os.ErrDeadlineExceeded: 2, net.ErrClosed: 2, io.ErrClosedPipe: 2, io.EOF: 1} {
		network := &failingOnce{err: err}
		request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "http://127.0.0.1:1", nil)
		_, failure := NewTransport(TransportOptions{HTTP: network}).exchange(request, call{})
		testkit.Contains(t, failure.Message, err.Error())
		testkit.Equal(t, "requests after "+err.Error(), network.requests, want)
	}
}

const madeUpSignature = "5f1c9e27b3d84a60c7e2f9a1d0b6483e"

// signingKey, like a real one, does not know the signatures that it makes to be secrets.
type signingKey struct{}

func (k signingKey) Current(context.Context) (Credential, error) { return k, nil }
func (signingKey) Discard(Credential)                            {}
func (signingKey) Secrets() []string                             { return nil }

func (signingKey) Authorize(request *http.Request) error {
	request.Header.Set("Authorization", "SDK-HMAC-SHA256 SignedHeaders=host, Signature="+madeUpSignature)
	return nil
}

func TestAnErrorThatQuotesTheRequestShowsNoSignature(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		project := simulator.NewProject("shop")
		api := simulator.New(project)
		api.SetFaults(simulator.Always(simulator.Echo(http.StatusUnauthorized)))
		client := connect(t, api, signingKey{}, nil)
		var logged testkit.Buffer
		client.transport.options.Logger = log.NewLogfmtLogger(&logged)
		_, _, err := client.MemberSettings(t.Context(), project.ID)
		for _, shown := range []string{err.Error(), AsError(err).RequestID, logged.String()} {
			testkit.Contains(t, shown, "Signature=[redacted]")
			testkit.Lacks(t, shown, madeUpSignature[:secretRun])
		}
	})
}
