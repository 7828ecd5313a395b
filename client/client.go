// Package client reads from Huawei Cloud's CodeArts APIs. It never writes to them.
package client

import (
	"context"
	"net/http"
	"net/url"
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
	gate      *gate
}

// New returns a Client that sends its requests through transport.
func New(transport *Transport, options Options) *Client {
	return &Client{
		transport: transport, options: options,
		slots: make(chan struct{}, options.MaxConcurrency), gate: newGate(options.Credentials),
	}
}

// get makes an authorized call, with retries, and reports how many of its requests failed.
func (c *Client) get(ctx context.Context, call call) (failedRequests int, _ *Error) {
	mayReplace := true
	failure := retry(ctx, func() (*Error, bool) {
		credential, sent, failure := c.attempt(ctx, call, mayReplace)
		if sent && failure != nil {
			failedRequests++
		}
		if credential == nil || failure == nil || failure.Reason != ReasonUnauthorized {
			return failure, sent && failure.transient()
		}
		mayReplace = false
		// A refusal is worth repeating only with another credential.
		next, err := c.options.Credentials.Current(ctx)
		if err != nil {
			return AsError(err), false
		}
		return failure, next != credential
	})
	return failedRequests, failure
}

// attempt sends at most one request, once a slot, the gate and the pacer allow it.
func (c *Client) attempt(ctx context.Context, call call, mayReplace bool) (_ Credential, sent bool, _ *Error) {
	select {
	case c.slots <- struct{}{}:
		defer func() { <-c.slots }()
	case <-ctx.Done():
		return nil, false, Timeout()
	}
	for {
		credential, granted, failure := c.authorize(ctx, call)
		if failure != nil {
			return credential, false, failure
		}
		if failure = c.transport.pacer.wait(ctx); failure == nil {
			if !c.gate.holds(granted) {
				continue // The credential was refused while this request waited its turn.
			}
			call.credential = credential
			sent, failure = true, c.transport.send(ctx, call)
		}
		c.gate.settle(granted, failure, mayReplace)
		return credential, sent, failure
	}
}

// authorize waits until the gate has decided on the current credential, which may change meanwhile.
func (c *Client) authorize(ctx context.Context, call call) (Credential, *pass, *Error) {
	for {
		credential, err := c.options.Credentials.Current(ctx)
		if err != nil {
			return nil, nil, AsError(err)
		}
		verdict := c.gate.admit(credential, call.operation, call.url.Path)
		if verdict.pass != nil || verdict.refusal != nil {
			return credential, verdict.pass, verdict.refusal
		}
		select {
		case <-verdict.settled:
		case <-verdict.timer:
		case <-ctx.Done():
			return nil, nil, Timeout()
		}
	}
}
