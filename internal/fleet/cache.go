package fleet

import "time"

// cacheEntry is a project's last good reading. A nil entry holds nothing.
type cacheEntry struct {
	reading Reading
	expiry  time.Time
	lead    time.Duration // how long before its expiry the entry is due
}

func (c *cacheEntry) isFresh(at time.Time) bool {
	return c != nil && at.Before(c.expiry)
}

func (c *cacheEntry) isDue(at time.Time) bool {
	return c == nil || !c.isFresh(at.Add(c.lead))
}

// refreshLead makes an entry due early by the time that its scrape took, so that it does not expire during the next.
// A batch that nearly filled its scrape might not fit again, so it is also spread over the second half of the TTL.
func refreshLead(ttl, scrapeTime time.Duration, heavyBatch bool, rank uint32) time.Duration {
	lead := min(scrapeTime, ttl/10)
	if heavyBatch {
		lead += ttl / 1000 * time.Duration(rank%400) // The low digits, since the high ones set the order of reading.
	}
	return lead
}
