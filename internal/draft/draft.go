// Package draft adds to a config what it takes to describe a tenant as it is.
package draft

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/survey"
)

// Until is when the exceptions of a draft end. With the zero value, it gets none.
type Until struct {
	End   time.Time
	Shown string
}

// Draft is a config with additions, and the projects as it judges them.
type Draft struct {
	// Text is empty if there was nothing to go by.
	Text string

	now         time.Time
	results     []survey.Result // by name
	addedPolicy *group
	exceptions  int
}

// New drafts on given, whose projects the results are.
func New(given *config.Config, results []survey.Result, until Until, now time.Time) (*Draft, error) {
	d := &Draft{now: now, results: slices.SortedFunc(slices.Values(results), func(a, b survey.Result) int {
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
	if given.DefaultPolicy == nil {
		if text, err = d.addPolicy(text); err != nil {
			return d, err
		}
	}
	if until.Shown != "" {
		if text, err = config.Extend(text, "exceptions", d.excuse(until, quoter(text))); err != nil {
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

func takesDefault(result survey.Result) bool {
	return result.Project.Policy == nil && !result.Project.PolicyChosen
}

// addPolicy goes by the projects that the default will apply to, or by all if there is none.
func (d *Draft) addPolicy(text string) (string, error) {
	voters := slices.DeleteFunc(slices.Clone(d.results), func(result survey.Result) bool { return !takesDefault(result) })
	candidates := slices.DeleteFunc(append(groupsOf(voters), groupsOf(d.results)...), (*group).isUncertain)
	if len(candidates) == 0 {
		return "", errors.New("the API leaves out the roles or ticks of every project, so there is nothing to draft from: write the policy by hand")
	}
	d.addedPolicy = candidates[0]
	text, err := config.Extend(text, "policies", []config.Addition{d.policyEntry(quoter(text))})
	if err != nil {
		return "", err
	}
	extended, err := load(text)
	if err != nil {
		return "", err
	}
	for i := range d.results {
		if result := &d.results[i]; takesDefault(*result) {
			result.Project.Policy = extended.DefaultPolicy
			result.Verdict = extended.DefaultPolicy.Judge(result.Settings, result.Project.Exceptions, d.now)
		}
	}
	return text, nil
}

const wideOpenWarning = "WARNING: the most common setting is all roles, which copies every member into every repository."

func (d *Draft) policyEntry(quote func(string) string) config.Addition {
	common := d.addedPolicy
	entry := config.Addition{
		Key: "default",
		Above: []string{
			fmt.Sprintf("Drafted on %s from the most common settings, those of %s.", d.today(), plural(len(common.projects), "project")),
			"This describes the tenant, and is not advice: review it.",
		},
		Fields: []string{fmt.Sprint("sync_enabled: ", common.sync), fmt.Sprint("all_roles: ", common.allRoles)},
	}
	if common.isWideOpen() {
		entry.Above = append(entry.Above, wideOpenWarning)
	}
	var roles []string
	for _, r := range common.sharedRoles() {
		key := quote(r.name)
		if client.BuiltInName(r.name) != "" {
			key = r.name
		} else if len(key) > 1000 { // YAML wants a mark before so long a key.
			key = "? " + key
		}
		roles = append(roles, key+": true")
	}
	if roles != nil {
		entry.Fields = append(entry.Fields, "roles: {"+strings.Join(roles, ", ")+"}")
	}
	entry.Fields = append(entry.Fields, "other_roles: false")
	return entry
}

func (d *Draft) today() string {
	return d.now.UTC().Format(time.DateOnly)
}

// excuse returns the exceptions for the present violations. A project of which something is unknown gets none.
func (d *Draft) excuse(until Until, quote func(string) string) (entries []config.Addition) {
	model := policy.Exception{End: until.End, Until: until.Shown, Reason: "Found on " + d.today() + "; nobody has reviewed it"}
	for i := range d.results {
		result := &d.results[i]
		if result.Status != policy.Violation || isIncomplete(result.Verdict) {
			continue
		}
		project := result.Project
		added := project.Policy.Causes(result.Settings, project.Exceptions, model, d.now)
		if result.Verdict = project.Policy.Judge(result.Settings, slices.Concat(project.Exceptions, added), d.now); isIncomplete(result.Verdict) {
			continue
		}
		for _, e := range added {
			subject := "setting: " + e.Setting
			if e.Setting == policy.SettingRole {
				subject = "role: " + quote(e.Role)
			}
			name := quote(project.DisplayName())
			entries = append(entries, config.Addition{
				Value:  fmt.Sprintf("{project: %s, %s, until: %s, reason: %q}", project.ID, subject, quote(e.Until), e.Reason),
				Beside: name[1 : len(name)-1], // With its escapes, since a comment can hold no more than a string.
			})
		}
	}
	d.exceptions = len(entries)
	return entries
}

// isIncomplete also holds for a violation beside which something is unknown.
func isIncomplete(verdict policy.Verdict) bool {
	return verdict.Status == policy.Incomplete || slices.ContainsFunc(verdict.Findings, func(f policy.Finding) bool { return f.Actual == client.Unknown })
}

// IsWhole says whether every project was read and checked in full.
func (d *Draft) IsWhole() bool {
	return !slices.ContainsFunc(d.results, func(result survey.Result) bool { return result.Err != nil || isIncomplete(result.Verdict) })
}
