package client

import (
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"os"
	"testing"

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
