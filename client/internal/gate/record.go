package gate

import (
	"cmp"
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
)

// record is what is known about one credential.
type record struct {
	hasWorked bool
	rest      *rest // nil unless it is refused
	lastReply time.Time

	witnesses   *witnesses // shared by all credentials
	issued      int        // passes so far, which number them
	lastRefused int        // the number of the latest pass that was refused
	scouts      int        // scouts, witnesses and trials that are out
	lastScout   time.Time
}

// witnesses are the two paths that last accepted a credential and have refused none since, the latest first.
type witnesses []string

func (w witnesses) with(path string) witnesses {
	latestFirst := append(witnesses{path}, w.without(path)...)
	return latestFirst[:min(len(latestFirst), 2)]
}

func (w witnesses) without(path string) witnesses {
	return slices.DeleteFunc(slices.Clone(w), func(other string) bool { return other == path })
}

func (r *record) awaitsWitness() bool {
	return r.rest.inDoubt && len(*r.witnesses) > 0
}

// admission is a pass, a refusal, or else a wait: until a scout returns, or for patience if that is set.
type admission struct {
	pass     *Pass
	refusal  error
	patience time.Duration
}

var untilAScoutReturns = admission{}

func (r *record) admit(request Request) admission {
	if r.rest != nil {
		return r.admitRefused(request)
	}
	mostScouts := maxScouts
	if r.hasWorked && len(*r.witnesses) > 0 {
		mostScouts-- // If all are refused, the witness makes up the number.
	}
	sinceScout := time.Since(r.lastScout)
	isTrusted := r.hasWorked && time.Since(r.lastReply) < trustTime
	scoutsOnlyHang := r.hasWorked && r.scouts > 0 && sinceScout >= hangTime
	hasRoomForScout := r.scouts < mostScouts
	switch {
	case isTrusted, scoutsOnlyHang:
		return admission{pass: r.issue(request)}
	case r.scouts == 0, hasRoomForScout && sinceScout >= headStart:
		return admission{pass: r.issueScout(request)}
	case hasRoomForScout:
		return admission{patience: headStart - sinceScout}
	case r.hasWorked:
		return admission{patience: hangTime - sinceScout}
	default:
		return untilAScoutReturns
	}
}

// admitRefused lets one request out at a time: a trial, or one that shows whose fault the refusal was.
func (r *record) admitRefused(request Request) admission {
	if r.scouts > 0 {
		return untilAScoutReturns
	}
	// With no witness, one other path is asked in its place.
	standsInForWitness := r.rest.inDoubt && len(*r.witnesses) == 0 && request.Path != r.rest.path
	if standsInForWitness {
		r.rest.inDoubt = false
	}
	switch {
	case r.rest.hasTrialFor(request):
		return admission{pass: r.issueTrial(request)}
	case r.awaitsWitness() && !request.Background:
		return admission{pass: r.issueDetour(request, r.nextWitness())}
	case standsInForWitness:
		return admission{pass: r.issueScout(request)}
	default:
		r.rest.turnAway(request)
		return admission{refusal: r.rest.refusal}
	}
}

// issueTrial sends a scrape's trial to a witness, and a background request's to the path that a scrape wanted.
func (r *record) issueTrial(request Request) *Pass {
	detour := r.nextWitness()
	if request.Background {
		detour = r.rest.wanted
	}
	pass := r.issueDetour(request, detour)
	pass.IsTrial = true
	r.rest.beginTrial(request)
	return pass
}

// nextWitness takes them in turns. It is empty if there is none.
func (r *record) nextWitness() string {
	witnesses := *r.witnesses
	if len(witnesses) == 0 {
		return ""
	}
	return witnesses[r.rest.hearings%len(witnesses)]
}

// issueDetour is issueScout to another path than the request's own, unless detour is empty.
func (r *record) issueDetour(request Request, detour string) *Pass {
	request.Path = cmp.Or(detour, request.Path)
	pass := r.issueScout(request)
	pass.Detour = detour
	return pass
}

func (r *record) issue(request Request) *Pass {
	r.issued++
	return &Pass{record: r, number: r.issued, request: request}
}

func (r *record) issueScout(request Request) *Pass {
	pass := r.issue(request)
	pass.isScout = true
	r.lastScout = time.Now()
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
	case Silent, Replied:
	case Refused:
		r.refuse(pass, refusal)
	case Accepted:
		r.accept(pass)
	}
	if outcome != Silent {
		r.lastReply = time.Now()
	}
	if pass.Detour != "" && r.rest != nil {
		r.rest.hear(outcome)
	}
}

func (r *record) accept(pass *Pass) {
	if path := pass.request.Path; path != "" {
		*r.witnesses = r.witnesses.with(path)
	}
	if pass.number > r.lastRefused { // An older request may have got in just before the credential went bad.
		r.hasWorked = true
		r.rest = nil
	}
}

func (r *record) refuse(pass *Pass, refusal error) {
	path := pass.request.Path
	*r.witnesses = r.witnesses.without(path)
	switch {
	case r.rest == nil:
		r.rest = newRest(path)
	case pass.IsTrial:
		r.rest.failTrial()
	case path != r.rest.path && !r.awaitsWitness():
		r.rest.inDoubt = false
	}
	r.rest.refusal = refusal
	r.lastRefused = max(r.lastRefused, pass.number)
}
