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
		{"/metrics", 10, exporterCase(o.exporter, withToken), scrapeMetrics, 1},
		{"/metrics", 1000, exporterCase(o.exporter, withToken), scrapeMetrics, 1},
		{"/metrics, AK/SK", 1000, exporterCase(o.exporter, withKeys), scrapeMetrics, 1},
		{"/metrics, 30 at once", 1000, exporterCase(o.exporter, withToken), scrapeMetrics, 30},
		{"/probe", 1000, exporterCase(o.exporter, withToken), probeExporter, 1},
		{"json_exporter", 1000, jsonExporterCase(o.jsonExporter), probeJSONExporter, 1},
		{"/metrics", 10_000, exporterCase(o.exporter, withToken), scrapeMetrics, 1},
		{"/probe", 10_000, exporterCase(o.exporter, withToken), probeExporter, 1},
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
