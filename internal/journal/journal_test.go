package journal

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/reader"
	"codearts_repo_exporter/internal/roster"
	"codearts_repo_exporter/internal/testkit"
)

var (
	up        = reader.Reading{Settings: client.Settings{Sync: client.On}}
	forbidden = reader.Reading{Err: &client.Error{Reason: client.ReasonForbidden, Fix: "Ask."}, FailedRequests: 1}
	skipped   = reader.Reading{Err: client.Timeout(), Skipped: true}
)

// scrapeOf is a whole scrape of projects p0, p1 and so on, which took 9 seconds.
func scrapeOf(readings ...reader.Reading) Scrape {
	scrape := Scrape{Readings: readings, Whole: true, Start: time.Now().Add(-9 * time.Second), KeptBack: time.Second}
	for i := range readings {
		scrape.Projects = append(scrape.Projects, config.Project{ID: fmt.Sprint("p", i)})
		if readings[i].Err == nil {
			readings[i].LastSuccess = time.Now()
		}
	}
	return scrape
}

func listOf(count int) *roster.List {
	return roster.Join(&config.Config{Projects: scrapeOf(make([]reader.Reading, count)...).Projects}, roster.Found{})
}

func withJournal(t *testing.T, test func(*testing.T, *Journal, *testkit.Buffer)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		logs := new(testkit.Buffer)
		j := New(log.NewLogfmtLogger(logs))
		j.Retain(listOf(180))
		test(t, j, logs)
	})
}

func wantLine(t *testing.T, logs *testkit.Buffer, parts ...string) {
	t.Helper()
	line := logs.Take()
	testkit.Equal(t, "lines in "+line, strings.Count(line, "\n"), min(len(parts), 1))
	testkit.Contains(t, line, parts...)
}

func TestHealthIsLoggedWhenItChanges(t *testing.T) {
	withJournal(t, func(t *testing.T, j *Journal, logs *testkit.Buffer) {
		j.Note(scrapeOf(forbidden, up, forbidden))
		wantLine(t, logs, "count=2 project_ids=p0,p2 reason=forbidden", "fix=Ask.")
		j.Note(scrapeOf(forbidden, up, forbidden))
		wantLine(t, logs)
		j.Note(scrapeOf(reader.Reading{Err: &client.Error{Reason: client.ReasonForbidden, Fix: "Pay."}}, up, forbidden))
		wantLine(t, logs, "project_ids=p0 ", "fix=Pay.")
		j.Retain(listOf(2))
		j.Note(scrapeOf(up, up, forbidden))
		wantLine(t, logs, `recovered" count=1 project_ids=p0`)
		j.Retain(listOf(3))
		j.Note(scrapeOf(up, up, forbidden))
		wantLine(t, logs, "count=1 project_ids=p2 reason=forbidden")
	})
}

func TestProbesAreGatheredForAMinute(t *testing.T) {
	withJournal(t, func(t *testing.T, j *Journal, logs *testkit.Buffer) {
		for i := range 3 {
			j.Note(Scrape{Projects: []config.Project{{ID: fmt.Sprint("p", i)}}, Readings: []reader.Reading{forbidden}})
			<-time.After(30 * time.Second)
		}
		testkit.Contains(t, logs.Take(), "count=1 project_ids=p0 ", "count=2 project_ids=p1,p2 ")
	})
}

func TestTheLogTellsAProjectsStatesInTheirOrder(t *testing.T) {
	withJournal(t, func(t *testing.T, j *Journal, logs *testkit.Buffer) {
		for _, reading := range []reader.Reading{forbidden, up, forbidden, skipped, forbidden, forbidden, forbidden, forbidden, forbidden} {
			j.Note(Scrape{Projects: []config.Project{{ID: "p0"}}, Readings: []reader.Reading{reading}})
			<-time.After(15 * time.Second)
		}
		states := regexp.MustCompile(`forbidden|recovered|reason=timeout`).FindAllString(logs.Take(), -1)
		testkit.Equal(t, "states", strings.Join(states, " "), "forbidden recovered forbidden reason=timeout forbidden")
	})
}

func TestScrapesThatAreTooShortAreSaidOnce(t *testing.T) {
	for limit, limits := range map[string]client.Limits{
		"--codearts.rate-limit":      {Rate: 10},
		"--codearts.max-concurrency": {Rate: 100},
		`"the API's throttling"`:     {Rate: 12, Throttled: true},
	} {
		withJournal(t, func(t *testing.T, j *Journal, logs *testkit.Buffer) {
			readings := slices.Concat(slices.Repeat([]reader.Reading{up}, 90), slices.Repeat([]reader.Reading{skipped}, 90))
			for range 3 {
				scrape := scrapeOf(readings...)
				scrape.Limits = limits
				j.Note(scrape)
				slices.Reverse(readings)
			}
			wantLine(t, logs, "too short", "reached=90 left_out=90 limit="+limit+" timeout_needed=21s")
			for range 2 {
				j.Note(scrapeOf(up, up))
			}
			wantLine(t, logs, "every project again")
		})
	}
}

func TestAnAPIThatAnswersNothingIsNoShortScrape(t *testing.T) {
	withJournal(t, func(t *testing.T, j *Journal, logs *testkit.Buffer) {
		j.Note(scrapeOf(skipped, skipped))
		wantLine(t, logs, "Cannot read projects", "count=2", "reason=timeout")
	})
}
