package fleet

import (
	"cmp"
	"hash/crc32"
	"time"

	"codearts_repo_exporter/client"
)

// state is what is remembered about a project between scrapes. The scheduler's lock guards it.
type state struct {
	id string
	// rank scatters projects that have waited equally long, since neighbours in a list tend to fail together.
	rank        uint32
	lastTurn    time.Time
	lastSuccess time.Time
	// hangs is set when a read had plenty of time and still got no answer.
	hangs   bool
	cache   *cacheEntry
	flight  *flight
	waiters []waiter

	logged client.Reason // guarded by the journal's lock
}

func newState(id string) *state {
	return &state{id: id, rank: crc32.ChecksumIEEE([]byte(id))}
}

func longestWaitingFirst(a, b *state) int {
	return cmp.Or(a.lastTurn.Compare(b.lastTurn), cmp.Compare(a.rank, b.rank))
}

// needsRead says whether a scrape is waiting for the project, and no read is under way.
func (s *state) needsRead() bool {
	return s.flight == nil && len(s.waiters) > 0
}

// record notes a finished read. One that had no fair chance is not a turn, so the project goes first next time.
func (s *state) record(reading *Reading, hadTime bool) {
	now := time.Now()
	switch {
	case reading.Err == nil:
		s.lastTurn, s.lastSuccess, s.hangs = now, now, false
	case reading.FailedRequests == 0: // Nothing was sent.
	case reading.Err.Reason != client.ReasonTimeout:
		s.lastTurn, s.hangs = now, false
	case hadTime:
		s.lastTurn, s.hangs = now, true
	}
	reading.LastSuccess = s.lastSuccess
}
