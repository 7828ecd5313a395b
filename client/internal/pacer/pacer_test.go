package pacer

import (
	"context"
	"errors"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"codearts_repo_exporter/internal/testkit"
)

var errThrottled = errors.New("throttled")

func timeFor(t *testing.T, p *Pacer, requests int) time.Duration {
	t.Helper()
	start := time.Now()
	for range requests {
		for mayGo := false; !mayGo; {
			testkit.Must(t, p.AwaitPause(t.Context()))
			mayGo, _ = p.AwaitTurn(t.Context(), func() bool { return true })
		}
	}
	return time.Since(start).Round(time.Millisecond)
}

func rateOf(p *Pacer) float64 {
	perSecond, _ := p.Rate()
	return math.Round(perSecond)
}

func TestRequestsAreSpacedEvenly(t *testing.T) {
	for perSecond, want := range map[float64]time.Duration{0: 0, 10: time.Second, 500: 20 * time.Millisecond} {
		synctest.Test(t, func(t *testing.T) { testkit.Equal(t, "time", timeFor(t, New(perSecond), 11), want) })
	}
}

func TestA429PausesAllRequests(t *testing.T) {
	for retryAfter, want := range map[time.Duration]time.Duration{0: throttlePause, time.Minute: time.Minute} {
		synctest.Test(t, func(t *testing.T) {
			p := New(100)
			p.Throttled(time.Now(), retryAfter, errThrottled)
			p.Throttled(time.Now(), 0, errThrottled)
			short, cancel := context.WithTimeout(t.Context(), want)
			defer cancel()
			testkit.Equal(t, "error where the pause outlasts the deadline", p.AwaitPause(short), errThrottled)
			testkit.Equal(t, "time, none of it spent on the error", timeFor(t, p, 1), want)
		})
	}
}

func TestAPauseKeepsThe429ThatAskedForItsEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(100)
		errLongest := errors.New("the longest wait")
		testkit.Equal(t, "added by the first", p.Throttled(time.Now(), time.Minute, errThrottled), time.Minute)
		testkit.Equal(t, "added by a longer one", p.Throttled(time.Now(), 3*time.Minute, errLongest), 2*time.Minute)
		testkit.Equal(t, "added by a shorter one", p.Throttled(time.Now(), 0, errThrottled), 0)
		short, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		testkit.Equal(t, "error", p.AwaitPause(short), errLongest)
		<-time.After(time.Hour)
		testkit.Equal(t, "added after the pause", p.Throttled(time.Now(), time.Minute, errThrottled), time.Minute)
	})
}

func TestAPauseHoldsARequestThatWasAlreadyWaiting(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(1)
		time.AfterFunc(time.Second/2, func() { p.Throttled(time.Now(), time.Minute, errThrottled) })
		testkit.Equal(t, "time", timeFor(t, p, 2), time.Minute+time.Second/2)
	})
}

func TestA429LowersTheRate(t *testing.T) {
	for name, c := range map[string]struct {
		limit    float64
		accepted int
		want     float64
	}{
		"to just under what was accepted": {100, 60, 54},
		"by no more than three fifths":    {100, 0, 40},
		"from a finite rate":              {0, 0, 40},
		"hardly, if it came alone":        {20, scatteredRun, scatteredRate},
		"never under one a second":        {2, 0, 1},
	} {
		synctest.Test(t, func(t *testing.T) {
			p := New(c.limit)
			for range c.accepted {
				p.Accepted()
			}
			for range 16 { // All were in flight together.
				p.Throttled(time.Now(), 0, errThrottled)
			}
			testkit.Equal(t, name, rateOf(p), c.want)
		})
	}
}

func TestConstant429sBringRequestsDownToOneASecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(100)
		for range 50 {
			p.Accepted()
		}
		<-time.After(2 * Window) // What the API took earlier says nothing about now.
		for range 10 {
			timeFor(t, p, 1)
			p.Throttled(time.Now(), 0, errThrottled)
		}
		testkit.Equal(t, "rate", rateOf(p), minRate)
		testkit.Equal(t, "time for three more", timeFor(t, p, 3).Round(time.Second), 3*time.Second)
	})
}

func TestARequestThatRunsOutOfTimeLeavesItsTurnToTheNext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(1)
		timeFor(t, p, 1)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second/4)
		defer cancel()
		mayGo, _ := p.AwaitTurn(ctx, func() bool { return true })
		testkit.Equal(t, "it may go", mayGo, false)
		testkit.Equal(t, "wait of the next", timeFor(t, p, 1), 3*time.Second/4)
	})
}

func TestALoweredRateDoublesUntilItIsBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(100)
		p.Throttled(time.Now(), 0, errThrottled)
		for _, want := range []float64{40, 80, 100, 100} {
			_, lowered := p.Rate()
			testkit.Equal(t, "rate", rateOf(p), want)
			testkit.Equal(t, "lowered", lowered, want < 100)
			<-time.After(recoveryTime)
		}
	})
}

func TestARequestThatIsNoLongerWantedTakesNoTurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(1)
		mayGo, err := p.AwaitTurn(t.Context(), func() bool { return false })
		testkit.Must(t, err)
		testkit.Equal(t, "it may go", mayGo, false)
		testkit.Equal(t, "wait of the next", timeFor(t, p, 1), 0)
	})
}
