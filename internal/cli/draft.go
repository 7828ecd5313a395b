package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/draft"
	"codearts_repo_exporter/internal/exporter"
	"codearts_repo_exporter/internal/outfile"
	"codearts_repo_exporter/internal/roster"
)

// untilFlag takes the dates of the config, if they are yet to come.
type untilFlag draft.Until

func (u *untilFlag) String() string { return u.Shown }

func (u *untilFlag) Set(text string) (err error) {
	if u.End, u.Shown, err = config.ParseUntil(strings.TrimSpace(text)); err != nil {
		return fmt.Errorf("it is %q, %w", text, err)
	}
	if !time.Now().Before(u.End) {
		return fmt.Errorf("%s is past: give a later date", u.Shown)
	}
	return nil
}

func writeDraft(f *flags, parts *exporter.Exporter, read readings, stdout, stderr io.Writer) int {
	list := parts.Survey.Roster.Current()
	drafted, err := draft.New(list, read.results, read.ofUnlisted, f.draft, time.Now())
	if errors.Is(err, draft.ErrAnotherTenant) { // What was read is not about the user's projects, so it is not shown.
		return refuse(stderr, err)
	}
	var onCopies string
	if err == nil {
		onCopies, err = deliverDraft(f, list.Config, drafted.Text, stdout)
	}
	fmt.Fprint(stderr, drafted.Glance())
	if len(list.Excluded) > 0 {
		fmt.Fprintf(stderr, "Excluded by filters: %d.\n", len(list.Excluded))
	}
	warn(stderr, drafted.Warnings(list, parts.Notices().Warnings))
	if failure := list.Discovery.Err; failure != nil {
		refuseListing(stderr, failure)
	}
	fmt.Fprint(stderr, onCopies) // Even a run that fails may have moved a copy.
	if err != nil {
		return refuse(stderr, err)
	}
	fmt.Fprint(stderr, drafted.Changes())
	return draftExitCode(drafted, list)
}

// deliverDraft loses neither an edit of the given config nor another config. It returns a note on where it kept the latter.
func deliverDraft(f *flags, given *config.Config, text string, stdout io.Writer) (onCopies string, _ error) {
	var options outfile.Options
	whyKept := "held a config that this draft did not start from"
	switch {
	case f.rewritesConfig: // The draft starts from it, so only a later edit could be lost.
		options.LastCheck = func() error {
			if !given.IsStillAt(f.outputFile) {
				return errors.New("it has changed since it was read, so it was not replaced: run draft again")
			}
			return nil
		}
	case f.replacesAFile():
		isConfig, doubt := config.ExistsAt(f.outputFile)
		if doubt != nil {
			whyKept = doubt.Error() + ", so it could be a config"
		}
		if isConfig || doubt != nil {
			options.Backup = &outfile.Backup{IsOpaque: doubt != nil, Inputs: f.inputs(), SaySame: draft.SameButForTheDay}
		}
	}
	kept, err := deliver(f, stdout, text, options)
	if kept.Newest != "" {
		onCopies = fmt.Sprintf("\n%s %s. It is kept as %s.\n", f.outputFile, whyKept, kept.Newest)
	}
	if kept.Older != "" {
		onCopies += fmt.Sprintf("An older copy is kept as %s.\n", kept.Older)
	}
	return onCopies, err
}

// draftExitCode is that of a draft that has been written.
func draftExitCode(drafted *draft.Draft, list *roster.List) int {
	fallback := list.Config.DefaultPolicy
	hasEmptyDefault := fallback != nil && fallback.ChecksNothing()
	if !drafted.IsWhole() || hasEmptyDefault || list.Discovery.Err != nil {
		return exitUnknown
	}
	return exitOK
}
