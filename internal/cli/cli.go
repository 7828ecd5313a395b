// Package cli is the command line: flags, commands and exit codes.
package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"
	"github.com/prometheus/common/version"

	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/exporter"
	"codearts_repo_exporter/internal/roster"
)

const (
	program = "codearts_repo_exporter"
	// release is the version of a build that had none stamped in. The Makefile reads it too.
	release = "0.3.0"
)

const (
	exitOK      = 0
	exitFailure = 1 // check found violations, or serving failed
	exitUnknown = 2 // something could not be read, or the usage or config is wrong
)

// Run runs the command that args name, and returns the exit code.
func Run(args []string) int {
	version.Version = cmp.Or(version.Version, release)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // A second signal ends the process at once.
	return run(ctx, args, os.Stdout, os.Stderr)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	var f flags
	if err := f.parse(f.application().UsageWriter(stdout), args); err != nil {
		return refuse(stderr, fmt.Errorf("%w; see --help", err))
	}
	switch {
	case f.checkConfig:
		return checkConfig(&f, stdout, stderr)
	case f.command == commandCheck:
		return readOnce(ctx, &f, check, stdout, stderr)
	case f.command == commandDraft:
		return readOnce(ctx, &f, writeDraft, stdout, stderr)
	default:
		return serve(ctx, &f, stderr)
	}
}

func checkConfig(f *flags, stdout, stderr io.Writer) int {
	watched, warnings, err := exporter.CheckConfig(f.exporter)
	if err == nil && f.command == commandServe {
		err = f.server.Check()
	}
	if err != nil {
		return refuse(stderr, err)
	}
	beforeDiscovery := roster.Join(watched, roster.Found{})
	warnings = append(warnings, config.Texts(beforeDiscovery.Warnings)...)
	note(stderr, watched.Notes)
	warn(stderr, warnings)
	if f.strict && len(warnings) > 0 {
		return refuse(stderr, errStrictWarnings)
	}
	discovery := "off"
	if watched.Discovery != nil {
		discovery = "on"
	}
	fmt.Fprintf(stdout, "The config is valid. Projects listed: %d. Discovery: %s.\n", len(watched.Projects), discovery)
	return exitOK
}

func note(stderr io.Writer, notes []string) {
	for _, text := range notes {
		fmt.Fprintf(stderr, "%s: note: %s\n", program, text)
	}
}

func warn(stderr io.Writer, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintf(stderr, "%s: warning: %s\n", program, warning)
	}
}

// refuse reports what stops the start as a plain sentence, since a person will read it.
func refuse(stderr io.Writer, err error) int {
	fmt.Fprintf(stderr, "%s: error: %v\n", program, err)
	return exitUnknown
}

func (f *flags) logger(output io.Writer) log.Logger {
	newLogger := log.NewLogfmtLogger
	if f.logFormat == "json" {
		newLogger = log.NewJSONLogger
	}
	least := level.ParseDefault(f.logLevel, level.InfoValue())
	return level.NewFilter(newLogger(log.NewSyncWriter(output)), level.Allow(least))
}
