package client

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"codearts_repo_exporter/internal/testkit"
)

// tunnels is a proxy whose password has changed. Every second request finds an old tunnel, until those are closed.
type tunnels struct {
	requests, refusals int
	closed, mended     bool
}

func (p *tunnels) CloseIdleConnections() { p.closed = true }

func (p *tunnels) RoundTrip(request *http.Request) (*http.Response, error) {
	p.requests++
	reused := !p.closed && p.requests%2 == 0
	if !reused && !p.mended {
		p.refusals++
		<-time.After(time.Second / 2)
		return nil, tunnelError{"proxy.test", http.StatusProxyAuthRequired}
	}
	<-time.After(time.Second)
	httptrace.ContextClientTrace(request.Context()).GotConn(httptrace.GotConnInfo{Reused: reused})
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(""))}, nil
}

func TestAProxysPasswordIsASecretInBothOfItsForms(t *testing.T) {
	proxy := &url.URL{Host: "proxy.test", User: url.UserPassword("svc", "s3cr3t")}
	testkit.Equal(t, "an echo", hide("s3cr3t, or Basic c3ZjOnMzY3IzdA==", proxySecrets(proxy)), "[redacted], or Basic [redacted]")
}

func TestAnOpenTunnelDoesNotVouchForTheProxysPassword(t *testing.T) {
	t.Setenv("HTTPS_PROXY", "http://svc:old@127.0.0.1:1")
	synctest.Test(t, func(t *testing.T) {
		proxy := &tunnels{requests: 1, mended: true}
		transport := NewTransport(TransportOptions{HTTP: proxy, Proxies: ProxiesFromEnvironment()})
		send := func(ctx context.Context) error {
			return transport.Login(ctx, Login{URL: &url.URL{Scheme: "https", Host: "iam.test"}, Decode: func(http.Header, []byte) error { return nil }})
		}
		testkit.Must(t, send(t.Context()))
		// One request is under way on an old tunnel when the first refusal comes, though it was let through later.
		proxy.mended = false
		refused := make(chan error)
		go func() { refused <- send(t.Context()) }()
		synctest.Wait()
		testkit.Must(t, send(t.Context()))
		testkit.Refused(t, <-refused, "407")
		var refusals []int
		for range 7 {
			for range 10 {
				testkit.Refused(t, send(t.Context()), "407")
			}
			refusals = append(refusals, proxy.refusals)
			<-time.After(time.Minute)
		}
		testkit.Equal(t, "refusals so far, by minute", fmt.Sprint(refusals), "[1 2 2 3 3 3 3]")
		proxy.mended = true
		<-time.After(time.Minute)
		for range 10 {
			testkit.Must(t, send(t.Context()))
		}
	})
}

// plainProxy forwards plain HTTP, and so checks its password on every request.
type plainProxy struct {
	status   int
	requests int
}

func (p *plainProxy) RoundTrip(*http.Request) (*http.Response, error) {
	p.requests++
	return &http.Response{StatusCode: p.status, Body: http.NoBody}, nil
}

func TestAPlainProxyIsUsedAgainOnceItTakesItsPasswordAndOnlyForWhatIsWanted(t *testing.T) {
	t.Setenv("HTTP_PROXY", "http://svc:old@127.0.0.1:1")
	synctest.Test(t, func(t *testing.T) {
		proxy := &plainProxy{status: http.StatusProxyAuthRequired}
		transport := NewTransport(TransportOptions{HTTP: proxy, Proxies: ProxiesFromEnvironment()})
		request := call{url: &url.URL{Scheme: "http", Host: "repo.test"}, decode: func(http.Header, []byte) error { return nil }}
		requestsOfTen := func(isWanted bool) int {
			proxy.requests = 0
			for range 10 {
				_, _ = transport.send(t.Context(), request, func() bool { return isWanted })
			}
			return proxy.requests
		}
		testkit.Equal(t, "requests while it refuses", requestsOfTen(true), 1)
		proxy.status = http.StatusOK
		<-time.After(time.Minute)
		testkit.Equal(t, "requests once it is mended", requestsOfTen(true), 10)
		testkit.Equal(t, "requests whose key was refused while they waited", requestsOfTen(false), 0)
	})
}
