package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/common/expfmt"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/collector"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/exporter"
	"codearts_repo_exporter/internal/outfile"
	"codearts_repo_exporter/internal/report"
	"codearts_repo_exporter/internal/survey"
)

var errStrictWarnings = errors.New("--strict: there are warnings: correct what they name")

// readings are all that a command has asked the API.
type readings struct {
	results []survey.Result
	// ofUnlisted has the failure, or nil, of each project that pruning would take for deleted.
	ofUnlisted map[string]*client.Error
}

// conclusion is what a command does with its readings. It returns the exit code.
type conclusion func(f *flags, parts *exporter.Exporter, read readings, stdout, stderr io.Writer) int

func readOnce(ctx context.Context, f *flags, conclude conclusion, stdout, stderr io.Writer) int {
	if err := f.protectInputs(); err != nil {
		return refuse(stderr, err)
	}
	progress := &progressLine{output: stderr}
	f.exporter.KeepFindingsOutOfLog = true
	parts, err := exporter.New(ctx, f.exporter, f.logger(progress))
	if err != nil {
		return refuse(stderr, err)
	}
	defer parts.Close()

	ctx, cancel := context.WithTimeout(ctx, f.readTimeout)
	defer cancel()
	stopProgress := func() {}
	if isTerminal(stderr) {
		stopProgress = progress.start(parts.Survey.Progress)
	}
	parts.Survey.Roster.Discover(ctx)
	list := parts.Survey.Roster.Current()
	var read readings
	read.results = slices.Collect(parts.Survey.Read(ctx, list.Projects))
	stopProgress()
	read.ofUnlisted = parts.Survey.Try(ctx, f.draft.SeeminglyDeleted(list))
	if errors.Is(ctx.Err(), context.Canceled) {
		return refuse(stderr, errors.New("interrupted before every project was read"))
	}
	return conclude(f, parts, read, stdout, stderr)
}

func check(f *flags, parts *exporter.Exporter, read readings, stdout, stderr io.Writer) int {
	list := parts.Survey.Roster.Current()
	found := report.New(read.results, list, parts.Notices(), f.exporter.Demo)
	var text strings.Builder
	var err error
	switch f.output {
	case "json":
		err = found.WriteJSON(&text)
	case "csv":
		err = found.WriteCSV(&text)
	case "prometheus":
		err = errors.Join(found.WriteComments(&text), writeMetrics(&text, read.results, parts.Self))
	default:
		inColour := f.outputFile == "" && isTerminal(stdout) && os.Getenv("NO_COLOR") == ""
		err = found.WriteTable(&text, inColour)
	}
	if err != nil {
		return refuse(stderr, fmt.Errorf("writing the result: %w", err))
	}
	isForNodeExporter := f.output == "prometheus"
	if _, err := deliver(f, stdout, text.String(), outfile.Options{IsPublic: isForNodeExporter}); err != nil {
		return refuse(stderr, err)
	}
	note(stderr, list.Config.Notes)
	warn(stderr, config.Texts(found.Warnings))
	if f.output == "csv" || f.hasOutputFile() { // Nobody sees a file, and a CSV has no summary.
		fmt.Fprint(stderr, found.Brief())
	}
	return exitCode(found, f.strict, stderr)
}

// exitCode also says why it is exitUnknown, where the report does not.
func exitCode(found *report.Report, strict bool, stderr io.Writer) int {
	hasUnexcusedUnreadable := found.Summary.Unreadable > found.Summary.UnreadableExcused
	switch {
	case found.DiscoveryError != nil:
		return refuseListing(stderr, found.DiscoveryError)
	case hasUnexcusedUnreadable, found.Summary.Incomplete > 0, found.CheckedNothing:
		return exitUnknown
	case strict && found.Unchecked > 0:
		return refuse(stderr, fmt.Errorf("--strict: projects with no policy: %d: add a default policy, or give each one policy: none", found.Unchecked))
	case strict && len(found.Warnings) > 0:
		return refuse(stderr, errStrictWarnings)
	case found.Summary.Violating > 0:
		return exitFailure
	default:
		return exitOK
	}
}

func refuseListing(stderr io.Writer, failure *client.Error) int {
	return refuse(stderr, fmt.Errorf("discovery failed (%s): %w\n%s", failure.Reason, failure, failure.Fix))
}

// writeMetrics leaves out the go_* and process_* metrics, which would clash with node_exporter's own.
func writeMetrics(output io.Writer, results []survey.Result, self *collector.Self) error {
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
