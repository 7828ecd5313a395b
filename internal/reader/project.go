package reader

import (
	"cmp"
	"context"
	"hash/crc32"
	"sync/atomic"
	"time"

	"codearts_repo_exporter/client"
)

// refusalHandicap sends a project that has only ever refused the credential to the back of the queue,
// since each such refusal holds up all requests for a moment.
const refusalHandicap = 15 * time.Minute

// project is what is remembered between scrapes. The Reader's lock guards it.
type project struct {
	id string
	// rank scatters projects that have waited equally long, since neighbours in a list tend to fail together.
	rank        uint32
	hangs       bool // its last read had plenty of time, and still got no answer
	dueEarly    bool // it falls due at a point of its own in the second half of the TTL
	lastTurn    time.Time
	lastSuccess time.Time
	cached      *Reading
	next        *read // the read in flight, or the one that scrapes wait to begin
}

func newProject(id string) *project {
	return &project{id: id, rank: crc32.ChecksumIEEE([]byte(id))}
}

func longestWaitingFirst(a, b *project) int {
	return cmp.Or(a.lastTurn.Compare(b.lastTurn), cmp.Compare(a.rank, b.rank))
}

func (p *project) isDue(ttl time.Duration) bool {
	if p.dueEarly {
		thousandths := p.rank % 500 // The low digits, since the high ones set the order of reading.
		ttl -= ttl / 1000 * time.Duration(thousandths)
	}
	return p.cached == nil || time.Since(p.lastSuccess) >= ttl
}

func (p *project) nextRead() *read {
	if p.next == nil {
		p.next = &read{done: make(chan struct{})}
	}
	return p.next
}

// ending is how a read stood to its scrape's deadline.
type ending int

const (
	inTime      ending = iota
	cutOffLate         // after a fair try
	cutOffEarly        // before it had one
)

// finish ends the read in flight.
func (p *project) finish(reading Reading, how ending) {
	timedOut := reading.failedFor(client.ReasonTimeout)
	wasSent := reading.Err == nil || reading.FailedRequests > 0
	lackedTime := timedOut && how == cutOffEarly
	// A read that had no fair try is not a turn, so the project goes first next time.
	if wasSent && !lackedTime {
		p.lastTurn = time.Now()
		p.hangs = timedOut
		if p.lastSuccess.IsZero() && reading.failedFor(client.ReasonUnauthorized) {
			p.lastTurn = p.lastTurn.Add(refusalHandicap)
		}
	}
	if reading.Err == nil {
		p.lastSuccess = time.Now()
		p.dueEarly = false
	}
	reading.LastSuccess = p.lastSuccess
	reading.Skipped = timedOut && !p.hangs

	ended := p.next
	ended.reading = reading
	p.next = nil
	if how != inTime {
		ended.retry = p.nextRead()
	}
	close(ended.done)
}

// read is one try at a project. It serves every scrape that began before it ended.
type read struct {
	begun atomic.Bool
	done  chan struct{} // closed once the fields below are set

	reading Reading
	retry   *read // set if a deadline cut this one off
}

// await returns the read to wait for next, or nil.
func (r *read) await(ctx context.Context) *read {
	select {
	case <-r.done:
		return r.retry
	case <-ctx.Done():
		return nil
	}
}

// latest returns the reading of this read, or of the last of its retries to have ended.
func (r *read) latest() (reading Reading, ended bool) {
	for ; r != nil; r = r.retry {
		select {
		case <-r.done:
			reading = r.reading
			ended = true
		default:
			return reading, ended
		}
	}
	return reading, ended
}
