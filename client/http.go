package client

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/http"
	"net/url"
	"time"

	"codearts_repo_exporter/internal/textfile"
)

// NewHTTPTransport returns an HTTP/1.1 transport that keeps up to connections open to each host,
// obeys the proxy variables, and trusts extraRoots (PEM, DER or nil) beside the system's roots.
func NewHTTPTransport(extraRoots []byte, connections int) (*http.Transport, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if extraRoots != nil {
		roots, err := x509.SystemCertPool()
		if err != nil {
			roots = x509.NewCertPool()
		}
		certificates, _ := x509.ParseCertificates(extraRoots) // There are none unless it is DER.
		for _, certificate := range certificates {
			roots.AddCert(certificate)
		}
		text, _ := textfile.Decode(extraRoots) // DER is no text.
		hasPEM := roots.AppendCertsFromPEM([]byte(textfile.UnixLines(text)))
		if !hasPEM && len(certificates) == 0 {
			return nil, errors.New("no certificate found: export the CA as X.509, either DER or PEM (Base-64), and not as .p7b or .pfx")
		}
		config.RootCAs = roots
	}
	proxies := ProxiesFromEnvironment()
	return &http.Transport{
		Proxy:                  func(request *http.Request) (*url.URL, error) { return proxies.For(request.URL), nil },
		OnProxyConnectResponse: checkTunnel,
		DialContext:            (&net.Dialer{Timeout: 10 * time.Second}).DialContext,
		TLSClientConfig:        config,
		TLSHandshakeTimeout:    10 * time.Second,
		MaxConnsPerHost:        connections,
		MaxIdleConnsPerHost:    connections,
		IdleConnTimeout:        5 * time.Minute,
		MaxResponseHeaderBytes: 1 << 20,
	}, nil
}
