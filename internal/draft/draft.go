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

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/roster"
	"codearts_repo_exporter/internal/survey"
)

// ErrAnotherTenant refuses to change the exceptions of a config that this listing has nothing of. Adding is refused too:
// with another tenant's exceptions in the file, the user's own would look like the few that are gone.
var ErrAnotherTenant = errors.New("the config was left as it is")

// Options say what a draft does about exceptions.
type Options struct {
	Until                  Until
	ExcuseForbidden, Prune bool
	// PruneMissing is Prune, however many projects are missing from the listing.
	PruneMissing bool
}

// Prunes says whether the draft removes exceptions.
func (o Options) Prunes() bool {
	return o.Prune || o.PruneMissing
}

func (o Options) addsExceptions() bool {
	return o.Until.Shown != ""
}

func (o Options) changesExceptions() bool {
	return o.Prunes() || o.addsExceptions()
}

// onlyPrunes says whether the draft adds nothing, not even a default policy.
func (o Options) onlyPrunes() bool {
	return o.Prunes() && !o.addsExceptions()
}

// Until is when the exceptions of a draft end. With the zero value, it gets none.
type Until struct {
	End   time.Time
	Shown string
}

// Draft is a config with its changes, and the projects as it judges them.
type Draft struct {
	// Text is the changed config.
	Text string

	options    Options
	now        time.Time
	results    []survey.Result // by name
	usual      *group          // what a new policy goes by; nil if no project is known in full
	voters     voters          // the projects that usual was chosen among
	orphans    []entry         // those that are still in Text
	gap        *roster.Gap     // holds the orphans back; nil if there is none, or PruneMissing overrules it
	ofUnlisted map[string]*client.Error
	// spared are the orphans that pruning has kept, since their projects may still exist.
	spared []entry
	// mayLackProjects says that discovery has no complete listing, so there may be more projects than results.
	mayLackProjects bool
	// inexcusable has the ids of the violators that their exceptions would leave incomplete.
	inexcusable map[string]bool

	addedIDs       []string
	addedPolicy    bool
	added          []entry
	removedIdle    []entry
	removedOrphans []entry
}

// New drafts on the config of list, whose projects the results are. Even with an error, the Draft has its Glance.
// In ofUnlisted is how the read of each of the SeeminglyDeleted has failed, or nil if it has not.
func New(list *roster.List, results []survey.Result, ofUnlisted map[string]*client.Error, options Options, now time.Time) (*Draft, error) {
	d := &Draft{
		options:         options,
		now:             now,
		results:         slices.SortedFunc(slices.Values(results), byName),
		gap:             options.gapIn(list),
		ofUnlisted:      ofUnlisted,
		mayLackProjects: list.Discovery.Err != nil,
		inexcusable:     map[string]bool{},
	}
	for _, e := range list.Orphans {
		d.orphans = append(d.orphans, entry{Exception: e})
	}
	if d.gap.SuggestsAnotherTenant() && options.changesExceptions() {
		return d, fmt.Errorf("%w: %s", ErrAnotherTenant, d.gap.Warning.Text)
	}
	if !slices.ContainsFunc(results, wasRead) {
		return d, errors.New("no project was read, so there is nothing to draft from")
	}
	return d, d.edit(list.Config)
}

func byName(a, b survey.Result) int {
	return cmp.Or(cmp.Compare(a.Project.DisplayName(), b.Project.DisplayName()), cmp.Compare(a.Project.ID, b.Project.ID))
}

func wasRead(result survey.Result) bool {
	return result.Err == nil
}

// edit prunes before it adds a policy, so that only the user's own policies can prove an exception idle.
func (d *Draft) edit(given *config.Config) error {
	d.Text = given.Text
	if d.options.Prunes() {
		if err := d.prune(given); err != nil {
			return err
		}
	}
	if d.options.onlyPrunes() {
		return nil
	}
	if err := d.addProjects(given.AddedIDs); err != nil {
		return err
	}
	d.usual, d.voters = chooseUsual(d.results, given.DefaultPolicy)
	if given.DefaultPolicy == nil {
		if err := d.addPolicy(given); err != nil {
			return err
		}
	}
	if d.options.addsExceptions() {
		if err := d.addExceptions(); err != nil {
			return err
		}
	}
	if d.Text == given.Text {
		return nil
	}
	_, err := load(d.Text)
	return err
}

func (d *Draft) addProjects(ids []string) error {
	var additions []config.Addition
	for _, id := range ids {
		additions = append(additions, config.Addition{Value: id})
	}
	d.addedIDs = ids
	return d.extend("projects", additions)
}

func (d *Draft) extend(section string, additions []config.Addition) (err error) {
	d.Text, err = config.Extend(d.Text, section, additions)
	return err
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

// IsWhole says whether every project was read and could be checked in full, or is excused from being read.
func (d *Draft) IsWhole() bool {
	return len(d.inexcusable) == 0 && !slices.ContainsFunc(d.results, survey.Result.LeavesDoubt)
}
