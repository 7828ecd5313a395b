package server

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/internal/testkit"
)

const late, inTime = 11 * time.Second, 9900 * time.Millisecond

// newLosses returns a function that notes a scrape, and returns what that logs.
func newLosses(t *testing.T) (*losses, func(agent, projectID string, took time.Duration) string) {
	var logs testkit.Buffer
	l := &losses{timeouts: Timeouts{10 * time.Second, 500 * time.Millisecond}, logger: log.NewLogfmtLogger(&logs), scrapers: map[scraper]*streaks{}}
	return l, func(agent, projectID string, took time.Duration) string {
		request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil)
		request.Header.Set("User-Agent", agent)
		l.note(request, projectID, time.Now().Add(-took))
		return logs.Take()
	}
}

func TestPagesThatAreLateThreeTimesInARowAreSaidOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, note := newLosses(t)
		for i, step := range []struct {
			took time.Duration
			want string
		}{{late, ""}, {late, ""}, {inTime, ""}, {late, ""}, {late, ""}, {late, "--scrape.timeout-offset=3.1s"}, {late, ""}, {inTime, "again"}, {inTime, ""}} {
			line := note("Prometheus", "", step.took)
			testkit.Equal(t, fmt.Sprint("a line after scrape ", i), line != "", step.want != "")
			testkit.Contains(t, line, step.want)
		}
	})
}

func TestManyLostProbesAreOneLineBesideOneThatIsNot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, note := newLosses(t)
		rounds := func(took time.Duration) int {
			var lines strings.Builder
			for i := range 5 * 60 {
				lines.WriteString(note("Prometheus", fmt.Sprint(i%60), took) + note("Prometheus", "healthy", inTime))
			}
			return strings.Count(lines.String(), "\n")
		}
		testkit.Equal(t, "lines while they are lost", rounds(late), 1)
		testkit.Equal(t, "lines once they are not", rounds(inTime), 1)
	})
}

func TestOnlySoManyScrapersAreRemembered(t *testing.T) {
	l, note := newLosses(t)
	for i := range 10*maxScrapers + 1 {
		note(fmt.Sprint("agent ", i), "", late)
	}
	testkit.Equal(t, "remembered", len(l.scrapers), 1)
}
