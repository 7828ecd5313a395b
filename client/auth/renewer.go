package auth

import (
	"context"
	"net/url"
	"sync"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"

	"codearts_repo_exporter/client"
)

const (
	loginTimeout = 30 * time.Second
	// outageHold spaces the logins at a service that is down.
	outageHold = 15 * time.Second
	// unknownLifetime stands in for an expiry that is missing, or past by our clock.
	unknownLifetime = 2 * time.Hour
)

// lease is a short-lived credential.
type lease struct {
	credential client.Credential
	expiry     time.Time
}

// renewer trades a long-lived secret for leases, with one login at a time for all callers.
// It renews at half a lease's life, and only when asked for a credential.
type renewer struct {
	endpoint *url.URL
	secret   holder[string]
	login    func(ctx context.Context, secret string) (lease, *client.Error)
	// refusalHold says how long a secret rests after its nth refusal in a row.
	refusalHold func(n int) time.Duration
	logger      log.Logger

	mu         sync.Mutex
	lease      lease
	lastSecret string
	nextLogin  time.Time
	failure    *client.Error
	refusals   int
	pending    chan struct{} // closed when the running login ends
}

func (r *renewer) Current(ctx context.Context) (client.Credential, error) {
	for {
		credential, pending, failure := r.poll(ctx)
		if credential != nil {
			return credential, nil
		}
		if pending == nil {
			return nil, failure
		}
		select {
		case <-pending:
		case <-ctx.Done():
			return nil, &client.Error{
				Reason: client.ReasonTimeout, Message: "the login did not finish before the deadline",
				Fix: "Check that IAM or the pod identity agent can be reached.",
			}
		}
	}
}

// poll starts a login if one is due. It returns a usable credential, else the login to wait for, else why there is neither.
func (r *renewer) poll(ctx context.Context) (client.Credential, <-chan struct{}, *client.Error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	now := time.Now()
	isValid := r.lease.expiry.IsZero() || now.Before(r.lease.expiry)
	if r.pending == nil {
		if secret := r.secret.Current(); secret != r.lastSecret {
			r.lastSecret = secret
			r.nextLogin = now
			r.refusals = 0
		}
		// The expiry goes by the wall clock, which can overtake nextLogin during a suspend.
		hasExpiredEarly := !isValid && r.failure == nil
		if !now.Before(r.nextLogin) || hasExpiredEarly {
			r.pending = make(chan struct{})
			// The login outlives its caller: a slow IAM then costs one scrape, not all of them.
			go r.renew(context.WithoutCancel(ctx), r.lastSecret)
		}
	}
	if isValid {
		return r.lease.credential, r.pending, r.failure
	}
	return nil, r.pending, r.failure
}

func (r *renewer) renew(ctx context.Context, secret string) {
	ctx, cancel := context.WithTimeout(ctx, loginTimeout)
	defer cancel()
	fresh, failure := r.login(ctx, secret)

	r.mu.Lock()
	defer r.mu.Unlock()
	close(r.pending)
	previous := r.failure
	r.pending = nil
	r.failure = failure
	now := time.Now()
	if failure == nil {
		lifetime := fresh.expiry.Sub(now)
		if lifetime <= 0 {
			fresh.expiry = time.Time{}
			lifetime = unknownLifetime
		}
		r.lease = fresh
		r.secret.NoteUse(secret) // Until now, the old secret's lease was in use.
		r.nextLogin = now.Add(lifetime / 2)
		r.refusals = 0
		return
	}
	hold := max(outageHold, failure.RetryAfter)
	if failure.Reason == client.ReasonUnauthorized {
		r.secret.Expire()
		r.refusals++
		hold = r.refusalHold(r.refusals)
	}
	r.nextLogin = now.Add(hold)
	isNews := previous == nil || previous.Reason != failure.Reason
	// Without a lease, the failure is reported with the projects that it takes down.
	if isNews && r.lease.credential != nil {
		level.Warn(r.logger).Log("msg", "Cannot renew the credential; the old one is used while it lasts",
			"reason", failure.Reason, "err", failure, "fix", failure.Fix)
	}
}

func (r *renewer) Discard(credential client.Credential) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if credential != r.lease.credential {
		return // Another caller got here first.
	}
	r.lease = lease{}
	r.secret.Expire()
	if r.failure == nil {
		r.nextLogin = time.Now()
	}
}

func (r *renewer) Expiry() time.Time {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.lease.expiry
}

func loginFailure(err error) *client.Error {
	if err == nil {
		return nil
	}
	failure := new(*client.AsError(err)) // A copy, since the error of a pause is shared.
	failure.Message = "the login failed: " + failure.Message
	return failure
}
