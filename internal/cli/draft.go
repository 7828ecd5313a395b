package cli

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/draft"
	"codearts_repo_exporter/internal/exporter"
	"codearts_repo_exporter/internal/roster"
	"codearts_repo_exporter/internal/survey"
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

// lineNumber starts a warning about the config as it was given. In the draft it could point at another entry.
var lineNumber = regexp.MustCompile(`^line \d+: `)

func writeDraft(f *flags, parts *exporter.Exporter, results []survey.Result, stdout, stderr io.Writer) int {
	list := parts.Survey.Roster.Current()
	drafted, err := draft.New(list, results, f.draft, time.Now())
	if list.WrongTenant != nil { // The error says so. What was read is not about the user's projects, so it is not shown.
		return refuse(stderr, err)
	}
	if err == nil {
		err = deliver(f, list.Config, stdout, stderr, func(output io.Writer) error {
			_, err := io.WriteString(output, drafted.Text)
			return err
		})
	}
	fmt.Fprint(stderr, drafted.Glance())
	if len(list.Excluded) > 0 {
		fmt.Fprintf(stderr, "Excluded by filters: %d.\n", len(list.Excluded))
	}
	for _, warning := range parts.Notices().Warnings {
		if !warning.Prunable { // The changes have those, as they stand under the draft.
			warn(stderr, []string{lineNumber.ReplaceAllString(warning.Text, "")})
		}
	}
	if failure := list.Discovery.Err; failure != nil {
		refuseListing(stderr, failure)
	}
	if err != nil {
		return refuse(stderr, err)
	}
	fmt.Fprint(stderr, drafted.Changes())
	return draftExitCode(drafted, list)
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
