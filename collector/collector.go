// Package collector exports the member settings of CodeArts projects as Prometheus metrics.
package collector

import (
	"context"
	"iter"
	"time"

	"github.com/go-kit/log"
	"github.com/prometheus/client_golang/prometheus"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/survey"
)

// collector reads its projects each time that it is collected.
type collector struct {
	parent   context.Context
	timeout  time.Duration
	read     func(context.Context, []config.Project) iter.Seq[survey.Result]
	projects []config.Project
	self     *Self // nil leaves out the exporter's own metrics
}

func (c collector) Collect(metrics chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(c.parent, c.timeout)
	defer cancel()
	gauges := sink{metrics: metrics, commonLabels: commonLabels{}}
	for result := range c.read(ctx, c.projects) {
		gauges.project(result)
	}
	if c.self != nil { // Last, so that the error counters include the failures of this very scrape.
		c.self.collect(gauges)
	}
}

// Describe sends nothing, since the labels of project_info differ from project to project.
func (collector) Describe(chan<- *prometheus.Desc) {}

// ForProjects returns a collector that reads the projects through api on every scrape. Those that it cannot read
// within 9.5 seconds, which fits Prometheus's default timeout, are reported as down. It fails on a malformed id.
func ForProjects(api *client.Client, ids ...string) (prometheus.Collector, error) {
	watched := new(config.Config)
	if err := watched.AddIDs(ids); err != nil {
		return nil, err
	}
	read := survey.New(api, watched, survey.Options{Logger: log.NewNopLogger()}).Read
	return collector{parent: context.Background(), timeout: 9500 * time.Millisecond, read: read, projects: watched.Projects}, nil
}

// ForScrape returns the collector of one request to the exporter itself, whose ctx has a deadline.
func ForScrape(
	ctx context.Context, read func(context.Context, []config.Project) iter.Seq[survey.Result], projects []config.Project, self *Self,
) prometheus.Collector {
	deadline, _ := ctx.Deadline()
	return collector{parent: ctx, timeout: time.Until(deadline), read: read, projects: projects, self: self}
}

// New returns a collector of results that have been read already, and of self.
func New(results iter.Seq[survey.Result], self *Self) prometheus.Collector {
	read := func(context.Context, []config.Project) iter.Seq[survey.Result] { return results }
	return collector{parent: context.Background(), read: read, self: self}
}
