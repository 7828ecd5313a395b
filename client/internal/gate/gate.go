// Package gate keeps a bad credential from locking its account. It holds requests back, and sends three kinds ahead:
//
//   - A scout tries a credential that is new, or has been idle. The others follow once it is answered.
//   - A witness is a path that has accepted a credential before. A refusal may be one project's fault, so a witness
//     is asked next, or with none, one other path. If that accepts the credential, all go on. Otherwise it rests.
//   - A trial is the one request that ends each pause of a rest. If it is refused too, the next pause is longer.
//     It is kept for a scrape that was turned away. If none comes, a background request makes it, to that scrape's path.
//
// record.go has the rules, and rest.go the pauses.
package gate

import (
	"context"
	"slices"
	"sync"
	"time"
)

// Request is what asks to use a credential.
type Request struct {
	Path       string // empty if it cannot serve as a witness
	Background bool   // no scrape waits for it
}

// Outcome is what a request showed about its credential.
type Outcome int

// The outcomes.
const (
	Unsent   Outcome = iota
	Silent           // not answered
	Replied          // answered, but perhaps before the credential was looked at
	Accepted         // got past authentication
	Refused
)

// Pass lets one request through.
type Pass struct {
	// IsTrial marks the one request that follows a pause.
	IsTrial bool
	// Detour, if set, is the path to ask in place of the request's own. The request then enters again.
	// It is a witness or, for a background request's trial, the path that a scrape was turned away from.
	Detour string

	record  *record
	number  int
	request Request
	isScout bool
}

// Gate guards credentials of type C, where equal values are one credential. It is safe for concurrent use.
type Gate[C comparable] struct {
	mu sync.Mutex
	// The one before the current credential is kept for requests that fetched it just before a change.
	current, previous tracked[C]
	witnesses         witnesses
	scoutReturned     chan struct{}
}

type tracked[C comparable] struct {
	credential C
	record     *record
}

func (t tracked[C]) is(credential C) bool {
	return t.record != nil && t.credential == credential
}

// New returns a Gate that knows no credential yet.
func New[C comparable]() *Gate[C] {
	return &Gate[C]{scoutReturned: make(chan struct{})}
}

// Enter waits until the credential that current supplies, which may change meanwhile, can be sent.
// The error is the refusal that it rests for, or that of current or ctx. A pass must be settled.
func (g *Gate[C]) Enter(ctx context.Context, current func() (C, error), request Request) (C, *Pass, error) {
	for {
		credential, err := current()
		if err != nil {
			return credential, nil, err
		}
		verdict, scoutReturned := g.admit(credential, request)
		if verdict.pass != nil || verdict.refusal != nil {
			return credential, verdict.pass, verdict.refusal
		}
		var patience <-chan time.Time
		if verdict.patience > 0 {
			patience = time.After(verdict.patience)
		}
		select {
		case <-scoutReturned:
		case <-patience:
		case <-ctx.Done():
			return credential, nil, ctx.Err()
		}
	}
}

func (g *Gate[C]) admit(credential C, request Request) (admission, <-chan struct{}) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if !g.current.is(credential) {
		g.previous, g.current = g.current, g.previous
	}
	if !g.current.is(credential) {
		g.current = tracked[C]{credential: credential, record: &record{witnesses: &g.witnesses}}
	}
	return g.current.record.admit(request), g.scoutReturned
}

// Holds says whether a pass is still good after a wait, during which its credential may have been refused.
func (g *Gate[C]) Holds(pass *Pass) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return pass.isScout || pass.record.rest == nil
}

// HasWitnessFor says whether a witness will be asked if the pass is refused.
func (g *Gate[C]) HasWitnessFor(pass *Pass) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	rest := pass.record.rest
	isScrapesOwn := pass.Detour == "" && !pass.request.Background
	mayBePathsFault := rest == nil || rest.inDoubt
	hasOtherWitness := len(g.witnesses.without(pass.request.Path)) > 0
	return isScrapesOwn && mayBePathsFault && hasOtherWitness
}

// IsRefused says whether the current credential was refused, and no witness is left to clear it.
func (g *Gate[C]) IsRefused() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	r := g.current.record
	return r != nil && r.rest != nil && !r.awaitsWitness()
}

// Retain forgets the paths that may no longer be asked.
func (g *Gate[C]) Retain(mayAsk func(path string) bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.witnesses = slices.DeleteFunc(g.witnesses, func(path string) bool { return !mayAsk(path) })
	for _, r := range []*record{g.current.record, g.previous.record} {
		if r != nil && r.rest != nil && !mayAsk(r.rest.wanted) {
			r.rest.wanted = ""
		}
	}
}

// Settle records how a request ended. If it was refused, Enter returns refusal while the credential rests.
func (g *Gate[C]) Settle(pass *Pass, outcome Outcome, refusal error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	pass.record.settle(pass, outcome, refusal)
	if pass.isScout {
		close(g.scoutReturned)
		g.scoutReturned = make(chan struct{})
	}
}
