// Package collector turns the results of a scrape into Prometheus metrics.
package collector

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/fleet"
	"codearts_repo_exporter/internal/policy"
)

// New returns the collector of one scrape. It calls read, and then collects self, unless that is nil,
// so that the error counters include the failures of this very scrape.
func New(read func() []fleet.Result, self *Self) prometheus.Collector {
	return scrape{read, self}
}

type scrape struct {
	read func() []fleet.Result
	self *Self
}

// Describe sends nothing, since the labels of project_info differ from project to project.
func (scrape) Describe(chan<- *prometheus.Desc) {}

func (s scrape) Collect(metrics chan<- prometheus.Metric) {
	for _, result := range s.read() {
		sink(metrics).project(result)
	}
	if s.self != nil {
		s.self.collect(metrics)
	}
}

type sink chan<- prometheus.Metric

func (s sink) project(result fleet.Result) {
	id := result.Project.ID
	info := projectInfo
	if labels := result.Project.Labels; len(labels) > 0 {
		info.desc = prometheus.NewDesc(info.name, info.help, info.labels, labels)
	}
	s.gauge(info, 1, id, result.Project.DisplayName())
	s.boolean(projectUp, result.Err == nil, id)
	s.gauge(projectAPIErrors, float64(result.FailedRequests), id)
	s.timestamp(projectLastSuccess, result.LastSuccess, id)
	if result.Err != nil {
		s.gauge(projectError, 1, id, string(result.Err.Reason))
		return
	}
	s.setting(syncEnabled, result.Settings.Sync, id)
	s.setting(allRolesEnabled, result.Settings.AllRoles, id)
	for _, role := range result.Settings.Roles {
		s.setting(roleEnabled, role.Tick, id, role.ID, role.Name)
		s.setting(roleEffective, result.Settings.Effective(role), id, role.ID, role.Name)
		s.timestamp(roleUpdated, role.Updated, id, role.ID, role.Name)
		s.gauge(roleInfo, 1, id, role.ID, role.Name, role.Type, role.ChineseName)
	}
	for _, finding := range result.Project.Policy.Check(result.Settings) {
		if finding.Actual != client.Unknown {
			s.boolean(policyViolation, finding.Violated(), id, finding.Setting, finding.RoleID, finding.RoleName, policy.Word(finding.Expected))
		}
	}
}

func (s sink) gauge(family metric, value float64, labels ...string) {
	sample, err := prometheus.NewConstMetric(family.desc, prometheus.GaugeValue, value, labels...)
	if err != nil {
		sample = prometheus.NewInvalidMetric(family.desc, err)
	}
	s <- sample
}

func (s sink) boolean(family metric, value bool, labels ...string) {
	if value {
		s.gauge(family, 1, labels...)
	} else {
		s.gauge(family, 0, labels...)
	}
}

// setting sends nothing for a switch that is unknown, so that it never reads as off.
func (s sink) setting(family metric, state client.Switch, labels ...string) {
	if state != client.Unknown {
		s.boolean(family, state == client.On, labels...)
	}
}

func (s sink) timestamp(family metric, at time.Time, labels ...string) {
	if !at.IsZero() {
		s.gauge(family, float64(at.UnixMilli())/1000, labels...)
	}
}
