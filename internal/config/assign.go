package config

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/policy"
)

// Rule gives a policy and labels to the projects whose name it matches.
type Rule struct {
	Name       *regexp.Regexp
	Line       int
	SetsPolicy bool
	Slip       Slip // none unless SetsPolicy

	policy *policy.Policy
	labels map[string]string // the values may refer to the groups of Name
}

// Apply gives a project what the rule sets and the project has not been given yet. It reports whether the rule matches.
func (r Rule) Apply(project *Project) bool {
	if project.Name == "" || !r.Name.MatchString(project.Name) {
		return false
	}
	if r.SetsPolicy && !project.PolicyChosen {
		project.Policy = r.policy
		project.PolicyChosen = true
	}
	for name, template := range r.labels {
		if _, given := project.Labels[name]; !given {
			groups := r.Name.FindStringSubmatchIndex(project.Name)
			value := r.Name.ExpandString(nil, template, project.Name, groups)
			labels := map[string]string{name: string(value)}
			maps.Copy(labels, project.Labels) // A new map, since the config's own is never changed.
			project.Labels = labels
		}
	}
	return true
}

func parseRules(node *yaml.Node, named *policies) ([]Rule, error) {
	nodes, err := limitedItems(node, "assign", maxPatterns, "rules")
	if err != nil {
		return nil, err
	}
	rules := make([]Rule, len(nodes))
	for i, item := range nodes {
		if rules[i], err = parseRule(item, named); err != nil {
			return nil, err
		}
	}
	return rules, nil
}

func parseRule(node *yaml.Node, named *policies) (rule Rule, _ error) {
	values, err := fields(node, "a rule", "name", "policy", "labels")
	if err != nil {
		return rule, err
	}
	if values["name"] == nil {
		return rule, errorAt(node, "a rule has no name: add the pattern that projects' names must match, such as '^prod-'")
	}
	rule.Line = node.Line
	if rule.Name, err = parsePattern(values["name"]); err != nil {
		return rule, err
	}
	if rule.policy, rule.SetsPolicy, err = named.lookUp(values["policy"]); err != nil {
		return rule, err
	}
	if rule.SetsPolicy {
		rule.Slip = findSlip(rule.Name)
	}
	if rule.labels, err = parseLabels(values["labels"]); err != nil {
		return rule, err
	}
	if !rule.SetsPolicy && rule.labels == nil {
		return rule, errorAt(node, "a rule sets nothing: add a policy or labels")
	}
	for _, name := range slices.Sorted(maps.Keys(rule.labels)) {
		if reference := unknownGroup(rule.labels[name], rule.Name); reference != "" {
			return rule, errorAt(values["labels"], fmt.Sprintf("the label %s refers to %s, which is no group of the pattern: "+
				"put the group in parentheses, write ${1} where a letter or _ follows, and $$ for a dollar sign", name, quote(reference)))
		}
	}
	return rule, nil
}

// groupReference is what regexp's Expand replaces, and silently with nothing if there is no such group.
var groupReference = regexp.MustCompile(`\$(\$|\{[\pL\p{Nd}_]+}|[\pL\p{Nd}_]+)`)

func unknownGroup(template string, pattern *regexp.Regexp) string {
	for _, reference := range groupReference.FindAllString(template, -1) {
		group := strings.Trim(reference[1:], "{}")
		number, err := strconv.Atoi(group)
		isNumbered := err == nil && strconv.Itoa(number) == group && number <= pattern.NumSubexp()
		if group != "$" && !isNumbered && pattern.SubexpIndex(group) < 0 {
			return reference
		}
	}
	return ""
}
