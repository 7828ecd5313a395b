package server

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/go-kit/log/level"

	"codearts_repo_exporter/internal/report"
)

func (s *server) status(ctx context.Context, p *page) {
	p.Header().Set("Content-Type", "text/html; charset=utf-8")
	p.Header().Set("Cache-Control", "no-store")
	p.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'")
	if p.request.Method == http.MethodHead {
		return
	}
	filter := strings.TrimSpace(p.request.URL.Query().Get("name"))
	list := s.survey.Roster.ForScrape(ctx)
	results := slices.Collect(p.inTurn(s.survey.ReadForStatusPage(ctx, list.Matching(filter))))
	if err := report.New(results, list, s.survey.Notices(), s.Simulated).WriteHTML(p, filter); err != nil {
		level.Error(s.logger).Log("msg", "Cannot draw the status page", "err", err)
	}
}
