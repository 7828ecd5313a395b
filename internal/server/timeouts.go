package server

import (
	"context"
	"net/http"
	"strconv"
	"time"
)

const timeoutHeader = "X-Prometheus-Scrape-Timeout-Seconds"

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

// of returns the timeout of a request. It is bounded for any header.
func (t Timeouts) of(r *http.Request) time.Duration {
	const absurd = 24 * 60 * 60
	seconds, err := strconv.ParseFloat(r.Header.Get(timeoutHeader), 64)
	if err == nil && seconds > 0 && seconds < absurd {
		return min(time.Duration(seconds*float64(time.Second)), maxHeaderTimeout)
	}
	return t.Default
}

func (t Timeouts) context(r *http.Request) (context.Context, context.CancelFunc) {
	return context.WithTimeout(r.Context(), t.budget(r))
}

// budget is the time to spend reading. It is always positive.
func (t Timeouts) budget(r *http.Request) time.Duration {
	timeout := t.of(r)
	budget := timeout - t.Offset
	if budget <= 0 {
		budget = timeout / 2
	}
	return max(budget, time.Millisecond)
}
