package fleet

// queue holds the projects to read. Those that hang have a lane of their own, so that they cannot take every slot.
// A project may be in it more than once; entries that no longer need a read are skipped.
type queue struct {
	// Urgent are probes, which one visit to the status page would otherwise time out, and expiring cache entries.
	urgent, routine, hanging lane
}

type lane []*state

func (q *queue) push(project *state, urgent bool) {
	switch {
	case project.hangs:
		q.hanging = append(q.hanging, project)
	case urgent:
		q.urgent = append(q.urgent, project)
	default:
		q.routine = append(q.routine, project)
	}
}

// pop returns the next project to read, or nil, given the reads under way and the number of slots.
func (q *queue) pop(ordinaryReads, hangingReads, slots int) *state {
	ordinary := &q.urgent
	if !ordinary.skipStale(false) {
		ordinary = &q.routine
	}
	hasOrdinary, hasHanging := ordinary.skipStale(false), q.hanging.skipStale(true)
	// Hanging projects get one slot beside ordinary ones, so that they are tried however many those are.
	// Alone they get half, which leaves room for the next scrape.
	hangingSlots := max(slots/2, 1)
	if ordinaryReads > 0 {
		hangingSlots = 1
	} else if hasOrdinary {
		hangingSlots = 0
	}
	switch {
	case hasHanging && hangingReads < hangingSlots:
		return q.hanging.take()
	case hasOrdinary:
		return ordinary.take()
	default:
		return nil
	}
}

// skipStale reports whether an entry is left.
func (l *lane) skipStale(hangs bool) bool {
	for len(*l) > 0 && (!(*l)[0].needsRead() || (*l)[0].hangs != hangs) {
		l.take()
	}
	return len(*l) > 0
}

func (l *lane) take() *state {
	first := (*l)[0]
	(*l)[0], *l = nil, (*l)[1:]
	return first
}
