package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/policy"
)

// Exception is one of the file's exceptions, and the project that it is for.
type Exception struct {
	ProjectID string
	policy.Exception
	// Comment is what stands after a # at the ends of its lines.
	Comment string
}

func parseExceptions(node *yaml.Node) ([]Exception, error) {
	nodes, err := limitedItems(node, "exceptions", maxProjects, "entries")
	if err != nil {
		return nil, err
	}
	all := make([]Exception, len(nodes))
	lines := map[[3]string]int{}
	for i, item := range nodes {
		if all[i], err = parseException(item); err != nil {
			return nil, err
		}
		subject := [3]string{all[i].ProjectID, all[i].Setting, spelling(all[i].Role)}
		if line := lines[subject]; line != 0 {
			return nil, errorAt(item, fmt.Sprintf("the exception on line %d is for the same project and setting: keep one", line))
		}
		lines[subject] = item.Line
	}
	return all, nil
}

func parseException(node *yaml.Node) (e Exception, _ error) {
	values, err := fields(node, "an exception", "project", "role", "setting", "while", "until", "reason")
	if err != nil {
		return e, err
	}
	var project, until string
	for _, field := range []struct {
		key    string
		target *string
		needed string
	}{
		{key: "project", target: &project, needed: "the project's id"},
		{key: "role", target: &e.Role},
		{key: "setting", target: &e.Setting},
		{key: "while", target: &e.While},
		{key: "until", target: &until, needed: "its last day, such as 2027-03-31"},
		{key: "reason", target: &e.Reason, needed: "why it is granted"},
	} {
		if *field.target, err = scalar(values[field.key], field.key); err != nil {
			return e, err
		}
		if *field.target == "" && field.needed != "" {
			return e, errorAt(node, "an exception has no "+field.key+": add "+field.needed)
		}
	}
	e.Setting = strings.ToLower(e.Setting)
	if e.Role != "" && e.Setting == "" {
		e.Setting = policy.SettingRole
	}
	if !isForOneThing(e.Exception) {
		return e, errorAt(node, "an exception is for one thing: give it either role and a role's name, or setting and one of sync_enabled, all_roles and forbidden")
	}
	e.While = strings.ToLower(e.While)
	if err := checkWhile(values["while"], e.Exception); err != nil {
		return e, err
	}
	e.Line = node.Line
	e.Comment = lineComments(node)
	if e.ProjectID, err = parseID(values["project"]); err != nil {
		return e, err
	}
	if e.End, e.Until, err = ParseUntil(until); err != nil {
		return e, errorAt(values["until"], "until is "+quote(until)+", "+err.Error())
	}
	if e.End.After(lastMoment) {
		e.End = lastMoment
	} else if e.End.Before(time.Time{}) {
		e.End = time.Time{}
	}
	return e, nil
}

func isForOneThing(e policy.Exception) bool {
	if e.Role != "" {
		return e.Setting == policy.SettingRole
	}
	return slices.Contains([]string{policy.SettingSync, policy.SettingAllRoles, policy.SettingForbidden}, e.Setting)
}

// checkWhile refuses an empty value too, which would quietly make the exception hold with sync on.
func checkWhile(node *yaml.Node, e policy.Exception) error {
	switch {
	case node == nil:
		return nil
	case e.While != policy.WhileSyncOff:
		return errorAt(node, "while is "+quote(e.While)+": write sync_off, or remove the key")
	case e.Setting != policy.SettingAllRoles:
		return errorAt(node, "while is only for an exception with setting: all_roles: remove it")
	default:
		return nil
	}
}

var (
	dayLayouts = []string{"2006-1-2", "2006/1/2", "2006.1.2", "2006年1月2日"}
	// lastMoment is the latest time that JSON can hold. The day 9999-12-31 ends just after it.
	lastMoment = time.Date(9999, time.December, 31, 23, 59, 59, 0, time.UTC)
	yearLast   = regexp.MustCompile(`^\d\d?[-/.]\d\d?[-/.]\d+$`)
)

// ParseUntil returns the first moment after a day in UTC or at an exact time, and how to show it.
func ParseUntil(text string) (end time.Time, shown string, _ error) {
	for _, layout := range dayLayouts {
		if day, err := time.Parse(layout, text); err == nil {
			return day.AddDate(0, 0, 1), day.Format(time.DateOnly), nil
		}
	}
	if exact, err := time.Parse(time.RFC3339, text); err == nil {
		return exact, exact.Format(time.RFC3339), nil
	}
	problem := "no date"
	if yearLast.MatchString(text) {
		problem = "ambiguous"
	}
	return end, "", fmt.Errorf("which is %s: write the year first, as in 2027-03-31, or a time with its zone, as in 2027-03-31T18:00:00+08:00", problem)
}
