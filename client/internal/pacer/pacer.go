// Package pacer spaces requests evenly. A 429 pauses them all and lowers the rate, which then climbs back.
package pacer

import (
	"context"
	"math"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

const (
	// Window is how long the gateway counts calls for.
	Window = time.Second
	// A slowdown starts from at most maxThrottledRate, half of the gateway's default limit.
	maxThrottledRate = 100
	minRate          = 1
	// A 429 that follows scatteredRun good replies lowers the rate no further than scatteredRate.
	// Scattered ones may come from others who share the quota, and then no rate would end them.
	scatteredRun  = 3
	scatteredRate = 18
	// throttlePause stops all requests after a 429 that has no Retry-After.
	throttlePause = 100 * time.Millisecond
	// recoveryTime is how long a lowered rate takes to double.
	recoveryTime = 30 * time.Second
)

// Pacer is safe for concurrent use.
type Pacer struct {
	ceiling float64
	// turn is held by the next request to go, so that none keeps a reservation made at an older rate.
	turn    chan struct{}
	limiter *rate.Limiter

	mu          sync.Mutex
	throttle    error // the 429 behind pausedUntil
	pausedUntil time.Time
	loweredAt   time.Time
	loweredTo   float64
	accepted    []time.Time // replies in the last Window that were no 429
	run         int         // replies since the latest 429
}

// New returns a Pacer that allows at most perSecond requests, or any number for 0.
func New(perSecond float64) *Pacer {
	if perSecond == 0 {
		perSecond = float64(rate.Inf)
	}
	return &Pacer{ceiling: perSecond, turn: make(chan struct{}, 1), limiter: rate.NewLimiter(rate.Limit(perSecond), 1)}
}

// AwaitPause returns nil once no 429 holds requests back. If a pause outlasts ctx, it returns the 429 behind it at once.
// The caller must hold nothing that a caller with less time would wait for.
func (p *Pacer) AwaitPause(ctx context.Context) error {
	for {
		pause, throttle := p.pause()
		if pause <= 0 {
			return nil
		}
		if !SleepIfTime(ctx, pause) {
			return throttle
		}
	}
}

// AwaitTurn reports true when a request may be sent, and false if a pause has begun or it is no longer wanted.
func (p *Pacer) AwaitTurn(ctx context.Context, wanted func() bool) (bool, error) {
	select {
	case p.turn <- struct{}{}:
		defer func() { <-p.turn }()
	case <-ctx.Done():
		return false, ctx.Err()
	}
	mayGo := func() bool {
		pause, _ := p.pause()
		return pause <= 0 && wanted()
	}
	if !mayGo() {
		return false, nil
	}
	perSecond, _ := p.Rate()
	p.limiter.SetLimit(rate.Limit(perSecond))
	reservation := p.limiter.Reserve()
	if !sleep(ctx, reservation.Delay()) {
		reservation.Cancel()
		return false, context.DeadlineExceeded
	}
	return mayGo(), nil
}

func (p *Pacer) pause() (left time.Duration, throttle error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return time.Until(p.pausedUntil), p.throttle
}

func (p *Pacer) rateAt(now time.Time) float64 {
	if p.loweredAt.IsZero() {
		return p.ceiling
	}
	doublings := now.Sub(p.loweredAt).Seconds() / recoveryTime.Seconds()
	return min(p.ceiling, p.loweredTo*math.Exp2(doublings))
}

// Rate is how many requests a second may go now, and whether a 429 has made that less than the limit.
func (p *Pacer) Rate() (perSecond float64, lowered bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	perSecond = p.rateAt(time.Now())
	return perSecond, perSecond < p.ceiling
}

// Accepted records a request that got no 429.
func (p *Pacer) Accepted() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.accepted = append(p.recent(), time.Now())
	p.run++
}

// Throttled records the 429 of a request, and the wait that it asked for, if any. It returns by how much that
// has made the pause longer.
func (p *Pacer) Throttled(sent time.Time, retryAfter time.Duration, throttle error) (added time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	asked := max(retryAfter, throttlePause)
	left := max(p.pausedUntil.Sub(now), 0)
	if asked > left {
		added = asked - left
		p.pausedUntil = now.Add(asked)
		p.throttle = throttle
	}
	// A request sent before the last slowdown says nothing about the new rate.
	if sent.After(p.loweredAt) {
		p.loweredTo = p.lowerRate(min(p.rateAt(now), maxThrottledRate))
		p.loweredAt = now
	}
	p.run = 0
	return added
}

func (p *Pacer) recent() []time.Time {
	for len(p.accepted) > 0 && time.Since(p.accepted[0]) > Window {
		p.accepted = p.accepted[1:]
	}
	return p.accepted
}

// lowerRate aims just under what the API took in the last window, which may have only just begun.
func (p *Pacer) lowerRate(current float64) float64 {
	floor := max(0.4*current, minRate)
	if p.run >= scatteredRun {
		floor = max(floor, min(current, scatteredRate))
	}
	taken := min(float64(len(p.recent())), current)
	return max(0.9*taken, floor)
}
