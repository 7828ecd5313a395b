package client

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"sync/atomic"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"

	"codearts_repo_exporter/client/internal/gate"
	"codearts_repo_exporter/client/internal/pacer"
)

// Operation names a kind of request, as the metrics label it.
type Operation string

// The operations.
const (
	OperationMemberSetting Operation = "member_setting"
	OperationListProjects  Operation = "list_projects"
	OperationIAMToken      Operation = "iam_token"
)

// requestTimeout frees a connection from a hung request when the caller's deadline is far off.
const requestTimeout = 30 * time.Second

// longPause is the shortest that gets a log line of its own, so that such lines come at most once a minute.
const longPause = time.Minute

// TransportOptions says how requests are sent.
type TransportOptions struct {
	HTTP      http.RoundTripper
	UserAgent string
	RateLimit float64 // requests a second; 0 is no limit
	// Observe, if set, is told of every request sent. The reason is empty unless it failed.
	Observe func(Operation, time.Duration, Reason)
	// Logger, if set, gets a debug line for every request sent, and a warning for each long pause.
	Logger log.Logger
	// Proxies are those that HTTP uses. A password that one of them refuses rests like any other credential.
	Proxies Proxies
}

// Transport paces, counts and classifies the requests of a Client and of its credential source.
type Transport struct {
	options   TransportOptions
	pacer     *pacer.Pacer
	proxyGate *gate.Gate[*url.URL]
	// proxyRefused is set once a proxy has refused its password. Tunnels from before may still work.
	proxyRefused atomic.Bool
}

// NewTransport returns a Transport.
func NewTransport(options TransportOptions) *Transport {
	if options.Logger == nil {
		options.Logger = log.NewNopLogger()
	}
	return &Transport{options: options, pacer: pacer.New(options.RateLimit), proxyGate: gate.New[*url.URL]()}
}

// send makes at most one request, once the proxy's gate and the pacer allow it.
// If it is no longer wanted by then, or a 429 has paused all requests, it is not sent and does not fail.
func (t *Transport) send(ctx context.Context, call call, wanted func() bool) (sent bool, failure *Error) {
	if proxy := t.options.Proxies.For(call.url); proxy != nil {
		current := func() (*url.URL, error) { return proxy, nil }
		_, pass, err := t.proxyGate.Enter(ctx, current, gate.Request{Background: call.operation == OperationListProjects})
		if err != nil {
			return false, notSent(err)
		}
		var settle func(bool, *Error)
		ctx, settle = t.watchProxy(ctx, pass, call.url)
		defer func() { settle(sent, failure) }()
		callerWants := wanted
		wanted = func() bool { return t.proxyGate.Holds(pass) && callerWants() }
		call.secrets = slices.Concat(call.secrets, proxySecrets(proxy))
	}
	if mayGo, err := t.pacer.AwaitTurn(ctx, wanted); !mayGo {
		return false, notSent(err)
	}
	return true, t.sendNow(ctx, call)
}

func (t *Transport) sendNow(ctx context.Context, call call) *Error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	request, err := t.newRequest(ctx, call)
	if err != nil {
		return AsError(err)
	}
	start := time.Now()
	answer, failure := t.exchange(request, call)
	took := time.Since(start)
	secrets := secretsOf(call, request)
	var counted Reason
	if failure != nil {
		failure.sentIAMProjectID = request.Header.Get("X-Project-Id") != ""
		failure.diagnose(call.operation)
		failure.redact(secrets)
		// After redact, which cuts a long message short.
		failure.mentionPause()
		if !errors.Is(context.Cause(ctx), context.Canceled) { // A caller that hangs up is no fault of the API.
			counted = failure.Reason
		}
	}
	switch {
	case call.operation == OperationIAMToken: // IAM's limit says nothing about reads with a token that is still good.
	case counted == ReasonThrottled:
		t.pause(start, failure)
	default:
		t.pacer.Accepted()
	}
	if t.options.Observe != nil {
		t.options.Observe(call.operation, took, counted)
	}
	t.logRequest(call, answer, failure, took, secrets)
	return failure
}

// pause holds all requests back after a 429. It logs a long pause itself, since a project that fails already gets no
// new line, and a command that has the time sits it out.
func (t *Transport) pause(sent time.Time, throttle *Error) {
	if added := t.pacer.Throttled(sent, throttle.RetryAfter, throttle); added >= longPause {
		level.Warn(t.options.Logger).Log("msg", "The API asked for a pause, so all requests wait",
			"until", throttle.endOfPause(), "request_id", throttle.RequestID, "fix", throttle.Fix)
	}
}
