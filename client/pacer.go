package client

import (
	"context"
	"math"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

const (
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

// pacer spaces all requests evenly. A 429 pauses them and lowers the rate, which then climbs back.
type pacer struct {
	ceiling float64
	// turn is held by the next request to go, so that none keeps a reservation made at an older rate.
	turn    chan struct{}
	limiter *rate.Limiter

	mu          sync.Mutex
	throttle    *Error // the latest 429
	pausedUntil time.Time
	loweredAt   time.Time
	loweredTo   float64
	accepted    []time.Time // replies in the last throttleWindow that were no 429
	run         int         // replies since the latest 429
}

func newPacer(perSecond float64) *pacer {
	if perSecond == 0 {
		perSecond = float64(rate.Inf)
	}
	return &pacer{ceiling: perSecond, turn: make(chan struct{}, 1), limiter: rate.NewLimiter(rate.Limit(perSecond), 1)}
}

// wait returns nil when a request may be sent.
func (p *pacer) wait(ctx context.Context) *Error {
	select {
	case p.turn <- struct{}{}:
		defer func() { <-p.turn }()
	case <-ctx.Done():
		return Timeout()
	}
	for reserved := false; ; {
		pause, throttle := p.adjust()
		switch {
		case pause > 0 && outlasts(ctx, pause):
			return throttle
		case pause > 0:
			reserved = false
			if !sleep(ctx, pause) {
				return Timeout()
			}
		case reserved:
			return nil
		default:
			reservation := p.limiter.Reserve()
			if reserved = sleep(ctx, reservation.Delay()); !reserved {
				reservation.Cancel()
				return Timeout()
			}
		}
	}
}

// adjust brings the limiter up to date, and returns what is left of a pause, with its cause.
func (p *pacer) adjust() (time.Duration, *Error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	perSecond := p.rateAt(now)
	p.limiter.SetLimitAt(now, rate.Limit(perSecond))
	p.limiter.SetBurstAt(now, int(min(max(perSecond/100, 1), 100))) // Timers are too coarse for gaps under 10 ms.
	return p.pausedUntil.Sub(now), p.throttle
}

func (p *pacer) rateAt(now time.Time) float64 {
	if p.loweredAt.IsZero() {
		return p.ceiling
	}
	return min(p.ceiling, p.loweredTo*math.Exp2(now.Sub(p.loweredAt).Seconds()/recoveryTime.Seconds()))
}

// observe learns from the outcome of a request.
func (p *pacer) observe(sent time.Time, failure *Error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	for len(p.accepted) > 0 && now.Sub(p.accepted[0]) > throttleWindow {
		p.accepted = p.accepted[1:]
	}
	if failure == nil || failure.Reason != ReasonThrottled {
		p.accepted = append(p.accepted, now)
		p.run++
		return
	}
	p.throttle = failure
	if until := now.Add(max(failure.RetryAfter, throttlePause)); until.After(p.pausedUntil) {
		p.pausedUntil = until
	}
	// A request sent before the last slowdown says nothing about the new rate.
	if sent.After(p.loweredAt) {
		p.loweredAt, p.loweredTo = now, p.lowerRate(min(p.rateAt(now), maxThrottledRate))
	}
	p.run = 0
}

// lowerRate aims just under what the API took in the last window, which may have only just begun.
func (p *pacer) lowerRate(current float64) float64 {
	floor := max(0.4*current, minRate)
	if p.run >= scatteredRun {
		floor = max(floor, min(current, scatteredRate))
	}
	return max(0.9*min(float64(len(p.accepted)), current), floor)
}
