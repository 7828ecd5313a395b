package config

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// mergeTag is that of the key <<.
const mergeTag = "!!merge"

// entry is one key of a mapping, with its value.
type entry struct {
	name       string
	key, value *yaml.Node
}

// lineError is a mistake on one line of the file.
type lineError struct {
	line       int
	message    string
	isOfSyntax bool // the YAML library has refused the file
	blockStart int  // the line at which the block or quote around a syntax error starts, or 0
}

func (e lineError) Error() string {
	return fmt.Sprintf("line %d: %s", e.line, e.message)
}

func errorAt(node *yaml.Node, message string) error {
	return lineError{line: node.Line, message: message}
}

// quote makes the user's text safe and short enough for a terminal.
func quote(text string) string {
	return fmt.Sprintf("%.60q", text)
}

func isNull(node *yaml.Node) bool {
	return node == nil || (node.Kind == yaml.ScalarNode && node.Tag == "!!null")
}

// entries returns a mapping's keys in order, then those that it merges in with <<.
func entries(node *yaml.Node, what string) ([]entry, error) {
	if isNull(node) {
		return nil, nil
	}
	if node.Kind != yaml.MappingNode {
		return nil, errorAt(node, what+" must be a mapping: write key: value")
	}
	var all []entry
	lines := map[string]int{}
	for pair := range slices.Chunk(node.Content, 2) {
		key, value := pair[0], pair[1]
		name, err := scalar(key, "a key")
		switch {
		case err != nil:
			return nil, err
		case key.Tag == mergeTag:
			continue
		case lines[name] != 0:
			return nil, errorAt(key, fmt.Sprintf("the key %s is already on line %d: keep one", quote(name), lines[name]))
		default:
			lines[name] = key.Line
			all = append(all, entry{name: name, key: key, value: value})
		}
	}
	for _, other := range mergedInto(node) {
		inherited, err := entries(other, "what << merges")
		if err != nil {
			return nil, err
		}
		for _, candidate := range inherited {
			if lines[candidate.name] == 0 {
				lines[candidate.name] = candidate.key.Line
				all = append(all, candidate)
			}
		}
	}
	return all, nil
}

// mergedInto returns what a mapping merges in with <<. The earlier wins.
func mergedInto(mapping *yaml.Node) (merged []*yaml.Node) {
	for pair := range slices.Chunk(mapping.Content, 2) {
		key, value := pair[0], pair[1]
		switch {
		case key.Tag == mergeTag && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key.Tag == mergeTag:
			merged = append(merged, value)
		}
	}
	return merged
}

// fields returns a mapping's values by key in lower case, and refuses keys that are not known.
func fields(node *yaml.Node, what string, known ...string) (map[string]*yaml.Node, error) {
	all, err := entries(node, what)
	if err != nil {
		return nil, err
	}
	values := make(map[string]*yaml.Node, len(all))
	for _, field := range all {
		switch name := strings.ToLower(field.name); {
		case !slices.Contains(known, name):
			return nil, errorAt(field.key, fmt.Sprintf("unknown key %s in %s: use %s", quote(field.name), what, strings.Join(known, ", ")))
		case values[name] == nil:
			values[name] = field.value
		case slices.Contains(node.Content, field.key): // One that is merged in gives way.
			first := slices.IndexFunc(all, func(other entry) bool { return strings.ToLower(other.name) == name })
			return nil, errorAt(field.key, fmt.Sprintf("the key %s is already on line %d, in another letter case: keep one", quote(field.name), all[first].key.Line))
		}
	}
	return values, nil
}

func items(node *yaml.Node, what string) ([]*yaml.Node, error) {
	if isNull(node) {
		return nil, nil
	}
	if node.Kind != yaml.SequenceNode {
		return nil, errorAt(node, what+" must be a list: start each item with a dash and a space")
	}
	return node.Content, nil
}

func limitedItems(node *yaml.Node, what string, most int, unit string) ([]*yaml.Node, error) {
	nodes, err := items(node, what)
	if len(nodes) > most {
		return nil, errorAt(node, fmt.Sprintf("%s has more than the limit of %d %s: use fewer", what, most, unit))
	}
	return nodes, err
}

// scalar returns a value as it was typed, without surrounding space. An absent one is empty.
func scalar(node *yaml.Node, what string) (string, error) {
	if isNull(node) {
		return "", nil
	}
	if node.Kind != yaml.ScalarNode {
		return "", errorAt(node, what+" must be a single value: put it in quotes if it has brackets or a colon")
	}
	return strings.TrimSpace(node.Value), nil
}

// includes says whether part is node, or is in it. An alias is its anchor.
func includes(node, part *yaml.Node) bool {
	return node == part || slices.ContainsFunc(node.Content, func(child *yaml.Node) bool { return includes(child, part) })
}

// lineComments joins the comments at the ends of a mapping's lines, without their #.
func lineComments(mapping *yaml.Node) string {
	var all []string
	for _, node := range append(slices.Clip(mapping.Content), mapping) {
		comment := strings.TrimLeft(node.LineComment, "# ")
		isAliasOfEarlier := node.Line < mapping.Line
		if comment != "" && !isAliasOfEarlier {
			all = append(all, comment)
		}
	}
	return strings.Join(all, "; ")
}
