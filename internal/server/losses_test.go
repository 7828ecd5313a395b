package server

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/internal/testkit"
)

var defaults = Timeouts{Default: 10 * time.Second, Offset: 500 * time.Millisecond}

func TestPagesThatAreLateThreeTimesInARowAreSaidOnce(t *testing.T) {
	const late, inTime = 11 * time.Second, 9900 * time.Millisecond
	var logs testkit.Buffer
	l := &losses{logger: log.NewLogfmtLogger(&logs), inARow: map[scraper]int{}}
	for i, step := range []struct {
		took time.Duration
		want string
	}{{late, ""}, {late, ""}, {inTime, ""}, {late, ""}, {late, ""}, {late, "--scrape.timeout-offset=3.1s"}, {late, ""}, {inTime, "again"}, {inTime, ""}} {
		l.note(httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/metrics", nil), defaults, step.took)
		line := logs.Take()
		testkit.Equal(t, fmt.Sprint("a line after scrape ", i), line != "", step.want != "")
		testkit.Contains(t, line, step.want)
	}
}

func TestManyScrapersCannotFillTheMemoryOrTheLog(t *testing.T) {
	var logs testkit.Buffer
	l := &losses{logger: log.NewLogfmtLogger(&logs), inARow: map[scraper]int{}}
	for i := range 3000 {
		l.note(httptest.NewRequestWithContext(t.Context(), http.MethodGet, fmt.Sprint("/probe?project=", i/3), nil), defaults, time.Minute)
	}
	testkit.Equal(t, "remembered", len(l.inARow), maxScrapers)
	testkit.Equal(t, "lines", strings.Count(logs.String(), "\n"), maxScrapers)
}
