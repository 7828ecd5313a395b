package gate

import (
	"slices"
	"time"
)

const (
	// maxScouts stays under the 5 failures in a row that lock a key. There is more than one
	// so that a project that hangs cannot hold up the rest.
	maxScouts = 4
	// maxHearings bounds the requests to a witness whose answers, such as a 503, say nothing about the credential.
	maxHearings = 3
	// headStart is how long a scout's answer is awaited before the next scout goes.
	headStart = 250 * time.Millisecond
	// hangTime is how long scouts can hold up a credential that has worked before. No refusal takes so long.
	hangTime = 2 * time.Second
	// trustTime is how long after a reply a credential needs no scout.
	trustTime = 5 * time.Second

	firstPause = time.Minute
	maxPause   = 15 * time.Minute
)

// state is what is known about a credential. A dash in the table means no change.
//
//	state     lets through                        accepted  replied   refused   otherTried  wentQuiet
//	untried   up to 4 scouts                      trusted   -         doubted   -           -
//	trusted   everything                          -         -         doubted   -           idle
//	idle      scouts; everything once they hang   trusted   trusted   doubted   -           -
//	doubted   a witness, or one other path        trusted   -         -         resting     -
//	resting   one trial after each pause          trusted   -         -         -           -
type state int

const (
	untried state = iota
	trusted
	idle
	doubted // refused, but perhaps through the fault of a project or a host
	resting
)

type event int

const (
	accepted   event = iota
	replied          // an answer that says nothing about the credential
	refused          // any refusal
	otherTried       // the witness has not vouched for it, or there is none and another path is tried
	wentQuiet        // no reply for trustTime
)

// record is the state machine of one credential.
type record struct {
	state     state
	witnesses *witnesses // shared by all credentials
	lastReply time.Time
	issued    int // passes so far, which number them
	scouts    int // scouts and trials that are out
	lastScout time.Time
	rest      rest // valid while doubted or resting
}

// rest is why a credential is held back, and for how long.
type rest struct {
	refusal  error
	path     string // the first that was refused
	latest   int    // the number of the latest pass that was refused
	hearings int    // requests to a witness
	pause    time.Duration
	until    time.Time
	// reserved keeps the next trial for a scrape. A background request asks more often, and would take every one.
	reserved bool
}

// witnesses are the two paths that last accepted a credential and have refused none since, the latest first.
type witnesses []string

func (w witnesses) without(path string) witnesses {
	return slices.DeleteFunc(slices.Clone(w), func(other string) bool { return other == path })
}

func (r *record) awaitsWitness() bool {
	return r.state == doubted && len(*r.witnesses) > 0
}

// on is the only place where a state changes.
func (r *record) on(e event) {
	switch {
	case e == accepted, e == replied && r.state == idle:
		r.state = trusted
	case e == refused && !r.isRefused():
		r.state = doubted
	case e == otherTried && r.state == doubted:
		r.state = resting
	case e == wentQuiet && r.state == trusted:
		r.state = idle
	}
}

func (r *record) isRefused() bool {
	return r.state == doubted || r.state == resting
}

// admission is a pass, a refusal, or else a wait: until a scout returns, or for patience if that is set.
type admission struct {
	pass     *Pass
	refusal  error
	patience time.Duration
}

func (r *record) admit(request Request) admission {
	if time.Since(r.lastReply) >= trustTime {
		r.on(wentQuiet)
	}
	sinceScout, mostScouts := time.Since(r.lastScout), maxScouts
	if r.state == idle && len(*r.witnesses) > 0 {
		mostScouts-- // If all are refused, the witness makes up the number.
	}
	switch {
	case r.isRefused():
		return r.admitRefused(request)
	case r.state == trusted, r.state == idle && r.scouts > 0 && sinceScout >= hangTime:
		return admission{pass: r.issue(request)}
	case r.scouts == 0, r.scouts < mostScouts && sinceScout >= headStart:
		return admission{pass: r.issueScout(request)}
	case r.scouts < mostScouts:
		return admission{patience: headStart - sinceScout}
	case r.state == idle:
		return admission{patience: hangTime - sinceScout}
	default:
		return admission{}
	}
}

func (r *record) admitRefused(request Request) admission {
	isTrial := !time.Now().Before(r.rest.until) && (!request.Background || !r.rest.reserved)
	isOther := r.state == doubted && !r.awaitsWitness() && request.Path != r.rest.path
	isHearing := !request.Background && (r.awaitsWitness() || isTrial && len(*r.witnesses) > 0)
	switch {
	case r.scouts > 0:
		return admission{}
	case !isTrial && !isOther && !isHearing:
		r.rest.reserved = r.rest.reserved || !request.Background
		return admission{refusal: r.rest.refusal}
	}
	if isOther {
		r.on(otherTried)
	}
	if isTrial { // The pause grows only if the trial is refused too.
		r.rest.until, r.rest.reserved = time.Now().Add(firstPause), false
	}
	pass := r.issueScout(request)
	pass.IsTrial = isTrial
	if isHearing {
		pass.Witness = (*r.witnesses)[r.rest.hearings%len(*r.witnesses)]
		pass.request.Path = pass.Witness
	}
	return admission{pass: pass}
}

func (r *record) issue(request Request) *Pass {
	r.issued++
	return &Pass{record: r, number: r.issued, request: request}
}

func (r *record) issueScout(request Request) *Pass {
	pass := r.issue(request)
	pass.isScout, r.lastScout = true, time.Now()
	r.scouts++
	return pass
}

func (r *record) settle(pass *Pass, outcome Outcome, refusal error) {
	if pass.isScout {
		r.scouts--
	}
	switch outcome {
	case Unsent:
		return
	case Silent:
	case Refused:
		r.refuse(pass, refusal)
	case Replied:
		r.on(replied)
	case Accepted:
		if path := pass.request.Path; path != "" {
			others := r.witnesses.without(path)
			*r.witnesses = append(witnesses{path}, others[:min(len(others), 1)]...)
		}
		if pass.number > r.rest.latest { // An older request may have got in just before the credential went bad.
			r.on(accepted)
		}
	}
	if outcome != Silent {
		r.lastReply = time.Now()
	}
	if pass.Witness != "" {
		if r.rest.hearings++; outcome == Refused || r.rest.hearings == maxHearings {
			r.on(otherTried)
		}
	}
}

func (r *record) refuse(pass *Pass, refusal error) {
	path := pass.request.Path
	*r.witnesses = r.witnesses.without(path)
	switch {
	case !r.isRefused():
		r.rest = rest{path: path, latest: r.rest.latest, pause: firstPause, until: time.Now().Add(firstPause)}
	case pass.IsTrial:
		r.rest.pause = min(2*r.rest.pause, maxPause)
		r.rest.until = time.Now().Add(r.rest.pause)
	case path != r.rest.path && !r.awaitsWitness():
		r.on(otherTried)
	}
	r.rest.refusal, r.rest.latest = refusal, max(r.rest.latest, pass.number)
	r.on(refused)
}
