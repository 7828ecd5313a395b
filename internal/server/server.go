// Package server holds the exporter's routes.
package server

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"

	"github.com/go-kit/log"
	"github.com/klauspost/compress/gzhttp"
	"github.com/klauspost/compress/gzip"
	"github.com/prometheus/common/version"
	"github.com/prometheus/exporter-toolkit/web"

	"codearts_repo_exporter/collector"
	"codearts_repo_exporter/internal/survey"
)

// Options are the flags that shape the routes.
type Options struct {
	TelemetryPath string
	Timeouts      Timeouts
	Simulated     bool
	ProbeOnly     bool
}

// Check says what New would refuse.
func (o Options) Check() error {
	_, err := New(o, nil, nil, log.NewNopLogger())
	return err
}

type server struct {
	Options
	survey *survey.Survey
	self   *collector.Self
	logger log.Logger
	losses *losses
}

var plainPath = regexp.MustCompile(`^(/[\w~-][\w.~-]*)*/?$`)

// New returns the handler of all routes.
func New(options Options, projects *survey.Survey, self *collector.Self, logger log.Logger) (http.Handler, error) {
	s := &server{
		Options: options,
		survey:  projects,
		self:    self,
		logger:  logger,
		losses:  &losses{timeouts: options.Timeouts, logger: logger, scrapers: map[scraper]*streaks{}},
	}
	large, small := newTurn(), newTurn() // A probe must not wait for a page of all projects.
	routes := map[string]http.HandlerFunc{
		// These never ask the API: an exporter that is restarted or unready cannot report the outage.
		"/-/healthy": say("Healthy"),
		"/-/ready":   say("Ready"),
		"/status":    s.paged(maxOpenPages, large, s.status),
		"/probe":     s.paged(maxOpenProbes, small, s.probe),
		"/sd":        s.paged(maxOpenPages, large, s.serviceDiscovery),
	}
	metricsPath := options.TelemetryPath
	if metricsPath == "" || !plainPath.MatchString(metricsPath) || routes[metricsPath] != nil {
		return nil, errors.New("--web.telemetry-path must be a plain path that no other route uses, such as /metrics")
	}
	landing, err := s.landingPage()
	if err != nil {
		return nil, fmt.Errorf("building the landing page: %w", err)
	}
	routes["/"] = landing
	routes[metricsPath] = s.paged(maxOpenPages, large, s.metrics)

	mux := http.NewServeMux()
	for route, handler := range routes {
		if strings.HasSuffix(route, "/") {
			route += "{$}"
		}
		mux.Handle("GET "+route, handler)
	}
	compress, err := gzhttp.NewWrapper(gzhttp.CompressionLevel(gzip.BestSpeed), gzhttp.EnableZstd(false))
	if err != nil {
		return nil, fmt.Errorf("setting up compression: %w", err)
	}
	return compress(mux), nil
}

func (s *server) landingPage() (http.HandlerFunc, error) {
	description := "Member settings of Huawei Cloud CodeArts Repo projects"
	if s.Simulated {
		description += " (demo: all data is simulated)"
	}
	const relative = "./" // The links then work behind a proxy that adds a path prefix.
	page, err := web.NewLandingPage(web.LandingConfig{
		RoutePrefix: relative,
		Name:        "CodeArts Repo Exporter", Description: description, Version: version.Info(), Profiling: "false",
		Links: []web.LandingLinks{
			{Address: s.TelemetryPath, Text: "Metrics"},
			{Address: "/status", Text: "Status", Description: "every project's roles, violations and errors"},
			{Address: "/sd", Text: "Service discovery", Description: "the targets for /probe?project=ID"},
			{Address: "/-/healthy", Text: "Health"},
		},
	})
	return func(w http.ResponseWriter, r *http.Request) {
		r = r.Clone(r.Context())
		r.URL.Path = relative // The page answers only under its prefix.
		page.ServeHTTP(w, r)
	}, err
}

func say(text string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, text+"\n")
	}
}
