package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/prometheus/common/model"
	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/client"
)

// Discovery says which of the API's projects to watch beside the listed ones.
type Discovery struct {
	WholeTenant      bool // the scope is tenant, and not member
	RefreshInterval  time.Duration
	Include, Exclude []Filter
}

// Filter is a pattern for projects' names, or the id of one project.
type Filter struct {
	*regexp.Regexp
	id string
	// isOnlyID keeps a project from leaving the audit by taking an excluded id into its name.
	isOnlyID bool
	Line     int
	Slip     Slip // none in include, where a pattern that is too broad leaves nothing unchecked
}

// Matches says whether the filter means this project.
func (f Filter) Matches(project client.Project) bool {
	if f.id == project.ID {
		return true
	}
	return !f.isOnlyID && f.MatchString(project.Name)
}

// AnyMatches says whether one of the filters means this project.
func AnyMatches(filters []Filter, project client.Project) bool {
	return slices.ContainsFunc(filters, func(f Filter) bool { return f.Matches(project) })
}

// Selects says whether a project is watched.
func (d *Discovery) Selects(project client.Project) bool {
	return d.includes(project) && !AnyMatches(d.Exclude, project)
}

// WouldSelectAsMeant is Selects, as if no pattern had a Slip.
func (d *Discovery) WouldSelectAsMeant(project client.Project) bool {
	excludesOnPurpose := func(f Filter) bool { return f.Matches(project) && !f.Slip.Explains(project.Name) }
	return d.includes(project) && !slices.ContainsFunc(d.Exclude, excludesOnPurpose)
}

func (d *Discovery) includes(project client.Project) bool {
	return len(d.Include) == 0 || AnyMatches(d.Include, project)
}

// parseDiscovery returns nil if the key is absent. With no value it still switches discovery on.
func parseDiscovery(node *yaml.Node) (*Discovery, error) {
	if node == nil {
		return nil, nil
	}
	if node.Kind == yaml.ScalarNode && !isNull(node) {
		return nil, errorAt(node, "discovery must be a mapping, such as {scope: tenant}, or be removed to switch it off")
	}
	values, err := fields(node, "discovery", "scope", "include", "exclude", "refresh_interval")
	if err != nil {
		return nil, err
	}
	scope, err := scalar(values["scope"], "scope")
	if err != nil {
		return nil, err
	}
	if !slices.Contains([]string{"", "member", "tenant"}, strings.ToLower(scope)) {
		return nil, errorAt(values["scope"], "unknown scope "+quote(scope)+": use member or tenant")
	}
	d := &Discovery{WholeTenant: strings.ToLower(scope) == "tenant"}
	if d.RefreshInterval, err = parseInterval(values["refresh_interval"]); err != nil {
		return nil, err
	}
	if d.Include, err = parseFilters(values["include"], "include"); err != nil {
		return nil, err
	}
	d.Exclude, err = parseFilters(values["exclude"], "exclude")
	return d, err
}

func parseInterval(node *yaml.Node) (time.Duration, error) {
	text, err := scalar(node, "refresh_interval")
	if err != nil || text == "" {
		return 10 * time.Minute, err
	}
	interval, err := model.ParseDuration(text)
	if err != nil || interval <= 0 {
		return 0, errorAt(node, "refresh_interval is "+quote(text)+": write a duration above 0, such as 10m or 1h30m")
	}
	return time.Duration(interval), nil
}

func parseFilters(node *yaml.Node, what string) ([]Filter, error) {
	nodes, err := limitedItems(node, what, maxPatterns, "patterns")
	if err != nil {
		return nil, err
	}
	filters := make([]Filter, len(nodes))
	for i, item := range nodes {
		pattern, err := parsePattern(item)
		if err != nil {
			return nil, err
		}
		id, _ := client.ParseProjectID(item.Value) // Most are no id.
		isOnlyID := id != "" && what == "exclude"
		filters[i] = Filter{Regexp: pattern, id: id, isOnlyID: isOnlyID, Line: item.Line}
		if what == "exclude" && !isOnlyID {
			filters[i].Slip = findSlip(pattern)
		}
	}
	return filters, nil
}

func parsePattern(node *yaml.Node) (*regexp.Regexp, error) {
	if text, err := scalar(node, "a pattern"); err != nil {
		return nil, err
	} else if text == "" {
		return nil, errorAt(node, "an empty pattern would match every project: remove it, or write . to mean that")
	}
	pattern, err := regexp.Compile(node.Value)
	if err != nil {
		return nil, errorAt(node, fmt.Sprintf("%s is not a regular expression (%q): use RE2 syntax, where .* is any text", quote(node.Value), err.Error()))
	}
	return pattern, nil
}
