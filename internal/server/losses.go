package server

import (
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"

	"codearts_repo_exporter/internal/printable"
)

const (
	// lossesInARow tells a scraper that gets nothing from a person who gave up once.
	lossesInARow = 3
	maxScrapers  = 32
)

// losses logs when a scraper keeps getting no page, and when it does again. One that succeeds does not hide another.
type losses struct {
	timeouts Timeouts
	logger   log.Logger

	mu       sync.Mutex
	scrapers map[scraper]*streaks
}

type scraper struct{ agent, path string }

// streaks are a scraper's losses in a row, by project. The log speaks of one project at a time.
type streaks struct {
	inARow   map[string]int
	logged   string
	loggedAt time.Time // of that project's latest loss; zero while none is logged
}

// note takes in a request that began at start, and whose page is ready or whose caller has left. Only a probe has a project.
func (l *losses) note(r *http.Request, projectID string, start time.Time) {
	who := scraper{agent: fmt.Sprintf("%.80s", r.UserAgent()), path: r.URL.Path}
	took := time.Since(start)
	timeout := l.timeouts.of(r)
	budget := l.timeouts.budget(r)
	isLost := r.Context().Err() != nil || took > timeout
	if r.Method == http.MethodHead || !l.isNews(who, projectID, isLost) {
		return
	}
	logger := log.WithSuffix(l.logger, "user_agent", printable.Text(who.agent), "path", who.path)
	switch {
	case !isLost:
		level.Info(logger).Log("msg", "Scrapes get their page again")
	case took >= budget:
		const round = 100 * time.Millisecond
		needed := max(took-budget, l.timeouts.Offset)
		offset := (2 * needed).Truncate(round) + round
		level.Warn(logger).Log("msg", "Scrapes are lost: their page is ready only after the timeout", "took", took.Round(time.Millisecond), "timeout", timeout,
			"fix", fmt.Sprintf("Give the exporter more CPU, or set --scrape.timeout-offset=%s, within a timeout that is well above it.", offset))
	default:
		fix := fmt.Sprintf("Set --scrape.timeout=%s, or make the caller wait %s.", fitting(took), timeout)
		if r.Header.Get(timeoutHeader) != "" {
			fix += " Its " + timeoutHeader + " header wins over that flag, so a proxy may be what hangs up."
		}
		level.Warn(logger).Log("msg", "Scrapes are lost: the caller hangs up before the page is ready", "waited", took.Round(10*time.Millisecond), "fix", fix)
	}
}

// fitting is a round timeout that is safely under what a caller waits.
func fitting(waited time.Duration) time.Duration {
	if waited > time.Second {
		return (waited * 9 / 10).Round(100 * time.Millisecond)
	}
	return max((waited * 9 / 10).Round(10*time.Millisecond), 10*time.Millisecond)
}

// isNews counts a scrape, and says whether it begins or ends a time of losses.
func (l *losses) isNews(who scraper, projectID string, isLost bool) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	s := l.scrapers[who]
	if s == nil {
		if !isLost {
			return false
		}
		if len(l.scrapers) == maxScrapers {
			clear(l.scrapers)
		}
		s = &streaks{inARow: map[string]int{}}
		l.scrapers[who] = s
	}
	wasLogged := !s.loggedAt.IsZero()
	if isLost {
		s.lose(projectID)
	} else {
		s.deliver(projectID)
	}
	isLogged := !s.loggedAt.IsZero()
	return isLogged != wasLogged
}

func (s *streaks) lose(projectID string) {
	s.inARow[projectID]++
	anotherIsLogged := !s.loggedAt.IsZero() && projectID != s.logged
	if s.inARow[projectID] >= lossesInARow && !anotherIsLogged {
		s.logged = projectID
		s.loggedAt = time.Now()
	}
}

func (s *streaks) deliver(projectID string) {
	delete(s.inARow, projectID)
	if projectID == s.logged || time.Since(s.loggedAt) > time.Hour { // The logged one may be watched no longer.
		s.loggedAt = time.Time{}
	}
}
