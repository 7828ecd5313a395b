package exporter

import (
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func (r *rig) startWith(config string) *rig {
	r.t.Helper()
	testkit.Write(r.t, r.options.ConfigFile, config)
	return r.start()
}

func (p page) names() string {
	var names []string
	for _, info := range p.find("project_info") {
		names = append(names, info.labels["project_name"])
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

func named(names ...string) (projects []simulator.Project) {
	for _, name := range names {
		projects = append(projects, simulator.NewProject(name))
	}
	return projects
}

func TestDiscoveryFiltersNamesAndFollowsProjects(t *testing.T) {
	scenario(t, named("prod-a", "prod-b", "prod-sandbox", "test-listed", "test-other"), func(t *testing.T, r *rig) {
		scraped := r.startWith(`
discovery: {include: ['^prod-'], exclude: ['-sandbox$'], refresh_interval: 5m}
policies: {default: {sync_enabled: true}}
projects: [` + simulator.ID("test-listed") + `, {id: ` + simulator.ID("prod-b") + `, name: mine, policy: none}]`).scrape()
		testkit.Equal(t, "projects", scraped.names(), "mine prod-a test-listed")
		scraped.want(1, "discovery_up")
		scraped.want(2, "discovery_projects")
		scraped.want(0, "policy_violation", "project_id", simulator.ID("prod-a"))
		scraped.wantNone("policy_violation", "project_id", simulator.ID("prod-b"))

		r.api.Delete(simulator.ID("prod-a"))
		r.api.Put(simulator.NewProject("prod-new"))
		advance(5 * time.Minute)
		testkit.Equal(t, "projects", r.scrape().names(), "mine prod-new test-listed")
		testkit.Equal(t, "listings", r.calls(simulator.ListProjects), 2)
	})
}

func TestDiscoveryFollowsReloads(t *testing.T) {
	projects := named("a", "b", "others")
	projects[2].Forbidden = true
	scenario(t, projects, func(t *testing.T, r *rig) {
		onlyA := "projects: [{id: " + projects[0].ID + ", name: a}]"
		r.startWith(onlyA).scrape().wantNone("discovery_up")
		for _, step := range [][2]string{
			{"discovery:", "a b"}, {"discovery: {scope: tenant}", "a b others"}, {"discovery: {scope: tenant, exclude: [b]}", "a others"}, {onlyA, "a"},
		} {
			r.reload(step[0])
			advance(time.Second)
			testkit.Equal(t, step[0], r.scrape().names(), step[1])
		}
		advance(time.Hour)
		testkit.Equal(t, "listings", r.calls(simulator.ListProjects), 2)
	})
}

func TestAFailedOrPartialListingKeepsTheLastCompleteOne(t *testing.T) {
	for name, fault := range map[string]simulator.Fault{
		"down": unavailable, "hung": simulator.Hang, "error as 200": simulator.Error(200, "PM.0001"), "repeated": simulator.RepeatFirstPage,
		"short": simulator.Reply(200, `{"total":120,"projects":[]}`), "shrunk": simulator.Reply(200, `{"total":100,"projects":[]}`),
	} {
		subScenario(t, name, simulator.NewProjects(120), func(t *testing.T, r *rig) {
			r.useToken(simulator.Token)
			r.startWith("discovery:").wantAllUp()
			r.api.SetFaults(func(call simulator.Call) simulator.Fault { return map[int]simulator.Fault{100: fault}[call.Offset] })
			advance(15 * time.Minute)
			scraped := r.wantAllUp()
			scraped.want(0, "discovery_up")
			scraped.want(120, "discovery_projects")
			testkit.Equal(t, "warnings", r.logged("Cannot list"), 1)
			testkit.Contains(t, r.get("/status").Body.String(), "projects may be missing")

			r.api.SetFaults(nil)
			advance(61 * time.Second)
			r.scrape().want(1, "discovery_up")
		})
	}
}

func TestAListHostThatRefusesTheCredentialCostsNoProject(t *testing.T) {
	scenario(t, simulator.NewProjects(3), func(_ *testing.T, r *rig) {
		r.api.SetFaults(simulator.OnOperation(simulator.ListProjects, simulator.Error(401, "APIGW.0307")))
		r.startWith(listing(r.projects) + "discovery:")
		for range 4 {
			r.wantAllUp().want(0, "discovery_up")
			advance(5 * time.Minute)
		}
	})
}

func TestTheFirstScrapeWaitsForTheListingWithinItsDeadline(t *testing.T) {
	for delay, up := range map[time.Duration]int{8 * time.Second: 3, time.Minute: 1} {
		subScenario(t, delay.String(), simulator.NewProjects(3), func(t *testing.T, r *rig) {
			r.api.SetFaults(simulator.OnOperation(simulator.ListProjects, func(w http.ResponseWriter, req *http.Request, normal http.HandlerFunc) {
				select {
				case <-time.After(delay):
					normal(w, req)
				case <-req.Context().Done():
				}
			}))
			r.startWith(listing(r.projects[:1]) + "discovery:")
			atMost(t, "time", timed(func() { testkit.Equal(t, "up", r.scrape().sum("project_up"), up) }), budget)
			atMost(t, "time of the second scrape", timed(func() { r.scrape() }), time.Second)
		})
	}
}

func TestTheCapIsReported(t *testing.T) {
	for total, up := range map[int]float64{9_999: 1, 10_000: 0, 10_500: 0} {
		projects := make([]simulator.Project, total)
		for i := range projects {
			projects[i].ID = simulator.ID(strconv.Itoa(i))
		}
		scenario(t, nil, func(t *testing.T, r *rig) {
			r.api.Put(projects...)
			r.routes.ProbeOnly = true
			r.startWith("discovery:")
			advance(time.Minute)
			scraped := r.scrape()
			scraped.want(up, "discovery_up")
			scraped.want(float64(min(total, 10_100)), "discovery_projects")
			testkit.Equal(t, "warnings", r.logged("cap of 10,000"), 1-int(up))
		})
	}
}

func TestARegionWithNoListHostNamesTheFlag(t *testing.T) {
	scenario(t, simulator.NewProjects(1), func(t *testing.T, r *rig) {
		r.options.Region, r.options.ProjectsEndpoint = "cn-south-2", ""
		r.start().reload("discovery:")
		r.wantAllUp().want(0, reloadGauge)
		testkit.Refused(t, r.tryStart(), "--codearts.projects-endpoint")
	})
}

func TestAFlawedListingAddsAndRemovesNothing(t *testing.T) {
	for name, entry := range map[string]string{
		"on two pages": `{"project_id":"` + simulator.ID("project-00099") + `"}`, "malformed id": `{"project_id":"x"}`, "no id": `{"project_id":[]}`,
	} {
		subScenario(t, name, simulator.NewProjects(101), func(t *testing.T, r *rig) {
			lastPage := simulator.Reply(200, `{"total":101,"projects":[`+entry+`,{"project_id":"`+r.projects[100].ID+`"}]}`)
			r.api.SetFaults(func(call simulator.Call) simulator.Fault { return map[int]simulator.Fault{100: lastPage}[call.Offset] })
			r.startWith("discovery:").wantAllUp().want(0, "discovery_up")
			testkit.Equal(t, "status of /sd", r.get("/sd").Code, http.StatusOK)

			r.api.Delete(r.projects[0].ID)
			r.api.Put(simulator.NewProject("new"))
			advance(time.Minute)
			r.scrape().want(0, "project_up", "project_id", r.projects[0].ID)
			r.api.SetFaults(nil)
			advance(time.Minute)
			scraped := r.scrape()
			scraped.wantNone("project_up", "project_id", r.projects[0].ID)
			scraped.want(1, "discovery_up")
		})
	}
}
