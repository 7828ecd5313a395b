// Package client reads from Huawei Cloud's CodeArts APIs. It never writes to them.
package client

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"sync/atomic"

	"codearts_repo_exporter/client/internal/gate"
)

// Credential authorizes requests. Values must be comparable: equal values are one credential.
type Credential interface {
	// Authorize adds the headers that prove who sends the request.
	Authorize(*http.Request) error
	// Secrets lists the text that must never appear in an error.
	Secrets() []string
}

// CredentialSource supplies the credential to use now.
type CredentialSource interface {
	Current(context.Context) (Credential, error)
	// Discard asks for a replacement of a credential that the API refused, if there can be one.
	Discard(Credential)
}

// Options says where a Client connects, and as whom.
type Options struct {
	Endpoint         *url.URL
	ProjectsEndpoint *url.URL // needed only to list projects
	Credentials      CredentialSource
	MaxConcurrency   int
}

// Client calls the APIs that need a credential. It is safe for concurrent use.
type Client struct {
	transport *Transport
	options   Options
	slots     chan struct{}
	gate      *gate.Gate[Credential]
	// replaced is set from asking for a new credential until one is accepted, to prevent a login loop.
	replaced atomic.Bool
	// loginFailure is why there is no credential, or nil while there is one.
	loginFailure atomic.Pointer[Error]
}

// New returns a Client that sends its requests through transport.
func New(transport *Transport, options Options) *Client {
	return &Client{
		transport: transport, options: options,
		slots: make(chan struct{}, max(options.MaxConcurrency, 1)), gate: gate.New[Credential](),
	}
}

// Limits are what bounds the requests of a Client.
type Limits struct {
	Concurrency int
	Rate        float64 // requests a second
	Throttled   bool    // a 429 has made Rate less than the rate limit
}

// Limits returns the bounds as they are now.
func (c *Client) Limits() Limits {
	rate, throttled := c.transport.pacer.Rate()
	return Limits{Concurrency: cap(c.slots), Rate: rate, Throttled: throttled}
}

// IsRefused says whether Huawei Cloud refuses the credential itself, or the login that it comes from.
// A refusal that is one project's fault does not count.
func (c *Client) IsRefused() bool {
	if failure := c.loginFailure.Load(); failure != nil {
		return failure.Reason == ReasonUnauthorized
	}
	return c.gate.IsRefused()
}

// Retain tells the Client which projects are still watched. After a refusal it may ask one that it has read before.
func (c *Client) Retain(watched func(projectID string) bool) {
	c.gate.Retain(watched)
}

func (c *Client) credential(ctx context.Context) (Credential, error) {
	credential, err := c.options.Credentials.Current(ctx)
	c.loginFailure.Store(AsError(err))
	return credential, err
}

// get makes an authorized call, with retries, and reports how many of its requests failed.
func (c *Client) get(ctx context.Context, call call) (failedRequests int, _ *Error) {
	mayReplace := true
	failure := retry(ctx, func(attempt int) (*Error, bool) {
		call.attempt = attempt
		credential, sent, failure := c.attempt(ctx, call, mayReplace)
		if sent && failure != nil {
			failedRequests++
		}
		isRefusal := credential != nil && failure != nil && failure.Reason == ReasonUnauthorized
		if !isRefusal {
			return failure, sent && failure.transient()
		}
		mayReplace = false
		// A refusal is worth repeating only with another credential.
		next, err := c.credential(ctx)
		if err != nil {
			return AsError(err), false
		}
		return failure, next != credential
	})
	return failedRequests, failure
}

// attempt sends the call at most once.
func (c *Client) attempt(ctx context.Context, call call, mayReplace bool) (_ Credential, sent bool, _ *Error) {
	for {
		credential, pass, failure := c.enter(ctx, call, mayReplace)
		if failure != nil {
			return credential, false, failure
		}
		sent, failure := c.send(ctx, call, credential, pass)
		awaitsWitness := c.leave(pass, credential, outcomeOf(sent, failure), failure, mayReplace)
		if awaitsWitness && c.isCleared(ctx, call, credential, mayReplace) {
			failure = new(*failure) // A copy, since the gate has it too.
			failure.sign = cmp.Or(failure.sign, signVouchedFor)
			failure.diagnose(call.operation)
		}
		if sent || failure != nil { // Otherwise a refusal or a 429 came while this request waited its turn.
			return credential, sent, failure
		}
	}
}

// enter waits for the end of any pause, a slot and the gate. On the way it makes the detours that the gate asks for.
func (c *Client) enter(ctx context.Context, call call, mayReplace bool) (Credential, *gate.Pass, *Error) {
	current := func() (Credential, error) { return c.credential(ctx) }
	for {
		if err := c.transport.pacer.AwaitPause(ctx); err != nil {
			return nil, nil, AsError(err)
		}
		select {
		case c.slots <- struct{}{}:
		case <-ctx.Done():
			return nil, nil, Timeout()
		}
		credential, pass, err := c.gate.Enter(ctx, current, gate.Request{Path: call.projectID, Background: call.operation == OperationListProjects})
		if err != nil {
			<-c.slots
			return credential, nil, notSent(err)
		}
		if pass.Detour == "" {
			return credential, pass, nil
		}
		sent, failure := c.send(ctx, c.settingsCall(pass.Detour, 0, newSettingsPages().add), credential, pass)
		c.leave(pass, credential, outcomeOf(sent, failure), failure, mayReplace)
		if !sent && failure != nil {
			return credential, nil, failure
		}
	}
}

func (c *Client) send(ctx context.Context, call call, credential Credential, pass *gate.Pass) (sent bool, _ *Error) {
	call.credential = credential
	return c.transport.send(ctx, call, func() bool { return c.gate.Holds(pass) })
}

// leave frees the slot, and tells the gate how a request ended. After a refusal, it reports that a witness is yet
// to be heard, or else asks for a new credential if mayReplace is set.
func (c *Client) leave(pass *gate.Pass, credential Credential, outcome gate.Outcome, failure *Error, mayReplace bool) (awaitsWitness bool) {
	defer func() { <-c.slots }()
	switch outcome {
	case gate.Accepted:
		c.replaced.Store(false)
	case gate.Refused:
		awaitsWitness = c.gate.HasWitnessFor(pass)
		if !awaitsWitness && mayReplace {
			c.replace(credential, pass)
		}
	default: // The others say nothing about the credential.
	}
	c.gate.Settle(pass, outcome, failure)
	return awaitsWitness
}

// replace asks for a new credential once, and after that only for each trial.
func (c *Client) replace(refused Credential, pass *gate.Pass) {
	wasReplaced := c.replaced.Swap(true)
	if !wasReplaced || pass.IsTrial {
		c.options.Credentials.Discard(refused)
	}
}

// isCleared says whether a witness accepts a credential that call has refused.
func (c *Client) isCleared(ctx context.Context, call call, refused Credential, mayReplace bool) bool {
	credential, pass, failure := c.enter(ctx, call, mayReplace)
	if failure == nil {
		c.leave(pass, credential, gate.Unsent, nil, false)
	}
	return failure == nil && credential == refused
}

func outcomeOf(sent bool, failure *Error) gate.Outcome {
	switch {
	case !sent:
		return gate.Unsent
	case provesCredential(failure):
		return gate.Accepted
	case failure.Reason == ReasonUnauthorized:
		return gate.Refused
	case failure.Reason == ReasonTimeout:
		return gate.Silent
	default:
		return gate.Replied
	}
}

// provesCredential says whether a request got past authentication. A 429, a 5xx or a proxy's page can come before it.
func provesCredential(failure *Error) bool {
	if failure == nil {
		return true
	}
	isAboutWhatWasAsked := failure.Reason == ReasonForbidden || failure.Reason == ReasonNotFound
	return isAboutWhatWasAsked && failure.isHuaweis && !failure.diagnosis.unauthenticated
}
