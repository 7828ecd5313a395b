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
	Endpoint       *url.URL
	Credentials    CredentialSource
	MaxConcurrency int
}

// Client calls the APIs that need a credential. It is safe for concurrent use.
type Client struct {
	transport *Transport
	options   Options
	slots     chan struct{}
}

// New returns a Client that sends its requests through transport.
func New(transport *Transport, options Options) *Client {
	return &Client{transport: transport, options: options, slots: make(chan struct{}, options.MaxConcurrency)}
}

// get sends one authorized request and reports how many requests failed.
func (c *Client) get(ctx context.Context, call call) (int, *Error) {
	select {
	case c.slots <- struct{}{}:
		defer func() { <-c.slots }()
	case <-ctx.Done():
		return 0, Timeout()
	}
	credential, err := c.options.Credentials.Current(ctx)
	if err != nil {
		return 0, AsError(err)
	}
	if ctx.Err() != nil {
		return 0, Timeout()
	}
	call.credential = credential
	if failure := c.transport.send(ctx, call); failure != nil {
		return 1, failure
	}
	return 0, nil
}
