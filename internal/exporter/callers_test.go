package exporter

import (
	"compress/gzip"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"sync"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestOnlyWhatIsShownIsRead(t *testing.T) {
	scenario(t, named("shop", "bank", "mail"), func(t *testing.T, r *rig) {
		r.startWith("discovery:\npolicies: {default: {sync_enabled: on, roles: {Rare: off}}}")
		advance(time.Second)
		for _, target := range []string{"/metrics", "/status", "/probe?project=" + r.projects[0].ID} {
			response := httptest.NewRecorder()
			r.handler.ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodHead, target, nil))
			testkit.Equal(t, "HEAD "+target, response.Code, http.StatusOK)
		}
		testkit.Contains(t, r.get("/status?name=nothing").Body.String(), "Nothing matches")
		testkit.Equal(t, "calls", r.calls(simulator.MemberSetting), 0)

		shown := r.get("/status?name=SHOP").Body.String()
		testkit.Contains(t, shown, "Showing 1 of 3", "<bdi>shop")
		testkit.Lacks(t, shown, "Warning")
		testkit.Equal(t, "calls", r.calls(simulator.MemberSetting), 1)
	})
}

func TestCallersBeyondTheLimitGetAQuick503(t *testing.T) {
	scenario(t, simulator.NewProjects(20), func(t *testing.T, r *rig) {
		r.start()
		var callers sync.WaitGroup
		for range 16 {
			callers.Go(func() { testkit.Contains(t, r.get("/status").Body.String(), "<b>20</b> with no policy") })
		}
		advance(time.Millisecond)
		atMost(t, "time", timed(func() { testkit.Equal(t, "status", r.get("/status").Code, http.StatusServiceUnavailable) }), 0)
		r.wantAllUp()
		callers.Wait()
		testkit.Equal(t, "status afterwards", r.get("/status").Code, http.StatusOK)
	})
}

// stalled is a caller that reads nothing, so that a write lasts until its deadline.
type stalled struct {
	*httptest.ResponseRecorder
	deadline time.Time
}

func (s *stalled) SetWriteDeadline(deadline time.Time) error {
	s.deadline = deadline
	return nil
}

func (s *stalled) Write([]byte) (int, error) {
	<-time.After(time.Until(s.deadline))
	return 0, os.ErrDeadlineExceeded
}

func TestCallersThatStopReadingAreCutOffAndFailNoScrape(t *testing.T) {
	scenario(t, simulator.NewProjects(20), func(t *testing.T, r *rig) {
		r.start()
		var callers sync.WaitGroup
		for _, target := range []string{"/metrics", "/metrics", "/status", "/sd", "/probe?project=" + r.projects[0].ID} {
			callers.Go(func() {
				request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, target, nil)
				held := timed(func() { r.handler.ServeHTTP(&stalled{ResponseRecorder: httptest.NewRecorder()}, request) })
				testkit.Equal(t, "time that "+target+" is held", held, 10*time.Second)
			})
		}
		advance(time.Second)
		atMost(t, "time of a scrape", timed(func() { r.wantAllUp() }), time.Second)
		callers.Wait()
	})
}

func TestServiceDiscoveryTakesSixteenCallersAtOnce(t *testing.T) {
	scenario(t, simulator.NewProjects(20), func(t *testing.T, r *rig) {
		r.start()
		var callers sync.WaitGroup
		for range 16 {
			callers.Go(func() {
				r.handler.ServeHTTP(&stalled{ResponseRecorder: httptest.NewRecorder()}, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/sd", nil))
			})
		}
		advance(time.Second)
		testkit.Equal(t, "status", r.get("/sd").Code, http.StatusServiceUnavailable)
		callers.Wait()
		testkit.Equal(t, "status afterwards", r.get("/sd").Code, http.StatusOK)
	})
}

func TestAScraperThatKeepsHangingUpIsLoggedOnceBesideOneThatWaits(t *testing.T) {
	for _, target := range []string{"/metrics", "/probe?project=" + simulator.ID("project-00000")} {
		subScenario(t, target, simulator.NewProjects(3), func(t *testing.T, r *rig) {
			r.api.SetFaults(simulator.OnProject(r.projects[0].ID, simulator.Hang))
			r.start()
			impatient := func() {
				ctx, hangUp := context.WithCancel(t.Context())
				defer time.AfterFunc(5*time.Second, hangUp).Stop()
				request := httptest.NewRequestWithContext(ctx, http.MethodGet, target, nil)
				request.Header.Set("User-Agent", "Telegraf")
				r.handler.ServeHTTP(httptest.NewRecorder(), request)
				advance(time.Minute)
				r.get(target)
			}
			for _, want := range []int{0, 0, 1, 1, 1} {
				impatient()
				testkit.Equal(t, "warnings", r.logged("Scrapes are lost"), want)
			}
			testkit.Contains(t, r.logs.String(), "waited=5s", "--scrape.timeout=4.5s", "user_agent=Telegraf")
			r.api.SetFaults(nil)
			impatient()
			impatient()
			testkit.Equal(t, "ends", r.logged("get their page again"), 1)
		})
	}
}

func TestPagesAreCompressedForThoseWhoAsk(t *testing.T) {
	scenario(t, simulator.NewProjects(2), func(t *testing.T, r *rig) {
		r.start()
		for accepted, want := range map[string]string{"gzip": "gzip", "br, GZIP": "gzip", "gzip;q=0.5": "gzip", "gzip;q=0": "", "": ""} {
			request, response := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/metrics", nil), httptest.NewRecorder()
			request.Header.Set("Accept-Encoding", accepted)
			r.handler.ServeHTTP(response, request)
			testkit.Equal(t, "encoding for "+accepted, response.Header().Get("Content-Encoding"), want)
			if want == "gzip" {
				unpacked, err := gzip.NewReader(response.Body)
				testkit.Must(t, err)
				text, err := io.ReadAll(unpacked)
				testkit.Must(t, err)
				response.Body.Write(text)
			}
			testkit.Equal(t, "up", parsePage(t, response).wantRightOrDown(r.api), 2)
		}
	})
}

func TestTenCallersAtOnceCostAFleetThatFitsNoProject(t *testing.T) {
	scenario(t, simulator.NewProjects(800), func(t *testing.T, r *rig) {
		r.start()
		var callers sync.WaitGroup
		for range 10 {
			callers.Go(func() { testkit.Equal(t, "unreadable", r.report().Summary.Unreadable, 0) })
		}
		callers.Wait()
	})
}
