package server

import (
	"fmt"
	"maps"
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
	logger log.Logger

	mu     sync.Mutex
	inARow map[scraper]int
}

type scraper struct{ agent, target string }

// note takes in a request whose page is ready, or whose caller has left, after took.
func (l *losses) note(r *http.Request, timeouts Timeouts, took time.Duration) {
	who := scraper{fmt.Sprintf("%.80s", r.UserAgent()), fmt.Sprintf("%.80s", r.URL.RequestURI())}
	logger := log.WithSuffix(l.logger, "user_agent", printable.Text(who.agent), "target", who.target)
	timeout, budget := timeouts.of(r), timeouts.budget(r)
	isLost := r.Context().Err() != nil || took > timeout
	switch before := l.count(who, isLost); {
	case !isLost && before >= lossesInARow:
		level.Info(logger).Log("msg", "Scrapes get their page again")
	case !isLost || before != lossesInARow-1:
	case took >= budget:
		offset := max(2*(took-budget), 2*timeouts.Offset).Truncate(100*time.Millisecond) + 100*time.Millisecond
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

// count returns how many scrapes in a row were lost before this one.
func (l *losses) count(who scraper, isLost bool) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	before := l.inARow[who]
	if before == 0 && len(l.inARow) >= maxScrapers {
		maps.DeleteFunc(l.inARow, func(_ scraper, lost int) bool { return lost < lossesInARow })
	}
	if !isLost {
		delete(l.inARow, who)
	} else if before > 0 || len(l.inARow) < maxScrapers {
		l.inARow[who]++
	}
	return before
}
