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

	firstPause = time.Minute
	maxPause   = 15 * time.Minute
	// reserveTime is how long a trial that is due waits for a scrape, which may never come.
	// A failed listing asks again within as long, so no trial is over a minute late.
	reserveTime = 30 * time.Second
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

// rest is why a credential is held back, and for how long.
type rest struct {
	refusal  error
	path     string // the first that was refused
	inDoubt  bool   // that may be the path's fault, since no other has been heard yet
	hearings int    // requests to a witness
	pause    time.Duration
	until    time.Time
	// reserved offers the next trial to a scrape first. A background request asks more often, and would take every one.
	reserved bool
	// wanted is the path that the scrape was turned away from. The background request's own host may refuse for good.
	wanted string
	// owed lets a scrape try at once, after a background request's trial that showed nothing.
	owed bool
}

// witnesses are the two paths that last accepted a credential and have refused none since, the latest first.
type witnesses []string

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

func (r *record) admit(request Request) admission {
	sinceScout, mostScouts := time.Since(r.lastScout), maxScouts
	if r.hasWorked && len(*r.witnesses) > 0 {
		mostScouts-- // If all are refused, the witness makes up the number.
	}
	switch {
	case r.rest != nil:
		return r.admitRefused(request)
	case r.hasWorked && (time.Since(r.lastReply) < trustTime || r.scouts > 0 && sinceScout >= hangTime):
		return admission{pass: r.issue(request)}
	case r.scouts == 0, r.scouts < mostScouts && sinceScout >= headStart:
		return admission{pass: r.issueScout(request)}
	case r.scouts < mostScouts:
		return admission{patience: headStart - sinceScout}
	case r.hasWorked:
		return admission{patience: hangTime - sinceScout}
	default:
		return admission{}
	}
}

func (r *record) admitRefused(request Request) admission {
	due := r.rest.until
	if request.Background && r.rest.reserved {
		due = due.Add(reserveTime)
	}
	isTrial := !time.Now().Before(due) || r.rest.owed && !request.Background
	isOther := r.rest.inDoubt && !r.awaitsWitness() && request.Path != r.rest.path
	isHearing := !request.Background && (r.awaitsWitness() || isTrial && len(*r.witnesses) > 0)
	switch {
	case r.scouts > 0:
		return admission{}
	case !isTrial && !isOther && !isHearing:
		if !request.Background && !r.rest.reserved {
			r.rest.reserved, r.rest.wanted = true, request.Path
		}
		return admission{refusal: r.rest.refusal}
	}
	if isOther {
		r.rest.inDoubt = false
	}
	pass := r.issueScout(request)
	if isHearing {
		pass.Witness = (*r.witnesses)[r.rest.hearings%len(*r.witnesses)]
	} else if isTrial && request.Background {
		pass.Witness = r.rest.wanted
	}
	if isTrial { // The pause grows only if the trial is refused too.
		r.rest.until, r.rest.reserved, r.rest.wanted, r.rest.owed = time.Now().Add(firstPause), false, "", request.Background
	}
	pass.IsTrial, pass.request.Path = isTrial, cmp.Or(pass.Witness, request.Path)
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
	case Silent, Replied:
	case Refused:
		r.refuse(pass, refusal)
	case Accepted:
		if path := pass.request.Path; path != "" {
			others := r.witnesses.without(path)
			*r.witnesses = append(witnesses{path}, others[:min(len(others), 1)]...)
		}
		if pass.number > r.lastRefused { // An older request may have got in just before the credential went bad.
			r.hasWorked, r.rest = true, nil
		}
	}
	if outcome != Silent {
		r.lastReply = time.Now()
	}
	if pass.Witness != "" && r.rest != nil {
		r.rest.hearings++
		r.rest.inDoubt = r.rest.inDoubt && outcome != Refused && r.rest.hearings < maxHearings
	}
}

func (r *record) refuse(pass *Pass, refusal error) {
	path := pass.request.Path
	*r.witnesses = r.witnesses.without(path)
	switch {
	case r.rest == nil:
		r.rest = &rest{path: path, inDoubt: true, pause: firstPause, until: time.Now().Add(firstPause)}
	case pass.IsTrial:
		r.rest.pause = min(2*r.rest.pause, maxPause)
		r.rest.until, r.rest.owed = time.Now().Add(r.rest.pause), false
	case path != r.rest.path && !r.awaitsWitness():
		r.rest.inDoubt = false
	}
	r.rest.refusal, r.lastRefused = refusal, max(r.lastRefused, pass.number)
}
