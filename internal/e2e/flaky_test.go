//go:build e2e

package e2e

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// This file holds the rules to their promise for an exporter whose scrapes fail, by a pattern or by chance.

// A flaky run has a scrape in each minute from 0 to flakyEnd. What must fire does so from alertDue on.
const (
	alertDue = 35
	flakyEnd = 90
)

// flakiness says which scrapes succeed.
type flakiness struct {
	name     string
	succeeds []bool
}

func inPattern(good, of int) flakiness {
	f := flakiness{name: fmt.Sprint(good, " in ", of)}
	for minute := range flakyEnd + 1 {
		f.succeeds = append(f.succeeds, minute%of < good)
	}
	return f
}

func byChance(percent int, seed uint64) flakiness {
	dice := rand.New(rand.NewPCG(seed, 0)) //nolint:gosec // The run must repeat.
	f := flakiness{name: fmt.Sprint(percent, "% by chance, seed ", seed)}
	for range flakyEnd + 1 {
		f.succeeds = append(f.succeeds, dice.IntN(100) < percent)
	}
	return f
}

// values is a series that has one value at each good scrape, and another at each failed one.
func (f flakiness) values(good, failed string) string {
	var values []string
	for _, succeeds := range f.succeeds {
		if succeeds {
			values = append(values, good)
		} else {
			values = append(values, failed)
		}
	}
	return strings.Join(values, " ")
}

// test has the exporter show a page at each good scrape. The page's series have one value each.
func (f flakiness) test(page []promtoolSeries, checks ...promtoolCheck) promtoolTest {
	series := []promtoolSeries{{`up{job="codearts_repo",instance="a"}`, f.values("1", "0")}}
	for _, line := range page {
		series = append(series, promtoolSeries{line.Series, f.values(line.Values, "stale")})
	}
	return promtoolTest{f.name, "1m", series, checks}
}

// pageOf has so many projects, all with this value of project_up.
func pageOf(projects int, up string) (page []promtoolSeries) {
	for p := range projects {
		labels := fmt.Sprintf(`job="codearts_repo",instance="a",project_id="%d"`, p)
		page = append(page,
			promtoolSeries{"codearts_repo_project_info{" + labels + `,project_name="shop"}`, "1"},
			promtoolSeries{"codearts_repo_project_up{" + labels + "}", up})
	}
	return page
}

// minutesWith counts the minutes from alertDue on in which expr has a result.
func minutesWith(expr string) string {
	return fmt.Sprintf("count_over_time((%s)[%dm30s:1m])", expr, flakyEnd-alertDue)
}

func atFlakyEnd(expr string, want ...promtoolSample) promtoolCheck {
	return promtoolCheck{expr, fmt.Sprint(flakyEnd, "m"), want}
}

const (
	firingNow      = `group by (alertname) (ALERTS{alertstate="firing"})`
	firingBefore   = `group by (alertname) (ALERTS{alertstate="firing"} offset 1m)`
	firingLately   = `group by (alertname) (last_over_time(ALERTS{alertstate="firing"}[30m] offset 1m))`
	minutesToCover = flakyEnd - alertDue + 1
)

func TestWhileNothingIsReadAnAlertFiresAndStays(t *testing.T) {
	t.Parallel()
	runs := []flakiness{
		inPattern(4, 5), inPattern(1, 2), inPattern(2, 5), inPattern(1, 3), inPattern(1, 6),
		inPattern(1, 7), inPattern(1, 10), inPattern(1, 25), inPattern(5, 20),
	}
	for _, percent := range []int{10, 20, 40, 50, 60} {
		for seed := range uint64(3) {
			runs = append(runs, byChance(percent, seed))
		}
	}
	somethingAlwaysFires := atFlakyEnd(minutesWith("group("+firingNow+")"), promtoolSample{"{}", minutesToCover})
	noneEndsAndReturns := atFlakyEnd(minutesWith(firingNow + " unless " + firingBefore + " and " + firingLately))
	pages := map[string][]promtoolSeries{
		"all projects fail":      pageOf(2, "0"),
		"the only project fails": pageOf(1, "0"),
		"the key is refused":     append(pageOf(2, "0"), promtoolSeries{`codearts_repo_auth_refused{job="codearts_repo",instance="a"}`, "1"}),
		"there is no project":    nil,
	}
	for cause, page := range pages {
		for _, f := range runs {
			t.Run(cause+", "+f.name, func(t *testing.T) {
				runOnShippedRules(t, f.test(page, somethingAlwaysFires, noneEndsAndReturns))
			})
		}
	}
}

func TestAnExporterThatReadsIsDownOnlyIfMostScrapesFail(t *testing.T) {
	t.Parallel()
	for _, f := range []flakiness{inPattern(4, 5), inPattern(1, 2), byChance(80, 0), byChance(80, 1), byChance(80, 2)} {
		t.Run(f.name, func(t *testing.T) {
			runOnShippedRules(t, f.test(pageOf(2, "1"), atFlakyEnd(`last_over_time(ALERTS{alertstate="firing"}[2h])`)))
		})
	}
	for _, f := range []flakiness{inPattern(2, 5), inPattern(3, 7), byChance(30, 0), byChance(30, 1), byChance(30, 2)} {
		t.Run(f.name, func(t *testing.T) {
			onlyDown := promtoolSample{`{alertname="CodeArtsRepoExporterDown"}`, minutesToCover}
			runOnShippedRules(t, f.test(pageOf(2, "1"), atFlakyEnd(minutesWith(firingNow), onlyDown)))
		})
	}
}
