package gate

import "time"

const (
	firstPause = time.Minute
	maxPause   = 15 * time.Minute
	// reserveTime is how long a trial that is due waits for a scrape, which may never come.
	// A failed listing asks again within as long, so no trial is over a minute late.
	reserveTime = 30 * time.Second
)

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

func newRest(path string) *rest {
	return &rest{path: path, inDoubt: true, pause: firstPause, until: time.Now().Add(firstPause)}
}

// hasTrialFor says whether the request may end the pause.
func (r *rest) hasTrialFor(request Request) bool {
	if r.owed && !request.Background {
		return true
	}
	due := r.until
	if r.reserved && request.Background {
		due = due.Add(reserveTime)
	}
	return !time.Now().Before(due)
}

// turnAway keeps the next trial for the first scrape that is turned away.
func (r *rest) turnAway(request Request) {
	if !request.Background && !r.reserved {
		r.reserved = true
		r.wanted = request.Path
	}
}

// beginTrial starts a short pause, which stands if the trial shows nothing.
func (r *rest) beginTrial(request Request) {
	r.until = time.Now().Add(firstPause)
	r.reserved = false
	r.wanted = ""
	r.owed = request.Background
}

// failTrial starts a longer pause than the last.
func (r *rest) failTrial() {
	r.pause = min(2*r.pause, maxPause)
	r.until = time.Now().Add(r.pause)
	r.owed = false
}

// hear counts the answer to a detour. A refusal ends the doubt, and so do too many answers that show nothing.
func (r *rest) hear(outcome Outcome) {
	r.hearings++
	if outcome == Refused || r.hearings >= maxHearings {
		r.inDoubt = false
	}
}
