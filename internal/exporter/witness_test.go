package exporter

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

var otherRegion = simulator.Error(401, "DEV.00000003")

// addStrangers adds projects that refuse a good credential, but for the last, which has a server error.
func (r *rig) addStrangers(count int) {
	strangers := make([]simulator.Project, count)
	faults := map[string]simulator.Fault{}
	for i := range strangers {
		strangers[i] = simulator.NewProject(fmt.Sprint("stranger-", i))
		faults[strangers[i].ID] = otherRegion
	}
	faults[strangers[count-1].ID] = unavailable
	r.api.SetFaults(func(call simulator.Call) simulator.Fault { return faults[call.ProjectID] })
	r.reload(listing(slices.Concat(r.projects, strangers)))
}

func TestProjectsThatRefuseAGoodCredentialStopNoOthers(t *testing.T) {
	for _, kind := range []string{"AK/SK file", "IAM password"} {
		for _, ttl := range []time.Duration{0, 2 * time.Second, time.Hour} {
			for _, count := range []int{2, 3, 100} {
				subScenario(t, fmt.Sprint(kind, ttl, count), simulator.NewProjects(20), func(t *testing.T, r *rig) {
					credentialKinds[kind](r)
					r.options.CacheTTL = ttl
					r.start().wantAllUp()
					r.addStrangers(count)
					for _, gap := range []time.Duration{0, time.Second, time.Second, 3 * time.Second, time.Minute, 20 * time.Minute} {
						advance(gap)
						scraped := r.scrape()
						testkit.Equal(t, "up", scraped.wantRightOrDown(r.api), 20)
						testkit.Equal(t, "with a server error", scraped.sum("project_error", "reason", "server_error"), 1)
					}
					atMost(t, "logins", r.calls(simulator.Login), 1)
					testkit.Contains(t, r.logs.String(), "Other projects accept the credential")
					testkit.Lacks(t, r.logs.String(), "replace it")
				})
			}
		}
	}
}

func TestMoreRefusingProjectsThanFitInAScrapeGoLast(t *testing.T) {
	scenario(t, simulator.NewProjects(20), func(t *testing.T, r *rig) {
		r.start().wantAllUp()
		r.addStrangers(700)
		for scrape := 1; scrape <= 6; scrape++ {
			if up := r.scrape().sum("project_up"); scrape >= 3 {
				testkit.Equal(t, fmt.Sprint("up in scrape ", scrape), up, 20)
			}
			advance(time.Minute)
		}
	})
}

func TestProjectsThatBeginToRefuseStopNoOthers(t *testing.T) {
	scenario(t, simulator.NewProjects(20), func(t *testing.T, r *rig) {
		r.start().wantAllUp()
		r.get("/probe?project=" + r.projects[19].ID) // It becomes the witness.
		r.hang(r.projects[:5], otherRegion)
		for range 4 {
			advance(time.Minute)
			testkit.Equal(t, "up", r.scrape().wantRightOrDown(r.api), 15)
		}
	})
}

func TestAKeyThatGoesBadBesideRefusingProjectsIsNotLocked(t *testing.T) {
	for _, latency := range []time.Duration{50 * time.Millisecond, time.Second} {
		subScenario(t, latency.String(), simulator.NewProjects(20), func(t *testing.T, r *rig) {
			r.start().wantAllUp()
			r.addStrangers(10)
			r.scrape()
			advance(time.Minute)
			r.api.SetLatency(latency)
			r.api.SetKey(simulator.AccessKey, "changed", "")
			before := r.calls(simulator.MemberSetting)
			for range 3 {
				testkit.Equal(t, "unauthorized", r.scrape().sum("project_error", "reason", "unauthorized"), 30)
				advance(15 * time.Second)
			}
			atMost(t, "requests", r.calls(simulator.MemberSetting)-before, 4)

			r.api.SetKey(simulator.AccessKey, simulator.SecretKey, "")
			advance(time.Minute)
			testkit.Equal(t, "up", r.scrape().sum("project_up"), 20)
		})
	}
}

func TestARemovedProjectIsNoWitness(t *testing.T) {
	for name, removeAfter := range map[string]time.Duration{"after a scrape": time.Second, "during one": time.Millisecond} {
		subScenario(t, name, named("removed"), func(t *testing.T, r *rig) {
			go r.start().get("/metrics")
			advance(removeAfter)
			r.reload(listing(named("stranger")))
			advance(time.Minute)
			asked := map[string]int{}
			r.api.SetFaults(func(call simulator.Call) simulator.Fault {
				asked[call.ProjectID]++
				return otherRegion
			})
			r.scrape()
			testkit.Equal(t, "calls", fmt.Sprint(asked), fmt.Sprint(map[string]int{simulator.ID("stranger"): 1}))
		})
	}
}
