package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/textfile"
)

// edit changes the text of a valid file, since encoding the parsed file again would lose its blank lines and move its
// comments. It returns failure unless the section has gained so many entries, or lost them, and nothing else differs.
func edit(text, section string, gain int, failure error, change func(text string, root *yaml.Node) string) (string, error) {
	if gain == 0 {
		return text, nil
	}
	if at := strings.IndexAny(text, "\u0085\u2028\u2029"); at >= 0 { // YAML counts these as line ends, and editors do not.
		return "", fmt.Errorf("line %d of the config has an invisible line separator, as pasted text can: remove it", strings.Count(text[:at], "\n")+1)
	}
	before, err := parseYAML(text)
	if err != nil {
		return "", err
	}
	edited := change(textfile.UnixLines(text), before)
	after, err := parseYAML(edited)
	if err != nil || !differsOnlyBy(gain, section, before, after) {
		return "", failure
	}
	isEmpty := before == nil // Then it has nothing to lose.
	if given, err := parseRoot(before, text); err == nil && !isEmpty {
		if err := checkAsConfig(given, after, edited); err != nil {
			return "", err
		}
	}
	if strings.Contains(text, "\r\n") {
		edited = strings.ReplaceAll(edited, "\n", "\r\n")
	}
	return edited, nil
}

// held is one key with its value, or one item, under a top-level key.
type held struct{ section, meaning string }

func contentsOf(root *yaml.Node) (all []held) {
	sections, _ := entries(root, "")
	seen := map[string]bool{}
	for _, section := range sections {
		if seen[strings.ToLower(section.name)] {
			continue // It is merged in, and gives way to a key in another letter case.
		}
		seen[strings.ToLower(section.name)] = true
		keys, _ := entries(section.value, "") // It has either keys or items.
		for _, key := range keys {
			all = append(all, held{section: section.name, meaning: meaning(key.key) + meaning(key.value)})
		}
		list, _ := items(section.value, "")
		for _, item := range list {
			all = append(all, held{section: section.name, meaning: meaning(item)})
		}
	}
	return all
}

func differsOnlyBy(gain int, section string, before, after *yaml.Node) bool {
	gains := map[held]int{}
	for _, what := range contentsOf(before) {
		gains[what]--
	}
	for _, what := range contentsOf(after) {
		gains[what]++
	}
	total := 0
	for what, count := range gains {
		if count == 0 {
			continue
		}
		isElsewhere := !strings.EqualFold(what.section, section)
		isWrongWay := (count > 0) != (gain > 0)
		if isElsewhere || isWrongWay {
			return false
		}
		total += count
	}
	return total == gain
}

// checkAsConfig finds the harm that a comparison of the YAML does not.
func checkAsConfig(before *Config, editedRoot *yaml.Node, edited string) error {
	after, err := parseRoot(editedRoot, edited)
	if err != nil {
		return fmt.Errorf("the config was left as it is, since it would no longer load: %w", err)
	}
	if !slices.Equal(patternsOf(before), patternsOf(after)) {
		return errors.New("the edit would add a line end to a pattern that is written after | or >: put that pattern in quotes")
	}
	return nil
}

// patternsOf returns the only values whose surrounding space counts.
func patternsOf(config *Config) (patterns []string) {
	for _, rule := range config.Rules {
		patterns = append(patterns, rule.Name.String())
	}
	if config.Discovery != nil {
		for _, filter := range slices.Concat(config.Discovery.Include, config.Discovery.Exclude) {
			patterns = append(patterns, filter.String())
		}
	}
	return patterns
}

// meaning is the same for two nodes that differ only in layout and comments. That includes the space around a value,
// since a text after | or > gains a line end when something is added below it.
func meaning(node *yaml.Node) string {
	parts := []string{fmt.Sprintf("(%s%q", node.Tag, strings.TrimSpace(node.Value))}
	for _, child := range node.Content {
		parts = append(parts, meaning(child))
	}
	return strings.Join(parts, "") + ")"
}
