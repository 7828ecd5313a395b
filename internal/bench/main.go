// Command bench measures what a sweep of all projects costs. It serves the simulator and plays Prometheus,
// while the exporter runs as a process of its own. It reads that process's usage from Linux's /proc.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"time"
)

const (
	latency     = 50 * time.Millisecond
	concurrency = 16
	roles       = 10
)

type options struct {
	exporter, jsonExporter, only string
	sweeps                       int
}

func main() {
	var o options
	flag.StringVar(&o.exporter, "exporter", "./codearts_repo_exporter", "the exporter's binary")
	flag.StringVar(&o.jsonExporter, "json-exporter", "", "a json_exporter binary to measure too")
	flag.StringVar(&o.only, "only", "", "run only the cases whose name contains this")
	flag.IntVar(&o.sweeps, "sweeps", 5, "measured sweeps for each case, after one to warm up")
	flag.Parse()
	if err := run(o); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(o options) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	cases := []benchCase{
		{name: "/metrics", projects: 10, command: exporterCase(o.exporter, withToken), paths: scrapeMetrics, callers: 1},
		{name: "/metrics", projects: 1000, command: exporterCase(o.exporter, withToken), paths: scrapeMetrics, callers: 1},
		{name: "/metrics, AK/SK", projects: 1000, command: exporterCase(o.exporter, withKeys), paths: scrapeMetrics, callers: 1},
		{name: "/metrics, 30 at once", projects: 1000, command: exporterCase(o.exporter, withToken), paths: scrapeMetrics, callers: 30},
		{name: "/probe", projects: 1000, command: exporterCase(o.exporter, withToken), paths: probeExporter, callers: 1},
		{name: "json_exporter", projects: 1000, command: jsonExporterCase(o.jsonExporter), paths: probeJSONExporter, callers: 1},
		{name: "/metrics", projects: 10_000, command: exporterCase(o.exporter, withToken), paths: scrapeMetrics, callers: 1},
		{name: "/probe", projects: 10_000, command: exporterCase(o.exporter, withToken), paths: probeExporter, callers: 1},
	}
	fmt.Println("| Case | Projects | Wall | Wall / floor | CPU | Peak memory | Connections in all |\n|---|--:|--:|--:|--:|--:|--:|")
	for _, c := range cases {
		lacksBinary := c.name == "json_exporter" && o.jsonExporter == ""
		isChosen := strings.Contains(fmt.Sprintf("%s %d.", c.name, c.projects), o.only)
		if lacksBinary || !isChosen {
			continue
		}
		m, err := c.measure(ctx, max(o.sweeps, 1))
		if err != nil {
			return fmt.Errorf("%s with %d projects: %w", c.name, c.projects, err)
		}
		floor := time.Duration((c.projects+concurrency-1)/concurrency) * latency
		fmt.Printf("| %s | %d | %.2f s | %.3f | %.3f s | %.1f MiB | %d |\n",
			c.name, c.projects, m.wall.Seconds(), m.wall.Seconds()/floor.Seconds(), m.cpu.Seconds(), m.peakMiB, m.connections)
	}
	return nil
}
