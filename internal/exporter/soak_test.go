//go:build soak && linux

package exporter

import (
	"context"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// TestSoak uses real sockets and the real clock, so that descriptors can leak.
func TestSoak(t *testing.T) {
	r := newRig(t, append(simulator.NewProjects(39), simulator.NewProject("large").WithRoleCount(150)))
	endpoint, stop, err := r.api.Listen(t.Context())
	testkit.Must(t, err)
	t.Cleanup(stop)
	r.usePassword(simulator.Password)
	r.options.Endpoint, r.options.IAMEndpoint, r.options.RateLimit = endpoint, endpoint, 0
	s := &soak{rig: r.start(), server: httptest.NewServer(r.handler), random: seeded(1)}
	t.Cleanup(s.server.Close)
	faults := seeded(2)
	r.api.SetFaults(func(call simulator.Call) simulator.Fault {
		fault := faults.IntN(len(allFaults) * 50)
		// A 429 slows minutes of real time, so it comes only near the end.
		if fault >= len(allFaults) || call.Operation == simulator.Login || fault == throttledFault && s.scrapes.Load() < 1040 {
			return nil
		}
		return allFaults[fault]
	})

	s.run(100)
	before := s.settle()
	s.run(1100)
	after := s.settle()
	t.Logf("before: %+v\nafter:  %+v", before, after)
	t.Logf("scrapes: %d, abandoned: %d, reloads: %d, projects read and right: %d, API: %+v",
		s.scrapes.Load(), s.abandoned.Load(), s.reloads, s.right.Load(), r.api.Stats())
	atMost(t, "goroutines", after.goroutines, before.goroutines)
	atMost(t, "descriptors", after.descriptors, before.descriptors)
	atMost(t, "heap in KiB", after.heapKiB, before.heapKiB+256)
	atMost(t, "10,000, against projects read", 10_000, int(s.right.Load()))
}

const throttledFault = 2

func seeded(seed uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, 0)) //nolint:gosec // A run must be repeatable.
}

type soak struct {
	*rig
	server                    *httptest.Server
	random                    *rand.Rand
	scrapes, abandoned, right atomic.Int64
	reloads                   int
}

// run scrapes in overlapping pairs until total scrapes have been made.
func (s *soak) run(total int64) {
	for s.scrapes.Load() < total {
		var pair sync.WaitGroup
		for range 2 {
			patience := time.Minute
			if s.random.IntN(8) == 0 {
				patience = time.Duration(s.random.IntN(10_000)) * time.Microsecond
			}
			pair.Go(func() { s.scrapeOnce(patience) })
		}
		switch s.random.IntN(20) {
		case 0, 1:
			s.reloadWith(listing(s.projects[s.random.IntN(20):]))
		case 2:
			s.reloadWith("projects: [")
		case 3:
			s.api.RevokeTokens()
		}
		pair.Wait()
	}
}

func (s *soak) reloadWith(config string) {
	s.reloads++
	testkit.Write(s.t, s.options.ConfigFile, config)
	s.hangUps <- syscall.SIGHUP
}

func (s *soak) scrapeOnce(patience time.Duration) {
	s.scrapes.Add(1)
	ctx, cancel := context.WithTimeout(s.t.Context(), patience)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.server.URL+"/metrics", nil)
	testkit.Must(s.t, err)
	request.Header.Set("X-Prometheus-Scrape-Timeout-Seconds", "0.4")
	recorded := httptest.NewRecorder()
	response, err := s.server.Client().Do(request)
	if err == nil {
		defer response.Body.Close()
		recorded.Code = response.StatusCode
		_, err = recorded.Body.ReadFrom(response.Body)
	}
	if err != nil && patience < time.Minute {
		s.abandoned.Add(1)
		return
	}
	testkit.Must(s.t, err)
	s.right.Add(int64(parsePage(s.t, recorded).wantRightOrDown(s.api)))
}

type usage struct{ goroutines, descriptors, heapKiB int }

// settle closes idle connections, and measures once their goroutines have had time to end.
func (s *soak) settle() usage {
	testkit.Lacks(s.t, s.logs.Take(), simulator.Marker)
	ticks := time.NewTicker(100 * time.Millisecond)
	defer ticks.Stop()
	for range 20 {
		s.parts.http.CloseIdleConnections()
		s.server.Client().CloseIdleConnections()
		<-ticks.C
		runtime.GC()
	}
	descriptors, err := os.ReadDir("/proc/self/fd")
	testkit.Must(s.t, err)
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return usage{runtime.NumGoroutine(), len(descriptors), int(memory.HeapAlloc >> 10)}
}
