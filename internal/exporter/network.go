package exporter

import (
	"fmt"
	"net/http"
	"sync/atomic"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/textfile"
)

const maxCAFileMiB = 16

// network is an HTTP transport that is replaced when --codearts.ca-file changes.
type network struct {
	current atomic.Pointer[http.Transport]
	caFile  *textfile.Followed[*http.Transport] // nil without the flag
}

func newNetwork(options Options, logger log.Logger) (*network, error) {
	build := func(roots []byte) (*http.Transport, error) {
		transport, err := client.NewHTTPTransport(roots, options.MaxConcurrency)
		if err == nil && options.Dial != nil {
			transport.DialContext = options.Dial
		}
		return transport, err
	}
	n := new(network)
	if options.CAFile == "" || options.Demo {
		transport, err := build(nil)
		n.current.Store(transport)
		return n, err
	}
	var err error
	n.caFile, err = textfile.FollowBytes(options.CAFile, maxCAFileMiB, build, logger)
	if err != nil {
		return nil, fmt.Errorf("--codearts.ca-file: %w", err)
	}
	return n, nil
}

func (n *network) RoundTrip(request *http.Request) (*http.Response, error) {
	if n.caFile != nil {
		latest := n.caFile.Current()
		if old := n.current.Swap(latest); old != nil && old != latest {
			old.CloseIdleConnections()
		}
	}
	return n.current.Load().RoundTrip(request)
}

// CloseIdleConnections closes those of the transport in use.
func (n *network) CloseIdleConnections() {
	if transport := n.current.Load(); transport != nil {
		transport.CloseIdleConnections()
	}
}
