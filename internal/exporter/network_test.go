package exporter

import (
	"context"
	"crypto/tls"
	"io"
	stdlog "log"
	"net"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// serveTLS serves the rig's simulator on loopback as codearts.test, and counts its connections.
func (r *rig) serveTLS() (address string, connections *atomic.Int32) {
	return r.serveWith(testkit.NewCertificate(r.t, "codearts.test"))
}

func (r *rig) serveWith(certificate testkit.Certificate) (address string, connections *atomic.Int32) {
	connections = new(atomic.Int32)
	api := httptest.NewUnstartedServer(r.api)
	api.TLS = certificate.ServerConfig()
	api.Config.ErrorLog = stdlog.New(io.Discard, "", 0)
	api.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			connections.Add(1)
		}
	}
	api.StartTLS()
	r.t.Cleanup(api.Close)
	r.options.Endpoint, r.options.CAFile = api.URL, certificate.File
	return api.Listener.Addr().String(), connections
}

// inMemoryOverTLS puts TLS in front of the rig's pipes.
func (r *rig) inMemoryOverTLS(certificate testkit.Certificate) {
	plain := r.options.Dial
	r.options.Endpoint = "codearts.test"
	r.options.Dial = func(ctx context.Context, network, address string) (net.Conn, error) {
		api, err := plain(ctx, network, address)
		near, far := net.Pipe()
		front := tls.Server(far, certificate.ServerConfig())
		go func() { _, _ = io.Copy(api, front); api.Close(); far.Close() }()
		go func() { _, _ = io.Copy(front, api) }()
		return near, err
	}
}

func TestConnectionsAreReused(t *testing.T) {
	r := newRig(t, simulator.NewProjects(10))
	_, connections := r.serveTLS()
	r.options.MaxConcurrency = 2
	r.start().wantAllUp()
	r.wantAllUp()
	atMost(t, "connections", int(connections.Load()), 2)
}

func TestEachTLSFailureHasItsOwnAdvice(t *testing.T) {
	for advice, setUp := range map[string]func(*rig){
		"add its CA": func(r *rig) { r.serveTLS(); r.options.CAFile = "" },
		"a host name that the certificate has": func(r *rig) {
			address, _ := r.serveTLS()
			r.options.Endpoint, r.options.Dial = "other.test", testkit.Alias("other.test:443", address)
		},
		"renew the certificate": func(r *rig) {
			r.serveWith(testkit.NewCertificateUntil(r.t, "codearts.test", time.Now().Add(-time.Hour)))
		},
		"not plain HTTP": func(r *rig) {
			plain := httptest.NewServer(r.api)
			r.t.Cleanup(plain.Close)
			r.options.Endpoint = plain.Listener.Addr().String()
		},
	} {
		t.Run(advice, func(t *testing.T) {
			r := newRig(t, simulator.NewProjects(1))
			setUp(r)
			attempts := map[bool]float64{true: 3, false: 1}[advice == "not plain HTTP"] // A handshake can fail by chance.
			r.start().wantAllDown("network").want(attempts, "project_api_errors")
			testkit.Contains(t, r.logs.String(), advice)
			testkit.Equal(t, "names the CA file", r.logged("--codearts.ca-file") > 0, advice == "add its CA")
			testkit.Lacks(t, r.logs.String(), "DNS,")
		})
	}
}

func TestAReplacedCAFileIsUsedFromTheNextScrape(t *testing.T) {
	scenario(t, simulator.NewProjects(1), func(t *testing.T, r *rig) {
		certificate := testkit.NewCertificate(t, "codearts.test")
		r.inMemoryOverTLS(certificate)
		r.options.CAFile = testkit.NewCertificate(t, "old.test").File
		r.start().wantAllDown("network")
		der := string(certificate.ServerConfig().Certificates[0].Certificate[0])
		for _, content := range []string{der, "# \xd6\xa4\xca\xe9\n" + testkit.Read(t, certificate.File), der[:len(der)/2]} {
			testkit.Write(t, r.options.CAFile, content)
			advance(time.Second)
			r.wantAllUp()
		}
		testkit.Equal(t, "warnings", r.logged("keeping its last good content"), 1)
	})
}

func TestProxyVariablesWorkWithExtraRoots(t *testing.T) {
	for noProxy, wantTunnels := range map[string]int32{"other.test": 1, "codearts.test": 0} {
		t.Run("NO_PROXY="+noProxy, func(t *testing.T) {
			r := newRig(t, simulator.NewProjects(1))
			address, _ := r.serveTLS()
			proxy, tunnels := tunnelTo(t, address)
			t.Setenv("HTTPS_PROXY", proxy)
			t.Setenv("NO_PROXY", noProxy)
			// Loopback addresses never use a proxy, so the API gets a name that only this dialer knows.
			r.options.Endpoint, r.options.Dial = "https://codearts.test", testkit.Alias("codearts.test:443", address)
			r.start().wantAllUp()
			testkit.Equal(t, "tunnels", tunnels.Load(), wantTunnels)
		})
	}
}

// tunnelTo starts a proxy that joins every CONNECT to address.
func tunnelTo(t *testing.T, address string) (proxyURL string, tunnels *atomic.Int32) {
	t.Helper()
	tunnels = new(atomic.Int32)
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		tunnels.Add(1)
		far, err := new(net.Dialer).DialContext(r.Context(), "tcp", address)
		if err != nil {
			t.Error(err)
			return
		}
		defer far.Close()
		near, _, err := http.NewResponseController(w).Hijack()
		if err != nil {
			t.Error(err)
			return
		}
		defer near.Close()
		_, _ = io.WriteString(near, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(near, far) }()
		_, _ = io.Copy(far, near)
	}))
	t.Cleanup(proxy.Close)
	return proxy.URL, tunnels
}
