package exporter

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestEveryPageIsRead(t *testing.T) {
	for roles, calls := range map[int]int{10: 1, 21: 1, 99: 1, 100: 2, 101: 2, 250: 3} {
		project := simulator.NewProject("a").WithRoleCount(roles)
		subScenario(t, fmt.Sprint(roles, " roles"), []simulator.Project{project}, func(t *testing.T, r *rig) {
			r.start().wantAllUp().want(float64(calls), "api_requests_total", "operation", "member_setting")
			testkit.Equal(t, "calls", r.calls(simulator.MemberSetting), calls)
		})
	}
}

func TestOnlyScrapesCallTheAPI(t *testing.T) {
	scenario(t, simulator.NewProjects(3), func(t *testing.T, r *rig) {
		r.usePassword(simulator.Password)
		r.start()
		for _, route := range []string{"/", "/-/healthy", "/-/ready"} {
			testkit.Equal(t, route, r.get(route).Code, http.StatusOK)
		}
		testkit.Equal(t, "pprof", r.get("/debug/pprof/").Code, http.StatusNotFound)
		advance(time.Hour)
		testkit.Equal(t, "operations called", len(r.api.Stats().Calls), 0)

		r.wantAllUp()
		r.api.Put(r.projects[0].WithTick("Viewer", true))
		r.wantAllUp()
		advance(48 * time.Hour)
		testkit.Equal(t, "calls", fmt.Sprint(r.api.Stats().Calls), "map[iam_token:1 member_setting:6]")
	})
}

func TestConcurrencyIsUsedAndBounded(t *testing.T) {
	scenario(t, simulator.NewProjects(40), func(t *testing.T, r *rig) {
		r.options.MaxConcurrency = 5
		r.api.SetLatency(200 * time.Millisecond)
		r.start().wantAllUp()
		testkit.Equal(t, "peak in flight", r.api.Stats().PeakInFlight, 5)
	})
}

func TestFailuresAreClassifiedAndExplained(t *testing.T) {
	const html = "<html>Please log in</html>"
	for name, c := range map[string]struct {
		fault  simulator.Fault
		reason string
		logged []string
	}{
		"expired":       {simulator.Error(401, "DEV.00000003"), "unauthorized", []string{"DEV.00000003", "another region"}},
		"clock":         {simulator.Reply(401, `{"error_code":"APIGW.0301","error_msg":"signature expired"}`), "unauthorized", []string{"signature expired", "clock is more than"}},
		"no permission": {simulator.Error(401, "CH.080401"), "forbidden", []string{"codeartsrepo::getProjectSetting", "request_id=5eed"}},
		"403":           {simulator.Error(403, "APIGW.0302"), "forbidden", []string{"codeartsrepo::getProjectSetting"}},
		"no project":    {simulator.Error(404, "CH.004404"), "not_found", []string{"IAM project id"}},
		"wrong host":    {simulator.Error(404, "APIGW.0101"), "not_found", []string{"does not serve this API"}},
		"nested":        {simulator.Reply(400, `{"error":{"code":"CH.010001","message":"Bad offset"}}`), "bad_request", []string{"CH.010001: Bad offset"}},
		"throttled":     {simulator.Error(429, "APIGW.0308"), "throttled", []string{"--codearts.rate-limit"}},
		"proxy":         {simulator.Reply(502, html), "server_error", []string{"HTTP 502: Bad Gateway"}},
		"dropped":       {simulator.Drop, "network", []string{"HTTPS_PROXY"}},
		"cut short":     {simulator.DropInBody, "network", []string{"unexpected EOF"}},
		"hung":          {simulator.Hang, "timeout", []string{"Raise the timeout"}},
		"login page":    {simulator.Reply(200, html), "invalid_response", []string{"login page"}},
		"error as 200":  {simulator.Error(200, "CH.000001"), "invalid_response", []string{"CH.000001"}},
		"null switch":   {simulator.Reply(200, `{"sync_enabled":null}`), "invalid_response", []string{"no sync_enabled"}},
		"bad gzip":      {simulator.Reply(200, html, "Content-Encoding", "gzip"), "invalid_response", []string{"gzip"}},
		"redirect":      {simulator.Reply(302, "", "Location", "/elsewhere"), "invalid_response", []string{"Redirects are not followed"}},
	} {
		subScenario(t, name, simulator.NewProjects(3), func(t *testing.T, r *rig) {
			id := r.projects[1].ID
			r.api.SetFaults(simulator.OnProject(id, c.fault))
			scraped := r.start().scrape()
			failed := float64(r.api.Stats().Faults)
			testkit.Equal(t, "projects up", scraped.wantRightOrDown(r.api), 2)
			scraped.want(1, "project_error", "project_id", id, "reason", c.reason)
			scraped.want(failed, "project_api_errors", "project_id", id)
			scraped.want(failed, "api_errors_total", "operation", "member_setting", "reason", c.reason)
			scraped.wantNone("project_last_success_timestamp_seconds", "project_id", id)
			testkit.Contains(t, r.logs.String(), append(c.logged, id)...)
		})
	}
}

func TestAnUnreadableTimeCostsOneSeries(t *testing.T) {
	for updated, want := range map[string]float64{
		`1767225600500`: 1767225600.5, `"1767225600500"`: 1767225600.5,
		`"2026-01-01T08:00:00.5+08:00"`: 1767225600.5, `"2026-01-01T08:00:00\u002b08:00"`: 1767225600,
		`"yesterday"`: 0, `null`: 0, `{"a":1}`: 0, `-1`: 0, `1e99`: 0, `"NaN"`: 0,
	} {
		subScenario(t, updated, simulator.NewProjects(1), func(_ *testing.T, r *rig) {
			r.api.SetFaults(simulator.Always(simulator.Reply(200,
				`{"new":[1],"sync_enabled":true,"role_sync":[{"role_id":"r","role_sync_enabled":true,"created_at":[],"updated_at":`+updated+`}]}`)))
			scraped := r.start().scrape()
			scraped.want(1, "member_role_sync_enabled")
			scraped.wantNone("member_sync_all_roles_enabled")
			if want == 0 {
				scraped.wantNone("member_role_updated_timestamp_seconds")
			} else {
				scraped.want(want, "member_role_updated_timestamp_seconds")
			}
		})
	}
}

func TestOddRolesCannotFailThePage(t *testing.T) {
	scenario(t, simulator.NewProjects(1), func(t *testing.T, r *rig) {
		r.api.SetFaults(simulator.Always(simulator.Reply(200, `{"sync_enabled":true,"role_sync":[null,
			{"role_id":"twice","role_name":"New","role_sync_enabled":false,"updated_at":2},
			{"role_id":"twice","role_name":"Old","role_sync_enabled":true,"updated_at":1},
			{"role_id":"tie","role_sync_enabled":false}, {"role_id":"tie","role_sync_enabled":true},
			{"role_id":"a","role_name":"Same","role_sync_enabled":true},
			{"role_id":"b","role_name":"Same","role_sync_enabled":false},
			{"role_name":"No id 1","role_sync_enabled":true}, {"role_name":"No id 2","role_sync_enabled":true},
			{"role_id":"no tick"},
			{"role_id":"text","role_name":"\"}\n\\\u0000`+"\xff"+`","role_sync_enabled":true}]}`)))
		scraped := r.start().scrape()
		scraped.want(0, "member_role_sync_enabled", "role_id", "twice", "role_name", "New")
		scraped.want(1, "member_role_sync_enabled", "role_id", "tie")
		scraped.want(1, "member_role_sync_enabled", "role_name", "\"}\n\\\x00\ufffd")
		scraped.wantNone("member_role_sync_enabled", "role_id", "no tick")
		scraped.wantNone("member_role_sync_effective", "role_id", "no tick")
		testkit.Equal(t, "roles", len(scraped.find("member_role_info")), 8)
	})
}

func TestTheScrapeEndsAtItsDeadline(t *testing.T) {
	scenario(t, simulator.NewProjects(40), func(t *testing.T, r *rig) {
		r.start().wantAllUp()
		r.api.SetFaults(simulator.Always(simulator.HangInBody))
		var scraped page
		atMost(t, "time", timed(func() { scraped = parsePage(t, r.request(t.Context(), "/metrics", "3")) }), 2500*time.Millisecond)
		testkit.Equal(t, "timed out", scraped.sum("project_error", "reason", "timeout"), 40)
		testkit.Equal(t, "counted", scraped.sum("api_errors_total", "reason", "timeout"), r.api.Stats().Faults)
		testkit.Equal(t, "last successes kept", len(scraped.find("project_last_success_timestamp_seconds")), 40)
	})
}

func TestTelemetryPath(t *testing.T) {
	for path, valid := range map[string]bool{
		"/": true, "/a/b.txt": true, "/m/": true, "": false, "metrics": false, "/-/ready": false, "/{x}": false, "/a/../b": false, "//": false,
	} {
		subScenario(t, path, simulator.NewProjects(1), func(t *testing.T, r *rig) {
			r.routes.TelemetryPath = path
			if valid {
				parsePage(t, r.start().get(path)).want(1, "project_up")
			} else {
				testkit.Refused(t, r.tryStart(), "--web.telemetry-path")
			}
		})
	}
}
