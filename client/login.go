package client

import (
	"context"
	"net/http"
	"net/url"
)

// Login is a request that trades a long-lived secret for a short-lived credential.
type Login struct {
	URL     *url.URL
	Header  http.Header
	Body    []byte
	Secrets []string
	// Decode reads a successful reply.
	Decode func(http.Header, []byte) error
	// RefusalFix, if set, makes any refusal of the secret unauthorized, and is its advice unless the reply has a more exact cause.
	RefusalFix string
}

// Login posts the request, with retries. A failure is an *Error.
func (t *Transport) Login(ctx context.Context, login Login) error {
	failure := retry(ctx, func(attempt int) (*Error, bool) {
		for {
			if err := t.pacer.AwaitPause(ctx); err != nil {
				return AsError(err), false
			}
			sent, failure := t.send(ctx, call{
				operation: OperationIAMToken, method: http.MethodPost, url: login.URL, attempt: attempt,
				header: login.Header, body: login.Body, secrets: login.Secrets, decode: login.Decode,
			}, func() bool { return true })
			if sent || failure != nil {
				return failure, sent && failure.transient()
			}
		}
	})
	if login.RefusalFix != "" && failure.refusesLogin() {
		failure.Reason = ReasonUnauthorized
		// The advice about a project's permissions is not for a login.
		hasExactCause := failure.diagnosis.codes != nil && failure.Status != http.StatusUnauthorized && !failure.LacksPermission()
		if !hasExactCause {
			failure.Fix = login.RefusalFix
		}
	}
	return failure.orNil()
}

// refusesLogin says whether the login service itself said no, and not a proxy on the way.
func (e *Error) refusesLogin() bool {
	if e == nil || e.diagnosis == nil {
		return false
	}
	isOfProxy := e.sign == signForeign || e.Status == http.StatusProxyAuthRequired
	isRefusal := e.Reason == ReasonUnauthorized || e.Reason == ReasonForbidden || e.Reason == ReasonBadRequest
	return isRefusal && !isOfProxy
}
