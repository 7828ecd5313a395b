package webconfig

import (
	"crypto/tls"
	"net"
	"net/http"
	"os"
	"sync"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"
	"golang.org/x/crypto/bcrypt"
)

// The toolkit reads the web config for each connection and request, and serves anyone while it is empty or half written.
// The guard stands between the toolkit and the routes, and checks each request again.

// Guard keeps a server that has asked for a login or a client certificate from serving anyone without.
// Call it before the toolkit gets the server. The path may be empty for no web config.
func Guard(server *http.Server, path string, logger log.Logger) {
	if path == "" {
		return
	}
	g := &guard{path: path, next: server.Handler, logger: logger, logins: logins{compare: bcrypt.CompareHashAndPassword}}
	g.look(true) // At the start, the file can still switch TLS on.
	server.Handler = g
	server.ConnState = g.noteActivity
}

type guard struct {
	path   string
	next   http.Handler
	logger log.Logger
	logins logins

	mu        sync.Mutex // held while the file is read, so that an older reading cannot follow a newer one
	demands   demands
	hasWarned bool
}

func (g *guard) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch demanded := g.look(r.TLS != nil); {
	case !demanded.certificate.isMetBy(r.TLS):
		w.Header().Set("Connection", "close") // Only a new connection can bring one.
		http.Error(w, "A client certificate is required", http.StatusForbidden)
	case demanded.hasLogin() && !g.logins.accepts(r, demanded.users):
		w.Header().Set("WWW-Authenticate", "Basic")
		http.Error(w, http.StatusText(http.StatusUnauthorized), http.StatusUnauthorized)
	default:
		g.next.ServeHTTP(w, r)
	}
}

// noteActivity sees the demands by which the toolkit refuses a client, whose request never comes as far as ServeHTTP.
func (g *guard) noteActivity(connection net.Conn, state http.ConnState) {
	if state == http.StateNew || state == http.StateActive {
		_, hasTLS := connection.(*tls.Conn)
		g.look(hasTLS)
	}
}

// look reads the file, and returns the demands that hold now. The toolkit reports a file that cannot be used.
func (g *guard) look(hasTLS bool) demands {
	g.mu.Lock()
	defer g.mu.Unlock()
	text, err := os.ReadFile(g.path)
	if err != nil {
		return g.demands
	}
	written, err := parseDemands(text)
	if err != nil {
		return g.demands
	}
	if !hasTLS { // Switching it on takes a restart, and until then nobody can show a certificate.
		written.certificate = noCertificate
	}
	var holdsOn bool
	g.demands, holdsOn = g.demands.followedBy(written)
	if holdsOn && !g.hasWarned {
		g.hasWarned = true
		level.Warn(g.logger).Log("msg", "The web config was found without its users or its client certificates; they are still required",
			"file", g.path, "fix", "If that was meant, restart the exporter. Otherwise see that the file is whole again. "+
				"While it asks for no certificate, no client can show one.")
	}
	return g.demands
}
