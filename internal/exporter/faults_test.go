package exporter

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

var unavailable = simulator.Error(http.StatusServiceUnavailable, "APIGW.0201")

func TestOnlyTransientFailuresAreRetried(t *testing.T) {
	for name, c := range map[string]struct {
		fault    simulator.Fault
		attempts int
	}{
		"429": {simulator.Throttled(""), 3}, "503": {unavailable, 3}, "drop": {simulator.Drop, 3}, "cut": {simulator.DropInBody, 3},
		"400": {simulator.Error(400, "CH.010001"), 1}, "401": {simulator.Error(401, "APIGW.0307"), 1},
		"403": {simulator.Error(403, "CH.004403"), 1}, "404": {simulator.Error(404, "CH.004404"), 1},
		"200": {simulator.Reply(200, "{}"), 1},
	} {
		subScenario(t, name, simulator.NewProjects(1), func(t *testing.T, r *rig) {
			r.start().wantAllUp() // On a reused connection, net/http would add silent retries of its own.
			r.api.SetFaults(simulator.Always(c.fault))
			r.scrape().want(float64(c.attempts), "project_api_errors")
			testkit.Equal(t, "attempts", r.api.Stats().Faults, c.attempts)
		})
	}
}

func TestEveryFifthRequestFailing(t *testing.T) {
	for name, c := range map[string]struct {
		fault    simulator.Fault
		projects int
	}{"503": {unavailable, 300}, "drop": {simulator.Drop, 300}, "429": {simulator.Throttled(""), 100}} {
		subScenario(t, name, simulator.NewProjects(c.projects), func(t *testing.T, r *rig) {
			r.api.SetFaults(simulator.Every(5, c.fault))
			scraped := parsePage(t, r.start().request(t.Context(), "/metrics", "15"))
			atMost(t, "projects down", c.projects-scraped.wantRightOrDown(r.api), c.projects/20)
			testkit.Equal(t, "errors counted", scraped.sum("api_errors_total"), r.api.Stats().Faults)
			testkit.Equal(t, "errors by project", scraped.sum("project_api_errors"), r.api.Stats().Faults)
		})
	}
}

func TestOneRateLimitHoldsForAllRequests(t *testing.T) {
	scenario(t, simulator.NewProjects(50), func(t *testing.T, r *rig) {
		r.usePassword(simulator.Password)
		r.options.RateLimit = 10
		r.api.SetFaults(simulator.PerSecond(10, simulator.Throttled("")))
		r.start().wantAllUp()
		testkit.Equal(t, "refused", r.api.Stats().Faults, 0)
	})
}

func TestAServerThatAllowsTwentyCallsASecond(t *testing.T) {
	for _, retryAfter := range []string{"", "1"} {
		for name, limit := range map[string]func(simulator.Fault) func(simulator.Call) simulator.Fault{
			"window": func(f simulator.Fault) func(simulator.Call) simulator.Fault { return simulator.PerSecond(20, f) },
			"bucket": func(f simulator.Fault) func(simulator.Call) simulator.Fault { return simulator.TokenBucket(20, 20, f) },
		} {
			subScenario(t, name+retryAfter, simulator.NewProjects(100), func(t *testing.T, r *rig) {
				r.api.SetFaults(limit(simulator.Throttled(retryAfter)))
				r.start().wantAllUp()
				atMost(t, "refused", r.api.Stats().Faults, 49)

				r.api.SetFaults(nil)
				advance(2 * time.Minute)
				atMost(t, "time once the rate has recovered", timed(func() { r.wantAllUp() }), 1200*time.Millisecond)
			})
		}
	}
}

func TestRetryAfterStopsAllWorkers(t *testing.T) {
	// The fake clock starts at midnight on this day.
	for _, header := range []string{"45", "Sat, 01 Jan 2000 00:00:45 GMT"} {
		subScenario(t, header, simulator.NewProjects(50), func(t *testing.T, r *rig) {
			r.api.SetFaults(simulator.Always(simulator.Throttled(header)))
			atMost(t, "time", timed(func() { r.start().wantAllDown("throttled") }), time.Second)
			r.api.SetFaults(nil)
			advance(30 * time.Second)
			r.wantAllDown("throttled")
			testkit.Equal(t, "calls", r.calls(simulator.MemberSetting), 1)
			advance(12 * time.Second)
			r.wantAllUp()
		})
	}
}

func TestEndlessRepliesAreRefusedQuickly(t *testing.T) {
	huge := `{"sync_enabled":true,"padding":"` + strings.Repeat("x", 4<<20) + `"}`
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	fmt.Fprint(packer, huge)
	testkit.Must(t, packer.Close())
	for name, c := range map[string]struct {
		roles, calls int
		fault        simulator.Fault
		logged       string
	}{
		"repeated page": {150, 2, simulator.RepeatFirstPage, "repeats a page"},
		"too large":     {10, 1, simulator.Reply(200, huge), "larger than 4 MiB"},
		"gzip bomb":     {10, 1, simulator.Reply(200, packed.String(), "Content-Encoding", "gzip"), "larger than 4 MiB"},
		"2,001 roles":   {2001, 21, nil, "more than 2000 roles"},
	} {
		subScenario(t, name, []simulator.Project{simulator.NewProject("a").WithRoleCount(c.roles)}, func(t *testing.T, r *rig) {
			r.useToken(simulator.Token)
			r.api.SetFaults(simulator.Always(c.fault))
			r.start().wantAllDown("invalid_response")
			testkit.Equal(t, "calls", r.calls(simulator.MemberSetting), c.calls)
			testkit.Contains(t, r.logs.String(), c.logged)
		})
	}
	scenario(t, []simulator.Project{simulator.NewProject("a").WithRoleCount(2000)}, func(_ *testing.T, r *rig) { r.start().wantAllUp() })
}

func TestAFailureOnPageTwoGivesNoPartialProject(t *testing.T) {
	for reason, fault := range map[string]simulator.Fault{
		"server_error": unavailable, "timeout": simulator.HangInBody, "invalid_response": simulator.Reply(200, `{"sync_enabled":false}`),
	} {
		subScenario(t, reason, []simulator.Project{simulator.NewProject("a").WithRoleCount(150)}, func(_ *testing.T, r *rig) {
			r.api.SetFaults(func(call simulator.Call) simulator.Fault { return map[int]simulator.Fault{99: fault}[call.Offset] })
			r.start().wantAllDown(reason)
		})
	}
}

func TestARoleDeletedBetweenTwoPagesHidesNoOther(t *testing.T) {
	project := simulator.NewProject("a").WithRoleCount(102)
	project.Roles[100].Ticked = true
	scenario(t, []simulator.Project{project}, func(t *testing.T, r *rig) {
		r.start().wantAllUp()
		r.api.SetFaults(simulator.Always(func(w http.ResponseWriter, request *http.Request, normal http.HandlerFunc) {
			normal(w, request)
			shorter := project
			shorter.Roles = slices.Delete(slices.Clone(project.Roles), 50, 51)
			r.api.Put(shorter)
		}))
		r.wantAllDown("invalid_response")
		r.wantAllUp()
		testkit.Equal(t, "changes", r.logged("Setting changed"), 0)
	})
}

func TestAListingThatSitsOutARetryAfterHoldsUpNoScrape(t *testing.T) {
	for _, concurrency := range []int{1, 16} {
		subScenario(t, fmt.Sprint(concurrency), simulator.NewProjects(50), func(t *testing.T, r *rig) {
			r.options.MaxConcurrency = concurrency
			r.startWith("discovery: {refresh_interval: 1m}").wantAllUp()
			r.api.SetFaults(simulator.Always(simulator.Throttled("120")))
			r.wantAllDown("throttled")
			advance(70 * time.Second)
			atMost(t, "time", timed(func() { r.wantAllDown("throttled") }), 0)
		})
	}
}

func TestEachLongPauseIsLoggedOnceWithItsEnd(t *testing.T) {
	const line = "The API asked for a pause"
	scenario(t, simulator.NewProjects(30), func(t *testing.T, r *rig) {
		r.start().wantAllUp()
		r.api.SetFaults(simulator.Always(simulator.Throttled("30")))
		r.wantAllDown("throttled")
		testkit.Equal(t, "lines about a short pause", r.logged(line), 0)

		r.api.SetFaults(simulator.Always(simulator.Throttled("1800")))
		for pauses := 1; pauses <= 2; pauses++ {
			advance(time.Until(time.Now().Add(time.Hour).Truncate(time.Hour)))
			end := time.Now().Add(30 * time.Minute).UTC().Format("2006-01-02T15:04")
			r.wantAllDown("throttled")
			advance(time.Minute)
			r.wantAllDown("throttled")
			testkit.Equal(t, "lines about long pauses", r.logged(line), pauses)
			testkit.Equal(t, "lines with this one's end", r.logged("until="+end), 1)
			testkit.Contains(t, r.get("/status").Body.String(), "requests wait until "+end)
		}
		testkit.Equal(t, "lines about the projects", r.logged("Cannot read projects"), 1)
	})
}

func TestFailuresAreLoggedWhenTheyChange(t *testing.T) {
	scenario(t, simulator.NewProjects(30), func(t *testing.T, r *rig) {
		r.start()
		for i, plan := range []func(simulator.Call) simulator.Fault{
			simulator.OnProject(r.projects[0].ID, unavailable),
			simulator.OnProject(r.projects[0].ID, simulator.Drop),
			nil,
			simulator.Always(simulator.Error(404, "APIGW.0101")),
			nil,
		} {
			r.api.SetFaults(plan)
			for range 3 {
				r.scrape()
			}
			testkit.Equal(t, "lines after the start-up one", r.logged("\n")-1, i+1)
		}
		testkit.Equal(t, "recoveries", r.logged("recovered"), 2)
		testkit.Equal(t, "lines about all projects", r.logged("count=30"), 2)
	})
}

func TestRefusalsThatWereInFlightTogetherSlowDownOnce(t *testing.T) {
	scenario(t, simulator.NewProjects(150), func(_ *testing.T, r *rig) {
		r.api.SetLatency(250 * time.Millisecond)
		r.api.SetFaults(func(call simulator.Call) simulator.Fault {
			return map[bool]simulator.Fault{true: simulator.Throttled("")}[call.Number > 1 && call.Number <= 17]
		})
		r.start().wantAllUp()
	})
}

func TestThrottlingIsObeyedWithNoRateLimit(t *testing.T) {
	scenario(t, simulator.NewProjects(100), func(t *testing.T, r *rig) {
		r.options.RateLimit = 0
		r.api.SetFaults(simulator.Always(simulator.Throttled("")))
		r.start().scrape()
		atMost(t, "refused", r.api.Stats().Faults, 49)
	})
}
