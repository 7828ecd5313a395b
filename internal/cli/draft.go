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
	given := list.Config
	drafted, err := draft.New(given, results, list.Orphans, f.draft, time.Now())
	if err == nil {
		err = deliver(f, stdout, func(output io.Writer) error {
			_, err := io.WriteString(output, drafted.Text)
			return err
		})
	}
	if err != nil {
		drafted.Text = "" // So the glance claims no change.
	}
	fmt.Fprint(stderr, drafted.Glance())
	if len(list.Excluded) > 0 {
		fmt.Fprintf(stderr, "Excluded by filters: %d.\n", len(list.Excluded))
	}
	for _, warning := range parts.Notices().Warnings {
		if !warning.Prunable { // The glance has those, as they stand under the draft.
			warn(stderr, []string{lineNumber.ReplaceAllString(warning.Text, "")})
		}
	}
	code := exitOK
	if !drafted.IsWhole() || given.DefaultPolicy != nil && given.DefaultPolicy.ChecksNothing() {
		code = exitUnknown
	}
	if failure := list.Discovery.Err; failure != nil {
		code = refuseListing(stderr, failure)
	}
	if err != nil {
		code = refuse(stderr, err)
	}
	return code
}
