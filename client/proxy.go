package client

import (
	"context"
	"encoding/base64"
	"fmt"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"os"
	"strings"
	"sync/atomic"

	"golang.org/x/net/http/httpproxy"

	"codearts_repo_exporter/client/internal/gate"
	"codearts_repo_exporter/internal/textfile"
)

// Proxies says which proxy, if any, each address is reached through.
type Proxies struct {
	// Warnings name the variables that are ignored. They never quote one, since it may hold a password.
	Warnings []string

	choose func(*url.URL) (*url.URL, error)
}

// ProxiesFromEnvironment reads HTTPS_PROXY, HTTP_PROXY and NO_PROXY, in upper or lower case.
func ProxiesFromEnvironment() Proxies {
	var p Proxies
	config := httpproxy.FromEnvironment()
	config.NoProxy = textfile.Unquote(config.NoProxy)
	p.check("HTTPS_PROXY", &config.HTTPSProxy)
	p.check("HTTP_PROXY", &config.HTTPProxy)
	p.choose = config.ProxyFunc()
	return p
}

// check drops a value that is no address. With a bare / or # in its password, a part of that would pass for the host.
func (p *Proxies) check(variable string, value *string) {
	if os.Getenv(variable) != *value {
		variable = strings.ToLower(variable)
	}
	*value = textfile.Unquote(*value)
	if *value == "" {
		return
	}
	address, err := url.Parse(withScheme(*value, "http"))
	if err != nil || address.Hostname() == "" || strings.Contains(address.Path+address.RawQuery+address.Fragment, "@") {
		*value = ""
		p.Warnings = append(p.Warnings, variable+" is not a valid address, so it is ignored and no proxy is used: write it as "+
			"http://user:password@host:port, with the user and password percent-encoded (% is %25, # is %23, / is %2F, ? is %3F)")
	}
}

// For returns the proxy of an address, or nil.
func (p Proxies) For(address *url.URL) *url.URL {
	// The pod identity agent is link-local: no proxy can reach it, or should see its token.
	if p.choose == nil || net.ParseIP(address.Hostname()).IsLinkLocalUnicast() {
		return nil
	}
	proxy, _ := p.choose(address) // It fails only in a CGI program.
	return proxy
}

// tunnelError is a proxy's answer to CONNECT. net/http would give only the text of its status.
type tunnelError struct {
	proxy  string
	status int
}

func (e tunnelError) Error() string {
	return fmt.Sprintf("the proxy %s answered %d %s", e.proxy, e.status, http.StatusText(e.status))
}

func checkTunnel(_ context.Context, proxy *url.URL, _ *http.Request, response *http.Response) error {
	if response.StatusCode != http.StatusOK {
		return tunnelError{proxy: proxy.Host, status: response.StatusCode}
	}
	return nil
}

// watchProxy returns the context for a request through a proxy, and what tells the proxy's gate how that request ended.
func (t *Transport) watchProxy(ctx context.Context, pass *gate.Pass, target *url.URL) (context.Context, func(sent bool, failure *Error)) {
	if pass.IsTrial { // For https, the password is sent only when a tunnel is opened.
		(&http.Client{Transport: t.options.HTTP}).CloseIdleConnections()
	}
	var openedTunnel atomic.Bool
	tunnels := target.Scheme == "https"
	trace := &httptrace.ClientTrace{GotConn: func(got httptrace.GotConnInfo) { openedTunnel.Store(tunnels && !got.Reused) }}
	return httptrace.WithClientTrace(ctx, trace), func(sent bool, failure *Error) {
		reachedHuawei := failure == nil || failure.isHuaweis
		// A tunnel from before a refusal still works, and says nothing about the password.
		mayBeOldTunnel := tunnels && t.proxyRefused.Load()
		outcome := gate.Replied
		switch {
		case !sent:
			outcome = gate.Unsent
		case failure != nil && (failure.sign == signProxyLogin || failure.Status == http.StatusProxyAuthRequired):
			outcome = gate.Refused
			t.proxyRefused.Store(true)
		case openedTunnel.Load(), reachedHuawei && !mayBeOldTunnel:
			outcome = gate.Accepted
		case !reachedHuawei && failure.Reason == ReasonTimeout:
			outcome = gate.Silent
		}
		t.proxyGate.Settle(pass, outcome, failure)
	}
}

// proxySecrets has the password, and the header that carries it.
func proxySecrets(proxy *url.URL) []string {
	if proxy.User == nil {
		return nil
	}
	password, _ := proxy.User.Password()
	return []string{password, base64.StdEncoding.EncodeToString([]byte(proxy.User.Username() + ":" + password))}
}
