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
	unused      []string // the exceptions that are known to excuse nothing
}

// New drafts on given, whose projects the results are. The orphans are its exceptions for projects that are gone.
func New(given *config.Config, results []survey.Result, orphans []config.Exception, options Options, now time.Time) (*Draft, error) {
	d := &Draft{options: options, now: now, results: slices.SortedFunc(slices.Values(results), func(a, b survey.Result) int {
		return cmp.Or(cmp.Compare(a.Project.DisplayName(), b.Project.DisplayName()), cmp.Compare(a.Project.ID, b.Project.ID))
	})}
	if !slices.ContainsFunc(results, func(result survey.Result) bool { return result.Err == nil }) {
		return d, errors.New("no project was read, so there is nothing to draft from")
	}
	voters := d.chooseUsual(given.DefaultPolicy)
	var err error
	if options.Prune && options.Until.Shown == "" { // By itself, pruning adds nothing.
		d.Text, err = d.prune(given, orphans)
	} else {
		d.Text, err = d.extend(given, voters, orphans)
	}
	return d, err
}

func (d *Draft) extend(given *config.Config, among voters, orphans []config.Exception) (string, error) {
	var ids []config.Addition
	for _, id := range given.AddedIDs {
		ids = append(ids, config.Addition{Value: id})
	}
	current, err := add(given, "projects", ids)
	if err == nil && given.DefaultPolicy == nil {
		current, err = d.addPolicy(current, among)
	}
	if err != nil {
		return "", err
	}
	text, err := d.prune(current, orphans)
	if err == nil && d.options.Until.Shown != "" {
		text, err = config.Extend(text, "exceptions", d.excuse(quoter(text)))
	}
	if err == nil && text != current.Text {
		_, err = load(text)
	}
	if err != nil {
		return "", err
	}
	return text, nil
}

// add returns current as it loads with the additions.
func add(current *config.Config, section string, additions []config.Addition) (*config.Config, error) {
	if len(additions) == 0 {
		return current, nil
	}
	text, err := config.Extend(current.Text, section, additions)
	if err != nil {
		return nil, err
	}
	return load(text)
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
