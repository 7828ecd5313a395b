package journal

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"

	"codearts_repo_exporter/client"
)

const maxIDsLogged = 10

// health logs when projects fail and recover, with one line for all that share a cause.
type health struct {
	failing map[string]cause
	pending map[cause]*group
	flushed time.Time
}

// cause is why projects fail. The zero cause is a recovery.
type cause struct {
	reason client.Reason
	fix    string
	code   string
}

type group struct {
	example *client.Error
	ids     map[string]bool
}

func newHealth() health {
	return health{failing: map[string]cause{}, pending: map[cause]*group{}}
}

func (h *health) note(id string, failure *client.Error, logger log.Logger) {
	var why cause
	if failure != nil {
		why = cause{reason: failure.Reason, fix: failure.Fix, code: failure.Code}
	}
	if known := h.failing[id]; known.reason == why.reason && known.fix == why.fix { // An outage's codes can vary.
		return
	}
	for _, waiting := range h.pending {
		if waiting.ids[id] { // Lines are in no order, so its earlier one goes out first.
			h.flush(logger)
		}
	}
	if failure == nil {
		delete(h.failing, id)
	} else {
		h.failing[id] = why
	}
	if h.pending[why] == nil {
		h.pending[why] = &group{example: failure, ids: map[string]bool{}}
	}
	h.pending[why].ids[id] = true
}

func (h *health) flush(logger log.Logger) {
	for _, why := range slices.SortedFunc(maps.Keys(h.pending), func(a, b cause) int { return cmp.Compare(b.reason, a.reason) }) {
		changed := h.pending[why]
		h.flushed = time.Now()
		ids := slices.Sorted(maps.Keys(changed.ids))
		if len(ids) > maxIDsLogged {
			ids = append(ids[:maxIDsLogged], "...")
		}
		count := len(changed.ids)
		list := strings.Join(ids, ",")
		if failure := changed.example; failure != nil {
			level.Warn(logger).Log("msg", "Cannot read projects", "count", count, "project_ids", list,
				"reason", failure.Reason, "err", failure, "request_id", failure.RequestID, "fix", failure.Fix)
		} else {
			level.Info(logger).Log("msg", "Projects recovered", "count", count, "project_ids", list)
		}
	}
	clear(h.pending)
}
