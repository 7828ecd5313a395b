// Package webconfig checks the file of --web.config.file, keeps a slip in it from opening the port,
// and keeps its secrets out of what the exporter toolkit says about it.
package webconfig

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"

	"github.com/prometheus/exporter-toolkit/web"

	"codearts_repo_exporter/internal/textfile"
)

// ErrPipe refuses a web config that the toolkit would find empty from its second read on, and take for plain HTTP with no login.
var ErrPipe = errors.New("--web.config.file: a pipe cannot be read twice, and the web config is read again for each request: put it in a file")

// Check says whether a server can start with the file at path, which may be empty for none. It opens no port.
//
// It starts one, since web.Validate accepts settings that the server then refuses.
func Check(path string) error {
	if path == "" {
		return nil
	}
	if err := textfile.CheckSecretPath(path); err != nil {
		return fmt.Errorf("--web.config.file: %w", err)
	}
	if textfile.IsUsedUpByReading(path) {
		return ErrPipe
	}
	server := &http.Server{} //nolint:gosec // It gets no connection, so it needs no timeout.
	err := web.Serve(closedListener{}, server, &web.FlagConfig{WebConfigFile: &path}, slog.New(slog.DiscardHandler))
	if errors.Is(err, net.ErrClosed) {
		return nil
	}
	cause := hideSecrets(err.Error(), path)
	fix := "check that file, and the certificates and keys that it names"
	if strings.HasPrefix(cause, "http2: ") {
		fix = "add one of the suites that HTTP/2 needs to cipher_suites, or set http2: false under http_server_config"
	}
	return fmt.Errorf("--web.config.file: %s: %s", cause, fix)
}

// closedListener ends a server as soon as it has accepted its settings.
type closedListener struct{}

func (closedListener) Accept() (net.Conn, error) { return nil, net.ErrClosed }
func (closedListener) Close() error              { return nil }
func (closedListener) Addr() net.Addr            { return &net.TCPAddr{} }
