package journal

import (
	"time"

	"github.com/go-kit/log/level"

	"codearts_repo_exporter/client"
)

// reach is how far a scrape got through the projects that were due.
type reach struct {
	tried, skipped int
	requests       int
	answered       bool // the API gave some project's settings
	anyUp          bool // likewise, or the cache did
}

func measure(scrape Scrape) (r reach) {
	const rolesPerRequest = 100
	for _, reading := range scrape.Readings {
		r.anyUp = r.anyUp || reading.Err == nil
		switch {
		case reading.Skipped:
			r.skipped++
		case reading.Err != nil:
			r.tried++
			r.requests += reading.FailedRequests
		case !reading.LastSuccess.Before(scrape.Start): // An older one came from the cache.
			r.tried++
			r.requests += reading.FailedRequests + 1 + len(reading.Settings.Roles)/rolesPerRequest
			r.answered = true
		}
	}
	return r
}

// tooShort says whether time ran out while the API was answering. If it was not, more time would not help.
func (r reach) tooShort() bool {
	return r.skipped > 0 && r.answered
}

// noteReach says once that scrapes are too short, since the projects that they miss differ every time.
func (j *Journal) noteReach(r reach, scrape Scrape) {
	switch {
	case r.tooShort() && !j.tooShort:
		const headroom = 1.1
		took := time.Since(scrape.Start)
		forAll := headroom * float64(took) * float64(r.tried+r.skipped) / float64(r.tried)
		needed := time.Duration(forAll) + scrape.KeptBack
		level.Warn(j.logger).Log("msg", "Scrapes are too short to read every project; those left out go first next time",
			"reached", r.tried, "left_out", r.skipped, "limit", binding(scrape.Limits, float64(r.requests)/took.Seconds()),
			"timeout_needed", (needed + time.Second).Truncate(time.Second),
			"fix", "Raise the scrape timeout or that limit, or set --scrape.cache-ttl.")
		j.tooShort = true
	case r.skipped == 0 && r.anyUp && j.tooShort:
		level.Info(j.logger).Log("msg", "Scrapes reach every project again")
		j.tooShort = false
	}
}

// binding names the limit that held requests to perSecond.
func binding(limits client.Limits, perSecond float64) string {
	switch {
	case limits.Throttled && perSecond > limits.Rate/2:
		return "the API's throttling"
	case perSecond > 0.9*limits.Rate:
		return "--codearts.rate-limit"
	default:
		return "--codearts.max-concurrency"
	}
}
