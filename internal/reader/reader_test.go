package reader

import (
	"context"
	"fmt"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

const (
	latency = 100 * time.Millisecond
	never   = time.Hour
)

// fake is an API with slots, as the client has, whose replies take latency unless delays says otherwise.
type fake struct {
	slots chan struct{}

	mu      sync.Mutex
	delays  map[string]time.Duration
	failure error
	calls   map[string]int
}

func (f *fake) fetch(ctx context.Context, id string) (client.Settings, int, error) {
	select {
	case f.slots <- struct{}{}:
		defer func() { <-f.slots }()
	case <-ctx.Done():
		return client.Settings{}, 0, client.Timeout()
	}
	f.mu.Lock()
	f.calls[id]++
	delay, failure := max(f.delays[id], latency), f.failure
	f.mu.Unlock()
	select {
	case <-time.After(delay):
		if failure != nil {
			return client.Settings{}, 1, failure
		}
		return client.Settings{Sync: client.On}, 0, nil
	case <-ctx.Done():
		return client.Settings{}, 1, client.Timeout()
	}
}

func (f *fake) total() (calls int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, count := range f.calls {
		calls += count
	}
	return calls
}

func withReader(t *testing.T, workers int, ttl time.Duration, test func(*testing.T, *Reader, *fake)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		api := &fake{slots: make(chan struct{}, workers), delays: map[string]time.Duration{}, calls: map[string]int{}}
		test(t, New(api.fetch, workers, ttl), api)
		<-time.After(time.Minute) // Reads outlive an abandoned scrape.
	})
}

func ids(count int) (all []string) {
	for i := range count {
		all = append(all, fmt.Sprint(i))
	}
	return all
}

func scrape(r *Reader, timeout time.Duration, ids ...string) []Reading {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	return r.Read(ctx, ids)
}

func tally(readings []Reading) string {
	var up, skipped int
	for _, reading := range readings {
		if reading.Err == nil {
			up++
		} else if reading.Skipped {
			skipped++
		}
	}
	return fmt.Sprintf("%d up, %d skipped, %d failed", up, skipped, len(readings)-up-skipped)
}

func TestThoseLeftOutGoFirstNextTime(t *testing.T) {
	withReader(t, 2, 0, func(t *testing.T, r *Reader, _ *fake) {
		var last []Reading
		for range 3 {
			last = scrape(r, 5*latency+latency/2, ids(30)...)
			testkit.Equal(t, "readings", tally(last), "10 up, 20 skipped, 0 failed")
		}
		for i, reading := range last {
			testkit.Equal(t, fmt.Sprint(i, " was never read"), reading.LastSuccess.IsZero(), false)
		}
	})
}

func TestAReadServesEveryScrapeThatBeganBeforeItEnded(t *testing.T) {
	withReader(t, 2, 0, func(t *testing.T, r *Reader, api *fake) {
		var scrapes sync.WaitGroup
		for range 5 {
			scrapes.Go(func() {
				testkit.Equal(t, "readings", tally(scrape(r, time.Minute, ids(20)...)), "20 up, 0 skipped, 0 failed")
			})
			<-time.After(latency / 10)
		}
		scrapes.Wait()
		testkit.Equal(t, "calls", api.total(), 20)
		scrape(r, time.Minute, ids(20)...)
		testkit.Equal(t, "calls after a later scrape", api.total(), 40)
	})
}

func TestAWaiterWithTimeLeftStartsAnotherRead(t *testing.T) {
	withReader(t, 4, 0, func(t *testing.T, r *Reader, api *fake) {
		go scrape(r, latency/2, "a")
		synctest.Wait()
		testkit.Equal(t, "readings", tally(scrape(r, time.Minute, "a")), "1 up, 0 skipped, 0 failed")
		testkit.Equal(t, "calls", api.total(), 2)
	})
}

func TestAnAbandonedScrapeStartsNoReadAndEndsNone(t *testing.T) {
	withReader(t, 2, time.Hour, func(t *testing.T, r *Reader, api *fake) {
		ctx, hangUp := context.WithTimeout(t.Context(), time.Minute)
		time.AfterFunc(latency/2, hangUp)
		start := time.Now()
		r.Read(ctx, ids(10))
		testkit.Equal(t, "time", time.Since(start), latency/2)
		<-time.After(time.Second)
		testkit.Equal(t, "calls", api.total(), 2)
		scrape(r, time.Minute, ids(10)...)
		testkit.Equal(t, "calls, with the first two cached", api.total(), 10)
	})
}

func TestProjectsThatHangHoldUpNoOthers(t *testing.T) {
	for _, workers := range []int{1, 2, 8} {
		withReader(t, workers, 0, func(t *testing.T, r *Reader, api *fake) {
			for _, id := range ids(workers) {
				api.delays[id] = never
			}
			all := ids(workers + 10)
			scrape(r, 10*time.Second, all...)
			for range 3 {
				testkit.Equal(t, "readings", tally(scrape(r, 10*time.Second, all...)), fmt.Sprintf("10 up, 0 skipped, %d failed", workers))
			}
		})
	}
}

func TestProbesOfProjectsThatHangShareAQuarterOfTheSlots(t *testing.T) {
	withReader(t, 8, 0, func(t *testing.T, r *Reader, api *fake) {
		for _, id := range ids(8) {
			api.delays[id] = never
		}
		scrape(r, time.Second, ids(8)...)
		for _, id := range ids(8) {
			go scrape(r, 10*time.Second, id)
		}
		synctest.Wait()
		testkit.Equal(t, "slots in use", len(api.slots), 2)
	})
}

func TestTheCacheHoldsSuccessesForTheTTL(t *testing.T) {
	withReader(t, 2, time.Minute, func(t *testing.T, r *Reader, api *fake) {
		scrape(r, time.Second, "a")
		api.failure = &client.Error{Reason: client.ReasonServerError}
		<-time.After(time.Minute - 1)
		testkit.Equal(t, "young", tally(scrape(r, time.Second, "a")), "1 up, 0 skipped, 0 failed")
		<-time.After(1)
		for range 2 {
			testkit.Equal(t, "old", tally(scrape(r, time.Second, "a")), "0 up, 0 skipped, 1 failed")
		}
		testkit.Equal(t, "calls", api.total(), 3)
	})
}

func TestALargeBatchFallsDueInTheSecondHalfOfTheTTLAndStandsIn(t *testing.T) {
	withReader(t, 10, time.Hour, func(t *testing.T, r *Reader, api *fake) {
		scrape(r, 11*latency, ids(100)...)
		api.failure = &client.Error{Reason: client.ReasonServerError}
		<-time.After(29 * time.Minute)
		scrape(r, time.Minute, ids(100)...)
		testkit.Equal(t, "calls in the first half", api.total(), 100)
		<-time.After(16 * time.Minute)
		testkit.Equal(t, "readings", tally(scrape(r, time.Minute, ids(100)...)), "100 up, 0 skipped, 0 failed")
		if due := api.total() - 100; due < 35 || due > 65 {
			t.Errorf("%d of 100 are due after three quarters of the TTL, want about half", due)
		}
		testkit.Equal(t, "readings after those failures", tally(scrape(r, time.Minute, ids(100)...)), "100 up, 0 skipped, 0 failed")
	})
}

func TestAProjectThatIsNotRetainedIsForgotten(t *testing.T) {
	withReader(t, 2, time.Hour, func(t *testing.T, r *Reader, api *fake) {
		scrape(r, time.Second, "a", "b")
		r.Retain(func(id string) bool { return id == "a" })
		scrape(r, time.Second, "a", "b")
		testkit.Equal(t, "calls", fmt.Sprint(api.calls), "map[a:1 b:2]")
	})
}

func TestAProjectThatFellDueEarlyOnceGetsItsWholeTTLAgain(t *testing.T) {
	withReader(t, 10, time.Hour, func(t *testing.T, r *Reader, api *fake) {
		scrape(r, 11*latency, ids(100)...)
		<-time.After(time.Hour)
		scrape(r, time.Minute, ids(100)...) // This one has time to spare.
		<-time.After(59 * time.Minute)
		scrape(r, time.Minute, ids(100)...)
		testkit.Equal(t, "calls just before the TTL", api.total(), 200)
		<-time.After(time.Minute)
		scrape(r, time.Minute, ids(100)...)
		testkit.Equal(t, "calls just after it", api.total(), 300)
	})
}

func TestAProjectThatHungIsReadAgainOnceItAnswers(t *testing.T) {
	withReader(t, 4, 0, func(t *testing.T, r *Reader, api *fake) {
		api.delays["a"] = never
		for range 3 {
			testkit.Equal(t, "while it hangs", tally(scrape(r, time.Second, "a")), "0 up, 0 skipped, 1 failed")
		}
		api.delays["a"] = latency
		testkit.Equal(t, "once it answers", tally(scrape(r, time.Second, "a")), "1 up, 0 skipped, 0 failed")
	})
}

func TestWhichProjectGoesFirstAfterAFailure(t *testing.T) {
	failure := func(reason client.Reason) Reading {
		return Reading{Err: &client.Error{Reason: reason}, FailedRequests: 1}
	}
	refusal := failure(client.ReasonUnauthorized)
	for name, c := range map[string]struct {
		earlier, later []Reading // of two projects, in the order of their turns
		want           string
	}{
		"the one that has waited longer":        {earlier: []Reading{failure(client.ReasonForbidden)}, later: []Reading{{}}, want: "earlier"},
		"not one that has only ever refused":    {earlier: []Reading{refusal}, later: []Reading{{}}, want: "later"},
		"one that refused, but has worked once": {earlier: []Reading{{}, refusal}, later: []Reading{{}}, want: "earlier"},
		"one whose request was never sent":      {earlier: []Reading{{}}, later: []Reading{{Err: refusal.Err}}, want: "later"},
	} {
		synctest.Test(t, func(t *testing.T) {
			var next Reading
			r := New(func(context.Context, string) (client.Settings, int, error) {
				<-time.After(latency)
				if next.Err != nil {
					return client.Settings{}, next.FailedRequests, next.Err
				}
				return client.Settings{}, 0, nil
			}, 1, 0)
			for _, next = range c.earlier {
				scrape(r, time.Second, "earlier")
			}
			for _, next = range c.later {
				scrape(r, time.Second, "later")
			}
			_, due := r.plan([]string{"earlier", "later"})
			testkit.Equal(t, name, due[0].project.id, c.want)
		})
	}
}

func TestRoundsGoOnWhileProjectsAreLeftAndTheAPIAnswers(t *testing.T) {
	const round = 5*latency + latency/2
	for name, c := range map[string]struct {
		delay, timeout time.Duration
		want           string
		wantTime       time.Duration
	}{
		"there is time for all":   {timeout: time.Minute, want: "12 up, 0 skipped, 0 failed", wantTime: 2*round + 2*latency},
		"there is time for two":   {timeout: 2 * round, want: "10 up, 2 skipped, 0 failed", wantTime: 2 * round},
		"the API answers nothing": {delay: never, timeout: time.Minute, want: "0 up, 11 skipped, 1 failed", wantTime: round},
	} {
		withReader(t, 1, 0, func(t *testing.T, r *Reader, api *fake) {
			for _, id := range ids(12) {
				api.delays[id] = c.delay
			}
			ctx, cancel := context.WithTimeout(t.Context(), c.timeout)
			defer cancel()
			start := time.Now()
			testkit.Equal(t, "readings where "+name, tally(r.ReadInRounds(ctx, ids(12), round)), c.want)
			testkit.Equal(t, "time where "+name, time.Since(start), c.wantTime)
		})
	}
}
