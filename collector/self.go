package collector

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors/version"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/roster"
	"codearts_repo_exporter/internal/survey"
)

// State is what the exporter reports about itself, beside its request counts.
type State struct {
	AuthExpiry  time.Time // zero if not known
	Discovery   roster.Discovery
	AuthRefused bool
	Notices     survey.Notices
}

// Self holds the metrics about the exporter itself, which outlive a scrape.
type Self struct {
	state    func() State
	requests *prometheus.CounterVec
	errors   *prometheus.CounterVec
	duration *prometheus.HistogramVec
	build    prometheus.Collector
}

// NewSelf returns the metrics with every counter at 0. It asks for state on each scrape.
func NewSelf(state func() State) *Self {
	counter := func(family metric) *prometheus.CounterVec {
		return prometheus.NewCounterVec(prometheus.CounterOpts{Name: family.name, Help: family.help}, family.labels)
	}
	self := &Self{
		state:    state,
		requests: counter(apiRequests),
		errors:   counter(apiErrors),
		duration: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: apiDuration.name, Help: apiDuration.help, Buckets: []float64{.025, .05, .1, .25, .5, 1, 2.5, 5, 10},
		}, apiDuration.labels),
		build: version.NewCollector(prefix + "exporter"),
	}
	for _, operation := range []client.Operation{client.OperationMemberSetting, client.OperationListProjects, client.OperationIAMToken} {
		self.requests.WithLabelValues(string(operation))
		self.duration.WithLabelValues(string(operation))
		for _, reason := range client.Reasons() {
			self.errors.WithLabelValues(string(operation), string(reason))
		}
	}
	return self
}

// ObserveRequest counts one API request. The reason is empty unless it failed.
func (s *Self) ObserveRequest(operation client.Operation, took time.Duration, reason client.Reason) {
	s.requests.WithLabelValues(string(operation)).Inc()
	s.duration.WithLabelValues(string(operation)).Observe(took.Seconds())
	if reason != "" {
		s.errors.WithLabelValues(string(operation), string(reason)).Inc()
	}
}

func (s *Self) collect(gauges sink) {
	for _, part := range []prometheus.Collector{s.requests, s.errors, s.duration, s.build} {
		part.Collect(gauges.metrics)
	}
	state := s.state()
	gauges.timestamp(authExpiry, state.AuthExpiry, nil)
	gauges.boolean(authRefused, state.AuthRefused, nil)
	gauges.boolean(configReloaded, state.Notices.ReloadFailure == nil, nil)
	gauges.notices(state.Notices)
	if state.Discovery.Enabled {
		gauges.boolean(discoveryUp, state.Discovery.Err == nil, nil)
	}
	if state.Discovery.HasList {
		gauges.gauge(discoveryProjects, float64(state.Discovery.Projects), nil)
	}
}

func (s sink) notices(notices survey.Notices) {
	for _, lost := range notices.Lost {
		s.timestamp(projectLost, lost.At, s.infoLabels(lost.Project))
	}
	counts := map[config.WarningKind]float64{}
	for _, warning := range notices.Warnings {
		counts[warning.Kind]++
	}
	for _, kind := range config.WarningKinds {
		s.gauge(configWarnings, counts[kind], labelSet{label("kind", string(kind))})
	}
}
