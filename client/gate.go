package client

import (
	"sync"
	"time"
)

const (
	// maxScouts stays under the 5 failures in a row that lock a key. There is more than one
	// so that a project that hangs cannot hold up the rest.
	maxScouts = 4
	// headStart is how long a scout's answer is awaited before the next request goes.
	headStart = 250 * time.Millisecond
	// hangTime is how long scouts can hold up a credential that has worked before. No refusal takes so long.
	hangTime = 2 * time.Second
	// trustTime is how long after a reply a credential needs no scout.
	trustTime = 5 * time.Second

	firstPause = time.Minute
	maxPause   = 15 * time.Minute
)

// gate keeps a bad credential from locking the account. A credential that is new, or has been idle,
// is tried by a scout before other requests follow. One that is refused rests, for longer each time.
type gate struct {
	source CredentialSource

	mu sync.Mutex
	// The one before the current credential is kept for requests that fetched it just before a change.
	current, previous *record
	// replaced is set from asking for a new credential until one is accepted, to prevent a login loop.
	replaced bool
	settled  chan struct{} // closed when a request ends that others may be waiting on
}

// record is what the API has said about one credential.
type record struct {
	credential Credential
	accepted   bool
	lastReply  time.Time
	scouts     int
	lastScout  time.Time

	refusal *Error // nil unless the credential rests
	pause   time.Duration
	retryAt time.Time
	// loneRefusal is the only path refused so far. Another gets one try, in case that project or host is at fault.
	loneRefusal string
	// readTurnedAway keeps the next try for a read. A failing listing asks more often, and would take every one.
	readTurnedAway bool
}

// pass lets one request through. It must be settled.
type pass struct {
	record     *record
	path       string
	scout      bool
	afterPause bool
}

// admission is one of: a pass, a refusal, or something to wait for before asking again.
type admission struct {
	pass    *pass
	refusal *Error
	settled <-chan struct{}
	timer   <-chan time.Time
}

func newGate(source CredentialSource) *gate {
	return &gate{source: source, current: &record{}, previous: &record{}, settled: make(chan struct{})}
}

func (g *gate) admit(credential Credential, operation Operation, path string) admission {
	g.mu.Lock()
	defer g.mu.Unlock()
	r, now := g.recordOf(credential), time.Now()
	granted := &pass{record: r, path: path}
	sinceScout := now.Sub(r.lastScout)
	switch {
	case r.refusal != nil && r.scouts > 0:
		return admission{settled: g.settled}
	case r.refusal != nil:
		if !r.mayTryWhileResting(granted, operation == OperationMemberSetting) {
			return admission{refusal: r.refusal}
		}
	case r.accepted && (now.Sub(r.lastReply) < trustTime || r.scouts > 0 && sinceScout >= hangTime):
		return admission{pass: granted}
	case r.scouts == maxScouts && r.accepted:
		return admission{settled: g.settled, timer: time.After(hangTime - sinceScout)}
	case r.scouts == maxScouts:
		return admission{settled: g.settled}
	case r.scouts > 0 && sinceScout < headStart:
		return admission{settled: g.settled, timer: time.After(headStart - sinceScout)}
	}
	r.scouts++
	r.lastScout, granted.scout = now, true
	return admission{pass: granted}
}

func (r *record) mayTryWhileResting(p *pass, isRead bool) bool {
	now := time.Now()
	otherPath := r.loneRefusal != "" && r.loneRefusal != p.path
	if otherPath {
		r.loneRefusal = ""
	}
	if !now.Before(r.retryAt) && (isRead || !r.readTurnedAway) {
		// The pause grows only if this try is refused too.
		r.retryAt, r.readTurnedAway, p.afterPause = now.Add(firstPause), false, true
		return true
	}
	r.readTurnedAway = r.readTurnedAway || isRead && !otherPath
	return otherPath
}

// holds says whether a pass is still good after a wait. One that is not needs no settling.
func (g *gate) holds(p *pass) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return p.scout || p.record.refusal == nil
}

func (g *gate) recordOf(credential Credential) *record {
	switch credential {
	case g.current.credential:
	case g.previous.credential:
		return g.previous
	default:
		g.previous, g.current = g.current, &record{credential: credential}
	}
	return g.current
}

// settle records how a request ended. If it was refused and mayReplace is set, the source is asked for a new credential.
func (g *gate) settle(p *pass, failure *Error, mayReplace bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	r := p.record
	switch {
	case failure != nil && failure.Reason == ReasonUnauthorized:
		r.refuse(failure, p)
		if mayReplace && (!g.replaced || p.afterPause) {
			g.replaced = true
			g.source.Discard(r.credential)
		}
	case provesCredential(failure):
		r.accepted, r.lastReply, r.refusal, g.replaced = true, time.Now(), nil, false
	case failure.Reason != ReasonTimeout:
		r.lastReply = time.Now()
	}
	if p.scout {
		r.scouts--
		close(g.settled)
		g.settled = make(chan struct{})
	}
}

func (r *record) refuse(failure *Error, p *pass) {
	switch {
	case r.refusal == nil:
		r.pause, r.retryAt, r.loneRefusal, r.readTurnedAway = firstPause, time.Now().Add(firstPause), p.path, false
	case p.afterPause:
		r.pause = min(2*r.pause, maxPause)
		r.retryAt = time.Now().Add(r.pause)
	case r.loneRefusal != p.path:
		r.loneRefusal = ""
	}
	r.refusal = failure
}

// provesCredential says whether a request got past authentication. A 429, a 5xx or a proxy's page can come before it.
func provesCredential(failure *Error) bool {
	return failure == nil || failure.Code != "" && failure.Code != codeNoSuchAPI &&
		(failure.Reason == ReasonForbidden || failure.Reason == ReasonNotFound)
}
