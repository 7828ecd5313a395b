package exporter

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestTheStatusPageTakesTheTimeThatTheFleetNeeds(t *testing.T) {
	for name, c := range map[string]struct {
		rate    float64
		faults  func(simulator.Call) simulator.Fault
		most    time.Duration
		want    string
		allRows bool
	}{
		"three scrapes' worth": {4, nil, 26 * time.Second, "<b>0</b> unreadable", true},
		"one hangs":            {100, simulator.OnProject(simulator.ID("project-00007"), simulator.Hang), 10 * time.Second, "<b>1</b> unreadable", true},
		"more than a minute":   {1, nil, time.Minute, "<b>0</b> unreadable", false},
		"the API hangs":        {100, simulator.Always(simulator.Hang), 10 * time.Second, "<b>0</b> compliant", false},
	} {
		subScenario(t, name, simulator.NewProjects(100), func(t *testing.T, r *rig) {
			r.options.RateLimit = c.rate
			r.api.SetFaults(c.faults)
			var shown string
			atMost(t, "time", timed(func() { shown = r.start().get("/status").Body.String() }), c.most)
			testkit.Contains(t, shown, c.want)
			if left := 100 - strings.Count(shown, "<tbody"); c.allRows {
				testkit.Equal(t, "projects with no row", left, 0)
			} else {
				testkit.Contains(t, shown, fmt.Sprint("Not reached in time, so not checked: ", left, "."))
			}
		})
	}
}

func TestTheStatusPageIsAsOldAsItsOldestReading(t *testing.T) {
	scenario(t, simulator.NewProjects(2), func(t *testing.T, r *rig) {
		r.options.CacheTTL = 2 * time.Hour
		r.start().get("/probe?project=" + r.projects[1].ID)
		advance(time.Hour)
		testkit.Contains(t, r.get("/status").Body.String(), "as of 2000-01-01 00:00:00 UTC")
	})
}

func TestTheStatusPageShowsTeamsAndWhatIsExcluded(t *testing.T) {
	projects := []simulator.Project{simulator.NewProject("a&b-shop"), simulator.NewProject("data-lake"), simulator.NewProject("data-old")}
	scenario(t, projects, func(t *testing.T, r *rig) {
		testkit.Write(t, r.options.ConfigFile, "discovery: {exclude: [old]}\nassign: [{name: '^(.+)-', labels: {team: 'team $1'}}]")
		testkit.Contains(t, r.start().get("/status").Body.String(), `href="?team=team%20a%26b"`, "<b>1</b> excluded", "<li><bdi>data-old</bdi>")
		for _, search := range []string{"team=team+DATA", "name=team+data", "team=team+data&name=a"} {
			shown := r.get("/status?" + search).Body.String()
			testkit.Contains(t, shown, "Showing 1 of 2", "<bdi>data-lake")
			testkit.Lacks(t, shown, "shop")
		}
	})
}
