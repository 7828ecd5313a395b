package config

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/prometheus/common/model"
	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/policy"
)

var errTooManyProjects = fmt.Errorf("more than the limit of %d projects: split them among several exporters", maxProjects)

const teamLabel = "team"

// reservedLabels are on the exporter's own series, or mean something to Prometheus.
var reservedLabels = []string{
	"project_id", "project_name", "role_id", "role_name", "role_type", "role_chinese_name",
	"reason", "operation", "setting", "expected", "job", "instance", "le", "quantile",
}

func parseProjects(node *yaml.Node, named *policies) ([]Project, error) {
	nodes, err := items(node, "projects")
	if err != nil {
		return nil, err
	}
	type listing struct{ position, line int }
	first := map[string]listing{}
	var projects []Project
	for _, item := range oneIDEach(nodes) {
		project, err := parseProject(item, named)
		if err != nil {
			return nil, err
		}
		if earlier, listed := first[project.ID]; listed {
			if !project.equal(projects[earlier.position], named) {
				return nil, errorAt(item, fmt.Sprintf("project %s has a different entry on line %d: keep one", project.ID, earlier.line))
			}
			if project.PolicyChosen {
				projects[earlier.position] = project
			}
			continue
		}
		if len(projects) == maxProjects {
			return nil, errorAt(item, errTooManyProjects.Error())
		}
		first[project.ID] = listing{position: len(projects), line: item.Line}
		projects = append(projects, project)
	}
	return projects, nil
}

// oneIDEach splits the items that hold several ids.
func oneIDEach(nodes []*yaml.Node) (split []*yaml.Node) {
	for _, item := range nodes {
		ids := splitIDs(item.Value)
		if len(ids) < 2 || !slices.ContainsFunc(ids, isProjectID) {
			split = append(split, item)
			continue
		}
		for _, id := range ids {
			split = append(split, &yaml.Node{Kind: yaml.ScalarNode, Value: id, Line: item.Line})
		}
	}
	return split
}

func isProjectID(text string) bool {
	_, err := client.ParseProjectID(text)
	return err == nil
}

// splitIDs takes lists apart at spaces, quotes, commas and semicolons, Chinese ones too.
func splitIDs(lists ...string) (ids []string) {
	for word := range strings.FieldsSeq(strings.Join(lists, " ")) {
		inQuery := false
		for part := range strings.FieldsFuncSeq(word, func(r rune) bool { return strings.ContainsRune(`,;，；、"'`, r) }) {
			if !inQuery || startsAnother.MatchString(part) { // A URL's query can have commas of its own.
				ids = append(ids, part)
				inQuery = strings.Contains(part, "?")
			}
		}
	}
	return ids
}

// startsAnother matches the start of an id or of a URL.
var startsAnother = regexp.MustCompile(`^([[:xdigit:]-]{16}|[\w.-]+:?/)`)

func (p Project) equal(other Project, named *policies) bool {
	// A file may list an id both bare and with policy: none, unless a policy is called exactly default.
	asWritten := func(p Project) *policy.Policy {
		if p.PolicyChosen {
			return p.Policy
		}
		return named.byName[defaultPolicy]
	}
	hasSamePolicy := p.Policy == other.Policy || asWritten(p) == asWritten(other)
	return hasSamePolicy && p.Name == other.Name && maps.Equal(p.Labels, other.Labels)
}

func parseProject(node *yaml.Node, named *policies) (project Project, err error) {
	if node.Kind != yaml.MappingNode {
		project.Policy = named.fallback
		project.ID, err = parseID(node)
		return project, err
	}
	values, err := fields(node, "a project", "id", "name", "labels", "policy")
	if err != nil {
		return project, err
	}
	if values["id"] == nil {
		return project, errorAt(node, "a project has no id: add one")
	}
	if project.ID, err = parseID(values["id"]); err != nil {
		return project, err
	}
	if project.Name, err = scalar(values["name"], "name"); err != nil {
		return project, err
	}
	if project.Policy, project.PolicyChosen, err = named.lookUp(values["policy"]); err != nil {
		return project, err
	}
	project.Labels, err = parseLabels(values["labels"])
	return project, err
}

func parseID(node *yaml.Node) (string, error) {
	text, err := scalar(node, "an id")
	if err != nil {
		return "", err
	}
	id, err := client.ParseProjectID(text)
	if err != nil {
		return "", errorAt(node, fmt.Sprintf("%s is malformed: %v", quote(text), err))
	}
	return id, nil
}

func parseLabels(node *yaml.Node) (map[string]string, error) {
	all, err := entries(node, "labels")
	if err != nil || len(all) == 0 {
		return nil, err
	}
	labels := make(map[string]string, len(all))
	for _, label := range all {
		switch {
		case !model.LegacyValidation.IsValidLabelName(label.name):
			return nil, errorAt(label.key, quote(label.name)+
				" is not a valid label name: use letters, digits and _, with no digit first and a space after the colon")
		case strings.HasPrefix(label.name, model.ReservedLabelPrefix) || slices.Contains(reservedLabels, label.name):
			return nil, errorAt(label.key, "the label name "+quote(label.name)+" belongs to the exporter or to Prometheus: choose another")
		}
		if labels[label.name], err = scalar(label.value, "a label's value"); err != nil {
			return nil, err
		}
	}
	spellTeam(labels, all)
	return labels, nil
}

// spellTeam takes the first label that is called team in another letter case for the team, unless one is called exactly that.
func spellTeam(labels map[string]string, inOrder []entry) {
	_, hasTeam := labels[teamLabel]
	first := slices.IndexFunc(inOrder, func(label entry) bool { return strings.EqualFold(label.name, teamLabel) })
	if hasTeam || first < 0 {
		return
	}
	written := inOrder[first].name
	labels[teamLabel] = labels[written]
	delete(labels, written)
}
