package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/common/expfmt"

	"codearts_repo_exporter/collector"
	"codearts_repo_exporter/internal/exporter"
	"codearts_repo_exporter/internal/fleet"
	"codearts_repo_exporter/internal/report"
)

func check(ctx context.Context, f *flags, stdout, stderr io.Writer) int {
	progress := &progressLine{output: stderr}
	f.exporter.Reported = true
	parts, err := exporter.New(ctx, f.exporter, f.logger(progress))
	if err != nil {
		return refuse(stderr, err)
	}
	defer parts.Close()

	ctx, cancel := context.WithTimeout(ctx, f.checkTimeout)
	defer cancel()
	stopProgress := func() {}
	if isTerminal(stderr) {
		stopProgress = progress.start(parts.Fleet.Progress)
	}
	parts.Fleet.List(ctx)
	results, discovery := parts.Fleet.Read(ctx)
	stopProgress()
	if errors.Is(ctx.Err(), context.Canceled) {
		return refuse(stderr, errors.New("interrupted before every project was read"))
	}

	found := report.New(results, discovery, f.exporter.Demo)
	output := bufio.NewWriter(stdout)
	switch f.output {
	case "json":
		err = found.WriteJSON(output)
	case "csv":
		err = found.WriteCSV(output)
	case "prometheus":
		err = writeMetrics(output, results, parts.Self)
	default:
		err = found.WriteTable(output, isTerminal(stdout) && os.Getenv("NO_COLOR") == "")
	}
	if err == nil {
		err = output.Flush()
	}
	if err != nil {
		return refuse(stderr, fmt.Errorf("writing the result: %w", err))
	}
	for _, warning := range found.Warnings {
		fmt.Fprintf(stderr, "%s: warning: %s\n", program, warning)
	}
	if failure := found.DiscoveryError; failure != nil {
		return refuse(stderr, fmt.Errorf("discovery failed (%s): %w\n%s", failure.Reason, failure, failure.Fix))
	}
	return exitCode(found)
}

func exitCode(found *report.Report) int {
	switch {
	case found.Summary.Unreadable+found.Summary.Incomplete > 0, found.Summary.Projects == 0:
		return exitUnknown
	case found.Summary.Violating > 0:
		return exitFailure
	default:
		return exitOK
	}
}

// writeMetrics leaves out the go_* and process_* metrics, which would clash with node_exporter's own.
func writeMetrics(output io.Writer, results []fleet.Result, self *collector.Self) error {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector.New(slices.Values(results), self))
	families, err := registry.Gather()
	if err != nil {
		return err
	}
	for _, family := range families {
		if _, err := expfmt.MetricFamilyToText(output, family); err != nil {
			return err
		}
	}
	return nil
}
