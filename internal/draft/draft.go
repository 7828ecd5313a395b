// Package draft adds to a config what it takes to describe a tenant as it is, and removes the exceptions that it no longer needs.
package draft

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/survey"
)

// Options say what a draft does about exceptions.
type Options struct {
	Until                  Until
	ExcuseForbidden, Prune bool
}

// Until is when the exceptions of a draft end. With the zero value, it gets none.
type Until struct {
	End   time.Time
	Shown string
}

// Draft is a config with its changes, and the projects as it judges them.
type Draft struct {
	// Text is empty if there was nothing to go by.
	Text string

	options     Options
	now         time.Time
	results     []survey.Result // by name
	usual       *group          // what a new policy goes by; nil if no project is known in full
	addedPolicy bool
	exceptions  int
	unused      []unused
}

// New drafts on given, whose projects the results are. The orphans are its exceptions for projects that are gone.
func New(given *config.Config, results []survey.Result, orphans []config.Exception, options Options, now time.Time) (*Draft, error) {
	d := &Draft{options: options, now: now, results: slices.SortedFunc(slices.Values(results), func(a, b survey.Result) int {
		return cmp.Or(cmp.Compare(a.Project.DisplayName(), b.Project.DisplayName()), cmp.Compare(a.Project.ID, b.Project.ID))
	})}
	if !slices.ContainsFunc(results, func(result survey.Result) bool { return result.Err == nil }) {
		return d, errors.New("no project was read, so there is nothing to draft from")
	}
	var ids []config.Addition
	for _, id := range given.AddedIDs {
		ids = append(ids, config.Addition{Value: id})
	}
	text, err := config.Extend(given.Text, "projects", ids)
	if err != nil {
		return d, err
	}
	voters := d.chooseUsual(given.DefaultPolicy)
	if given.DefaultPolicy == nil {
		if text, err = d.addPolicy(text, voters); err != nil {
			return d, err
		}
	}
	if d.findUnused(orphans); options.Prune {
		if text, err = d.prune(text); err != nil {
			return d, err
		}
	}
	if options.Until.Shown != "" {
		if text, err = config.Extend(text, "exceptions", d.excuse(quoter(text))); err != nil {
			return d, err
		}
	}
	if _, err := load(text); err != nil {
		return d, err
	}
	d.Text = text
	return d, nil
}

func load(text string) (*config.Config, error) {
	loaded, err := config.Source{Fallback: text}.Load()
	if err != nil {
		return nil, fmt.Errorf("the additions would break %w", err)
	}
	return loaded, nil
}

// quoter writes text as a YAML string, whose escapes include Go's. A file in a legacy code page can take only ASCII.
func quoter(file string) func(string) string {
	if utf8.ValidString(file) {
		return strconv.Quote
	}
	return strconv.QuoteToASCII
}

func (d *Draft) today() string {
	return d.now.UTC().Format(time.DateOnly)
}

// IsWhole says whether every project was read and checked in full, or is excused from being read.
func (d *Draft) IsWhole() bool {
	return !slices.ContainsFunc(d.results, survey.Result.LeavesDoubt)
}
