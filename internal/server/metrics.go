package server

import (
	"context"
	"iter"
	stdlog "log"
	"net/http"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"codearts_repo_exporter/collector"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/survey"
)

func (s *server) metrics(ctx context.Context, p *page) {
	defer s.losses.note(p.request, "", time.Now())
	var projects []config.Project
	if !s.ProbeOnly && p.request.Method != http.MethodHead {
		projects = s.survey.Roster.ForScrape(ctx).Projects
	}
	read := func(ctx context.Context, projects []config.Project) iter.Seq[survey.Result] {
		return p.inTurn(s.survey.Read(ctx, projects))
	}
	s.expose(p, p.request, collector.ForScrape(ctx, read, projects, s.self),
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
}

// expose serves collectors from a registry of this request's own.
func (s *server) expose(w http.ResponseWriter, r *http.Request, all ...prometheus.Collector) {
	registry := prometheus.NewRegistry()
	registry.MustRegister(all...)
	// At debug level, because a scraper that hangs up causes one error for each metric family.
	errorLog := stdlog.New(log.NewStdlibAdapter(level.Debug(s.logger)), "", 0)
	options := promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError, ErrorLog: errorLog, DisableCompression: true}
	promhttp.HandlerFor(registry, options).ServeHTTP(w, r)
}
