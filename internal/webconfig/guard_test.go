package webconfig

import (
	"crypto/tls"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/go-kit/log"
	"github.com/prometheus/common/config/secret"
	"github.com/prometheus/exporter-toolkit/web"
	"golang.org/x/crypto/bcrypt"

	"codearts_repo_exporter/internal/testkit"
)

func hashOf(t *testing.T, password string) string {
	t.Helper()
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost)
	testkit.Must(t, err)
	return string(hash)
}

// withUsers takes logins such as "ann:first".
func withUsers(t *testing.T, logins ...string) string {
	t.Helper()
	var text strings.Builder
	text.WriteString("basic_auth_users:\n")
	for _, login := range logins {
		name, password, _ := strings.Cut(login, ":")
		fmt.Fprintf(&text, "  %s: %s\n", name, hashOf(t, password))
	}
	return text.String()
}

// port is the toolkit and the guard on a loopback port.
type port struct {
	t    *testing.T
	path string
	url  string
	logs testkit.Buffer
	// afterToolkit runs between the toolkit's reading of the file and the guard's.
	afterToolkit chan func()
}

func openPort(t *testing.T, text string) *port {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	testkit.Must(t, err)
	p := &port{t: t, path: testkit.File(t, "web.yml", text), url: "http://" + listener.Addr().String(), afterToolkit: make(chan func(), 1)}
	if strings.Contains(text, "tls_server_config") {
		p.url = "https://" + listener.Addr().String()
	}
	server := &http.Server{Handler: http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})} //nolint:gosec // Only the test calls it.
	Guard(server, p.path, log.NewLogfmtLogger(&p.logs))
	guarded := server.Handler
	server.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		select {
		case step := <-p.afterToolkit:
			step()
		default:
		}
		guarded.ServeHTTP(w, r)
	})
	started := make(chan struct{})
	go func() {
		_ = web.Serve(&announcingListener{Listener: listener, started: started}, server, &web.FlagConfig{WebConfigFile: &p.path}, slog.New(slog.DiscardHandler))
	}()
	<-started
	t.Cleanup(func() { _ = server.Close() })
	return p
}

// announcingListener tells when the toolkit has read the file for its start.
type announcingListener struct {
	net.Listener
	started chan struct{}
}

func (l *announcingListener) Accept() (net.Conn, error) {
	if l.started != nil {
		close(l.started)
		l.started = nil
	}
	return l.Listener.Accept()
}

func (p *port) save(text string) {
	p.t.Helper()
	testkit.Write(p.t, p.path, text)
}

// visitor is a client, which makes a new connection for each request.
type visitor struct {
	login       string
	certificate *testkit.Certificate
}

func (p *port) serves(v visitor) bool {
	p.t.Helper()
	config := &tls.Config{InsecureSkipVerify: true} //nolint:gosec // The tests are about the server's side.
	if v.certificate != nil {
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			return &v.certificate.ServerConfig().Certificates[0], nil
		}
	}
	request, err := http.NewRequestWithContext(p.t.Context(), http.MethodGet, p.url, nil)
	testkit.Must(p.t, err)
	if name, password, hasLogin := strings.Cut(v.login, ":"); hasLogin {
		request.SetBasicAuth(name, password)
	}
	response, err := (&http.Transport{TLSClientConfig: config, DisableKeepAlives: true}).RoundTrip(request)
	if err != nil { // The handshake was refused.
		return false
	}
	defer response.Body.Close()
	_, _ = io.Copy(io.Discard, response.Body)
	return response.StatusCode == http.StatusOK
}

func TestWhoIsServedAfterTheWebConfigHasChanged(t *testing.T) {
	trusted, selfMade := testkit.NewCertificate(t, "prometheus"), testkit.NewCertificate(t, "stranger")
	visitors := []struct {
		name string
		visitor
	}{
		{name: "anyone"},
		{name: "ann", visitor: visitor{login: "ann:first"}},
		{name: "ann-changed", visitor: visitor{login: "ann:second"}},
		{name: "bob", visitor: visitor{login: "bob:his"}},
		{name: "trusted", visitor: visitor{certificate: &trusted}},
		{name: "self-made", visitor: visitor{certificate: &selfMade}},
		{name: "trusted-ann", visitor: visitor{login: "ann:first", certificate: &trusted}},
	}
	const everyone = "anyone ann ann-changed bob trusted self-made trusted-ann"
	ann, tlsAlone := withUsers(t, "ann:first"), withTLS(t)
	asking := func(kind string) string {
		return tlsAlone + fmt.Sprintf("  client_auth_type: %s\n  client_ca_file: %q\n", kind, trusted.File)
	}
	certificates := asking("RequireAndVerifyClientCert")

	for name, c := range map[string]struct {
		texts      []string // the first is there at the start
		wantServed string
		wantWarned bool
	}{
		"empty from the start":   {texts: []string{""}, wantServed: everyone},
		"TLS alone":              {texts: []string{tlsAlone}, wantServed: everyone},
		"a first user":           {texts: []string{"", ann}, wantServed: "ann trusted-ann"},
		"a changed password":     {texts: []string{ann, withUsers(t, "ann:second")}, wantServed: "ann-changed"},
		"one of two users goes":  {texts: []string{withUsers(t, "ann:first", "bob:his"), withUsers(t, "bob:his")}, wantServed: "bob"},
		"an optional one goes":   {texts: []string{asking("VerifyClientCertIfGiven"), tlsAlone}, wantServed: everyone},
		"certificates for users": {texts: []string{tlsAlone + ann, certificates}, wantServed: "trusted trusted-ann"},
		"users for certificates": {texts: []string{certificates, tlsAlone + ann}, wantServed: "ann trusted-ann"},

		"the file is emptied":                 {texts: []string{ann, ""}, wantServed: "ann trusted-ann", wantWarned: true},
		"the last user goes":                  {texts: []string{ann, "basic_auth_users: {}"}, wantServed: "ann trusted-ann", wantWarned: true},
		"it is emptied after a change":        {texts: []string{ann, withUsers(t, "ann:second"), ""}, wantServed: "ann-changed", wantWarned: true},
		"it is emptied after a mistake":       {texts: []string{ann, "basic_auth", ""}, wantServed: "ann trusted-ann", wantWarned: true},
		"it is emptied again and again":       {texts: []string{ann, "", ann, "", withUsers(t, "bob:his")}, wantServed: "bob", wantWarned: true},
		"a user comes, is not used, and goes": {texts: []string{"", withUsers(t, "carl:his"), ""}, wantWarned: true},
		"certificates for users, with no TLS": {texts: []string{ann, certificates}, wantServed: "ann trusted-ann", wantWarned: true},
		"any certificate for users":           {texts: []string{tlsAlone + ann, asking("RequireAnyClientCert")}, wantServed: "trusted-ann", wantWarned: true},
		"certificates go":                     {texts: []string{certificates, tlsAlone}, wantWarned: true},
		"certificates go, and come back":      {texts: []string{certificates, tlsAlone, certificates}, wantServed: "trusted trusted-ann", wantWarned: true},
		"certificates come and go":            {texts: []string{tlsAlone, certificates, tlsAlone}, wantWarned: true},
		"certificates become optional":        {texts: []string{certificates, asking("VerifyClientCertIfGiven")}, wantServed: "trusted trusted-ann", wantWarned: true},
		"certificates are no longer verified": {texts: []string{certificates, asking("RequireAnyClientCert")}, wantWarned: true},
		"any certificate becomes optional": {
			texts: []string{asking("RequireAnyClientCert"), asking("RequestClientCert")}, wantServed: "trusted self-made trusted-ann", wantWarned: true,
		},
		"an optional one with allowed names goes": {
			texts: []string{asking("VerifyClientCertIfGiven") + "  client_allowed_sans: [prometheus]\n", tlsAlone}, wantWarned: true,
		},
		"of both, the users go":        {texts: []string{certificates + ann, certificates}, wantServed: "trusted-ann", wantWarned: true},
		"of both, the certificates go": {texts: []string{certificates + ann, tlsAlone + ann}, wantWarned: true},
	} {
		t.Run(name, func(t *testing.T) {
			p := openPort(t, c.texts[0])
			var served []string
			for _, text := range c.texts {
				p.save(text)
				served = nil
				for _, v := range visitors {
					if p.serves(v.visitor) {
						served = append(served, v.name)
					}
				}
			}
			testkit.Equal(t, "served", strings.Join(served, " "), c.wantServed)
			wantWarnings := 0
			if c.wantWarned {
				wantWarnings = 1
			}
			testkit.Equal(t, "lines in the log", strings.Count(p.logs.String(), "\n"), wantWarnings)
			testkit.Equal(t, "mentions of a restart", strings.Count(p.logs.String(), "restart the exporter"), wantWarnings)
		})
	}
}

func TestTheUsersOfTheStartCountBeforeAnyRequest(t *testing.T) {
	p := openPort(t, withUsers(t, "ann:first"))
	p.save("")
	testkit.Equal(t, "anyone is served", p.serves(visitor{}), false)
}

func TestAWrongPasswordIsRefusedThoughOnlyTheToolkitFoundTheFileEmpty(t *testing.T) {
	whole := withUsers(t, "ann:first")
	p := openPort(t, whole)
	for login, want := range map[string]bool{"ann:wrong": false, "ann:first": true} {
		p.save("")
		p.afterToolkit <- func() { p.save(whole) }
		testkit.Equal(t, login+" is served", p.serves(visitor{login: login}), want)
	}
}

func TestAPasswordIsComparedOnceForEachHash(t *testing.T) {
	comparisons := 0
	checker := logins{compare: func(hash, password []byte) error {
		comparisons++
		return bcrypt.CompareHashAndPassword(hash, password)
	}}
	first := map[string]secret.Secret{"ann": secret.Secret(hashOf(t, "first"))}
	second := map[string]secret.Secret{"ann": secret.Secret(hashOf(t, "second"))}
	for _, step := range []struct {
		name, user, password string
		users                map[string]secret.Secret
		wantAccepted         bool
		wantComparisons      int
	}{
		{name: "the first login", user: "ann", password: "first", users: first, wantAccepted: true, wantComparisons: 1},
		{name: "the next", user: "ann", password: "first", users: first, wantAccepted: true},
		{name: "a wrong password", user: "ann", password: "wrong", users: first, wantComparisons: 1},
		{name: "the right one after that", user: "ann", password: "first", users: first, wantAccepted: true},
		{name: "a stranger", user: "bob", password: "first", users: first, wantComparisons: 1},
		{name: "the old password after a change", user: "ann", password: "first", users: second, wantComparisons: 1},
	} {
		comparisons = 0
		request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil)
		request.SetBasicAuth(step.user, step.password)
		testkit.Equal(t, step.name+" is accepted", checker.accepts(request, step.users), step.wantAccepted)
		testkit.Equal(t, "comparisons for "+step.name, comparisons, step.wantComparisons)
	}
}
