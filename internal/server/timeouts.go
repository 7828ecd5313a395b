package server

import (
	"context"
	"net/http"
	"strconv"
	"time"
)

// maxHeaderTimeout is the longest timeout that a scraper may ask for.
const maxHeaderTimeout = 10 * time.Minute

// Timeouts are the --scrape.* flags that bound a request.
type Timeouts struct {
	Default time.Duration
	Offset  time.Duration
}

// Longest is the most time that any request can spend reading.
func (t Timeouts) Longest() time.Duration {
	return max(t.Default, maxHeaderTimeout)
}

func (t Timeouts) context(r *http.Request) (context.Context, context.CancelFunc) {
	return context.WithTimeout(r.Context(), t.budget(r.Header.Get("X-Prometheus-Scrape-Timeout-Seconds")))
}

// budget is the time to spend reading. It is positive and bounded for any header.
func (t Timeouts) budget(header string) time.Duration {
	const absurd = 24 * 60 * 60
	timeout := t.Default
	if seconds, err := strconv.ParseFloat(header, 64); err == nil && seconds > 0 && seconds < absurd {
		timeout = min(time.Duration(seconds*float64(time.Second)), maxHeaderTimeout)
	}
	budget := timeout - t.Offset
	if budget <= 0 {
		budget = timeout / 2
	}
	return max(budget, time.Millisecond)
}
