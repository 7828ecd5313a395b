package server

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/go-kit/log/level"

	"codearts_repo_exporter/internal/report"
	"codearts_repo_exporter/internal/roster"
)

// statusTime is what a visit may take if the fleet needs it.
const statusTime = time.Minute

func (s *server) status(ctx context.Context, p *page) {
	p.Header().Set("Content-Type", "text/html; charset=utf-8")
	p.Header().Set("Cache-Control", "no-store")
	p.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'")
	if p.request.Method == http.MethodHead {
		return
	}
	query := p.request.URL.Query()
	search := roster.Search{Text: strings.TrimSpace(query.Get("name")), Team: strings.TrimSpace(query.Get("team"))}
	round := s.Timeouts.budget(p.request)
	visit, cancel := context.WithTimeout(p.request.Context(), max(round, statusTime-s.Timeouts.Offset))
	defer cancel()
	list := s.survey.Roster.ForScrape(ctx)
	read := s.survey.ReadForStatusPage(visit, list.Matching(search), round)
	results := slices.Collect(p.inTurn(read))
	if ctx.Err() != nil { // The time for sending has gone into reading.
		p.sendBy = time.Now().Add(round)
	}
	found := report.New(results, list, s.survey.Notices(), s.Simulated)
	if err := found.WriteHTML(p, search); err != nil {
		level.Error(s.logger).Log("msg", "Cannot draw the status page", "err", err)
	}
}
