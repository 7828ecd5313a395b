package config

import (
	"fmt"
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
	if after, err := parseYAML(edited); err != nil || !differsOnlyBy(gain, section, before, after) {
		return "", failure
	}
	if strings.Contains(text, "\r\n") {
		edited = strings.ReplaceAll(edited, "\n", "\r\n")
	}
	return edited, nil
}

func differsOnlyBy(gain int, section string, before, after *yaml.Node) bool {
	type held struct{ section, entry string }
	gains := map[held]int{}
	for root, step := range map[*yaml.Node]int{before: -1, after: 1} {
		sections, _ := entries(root, "")
		for _, found := range sections {
			keys, _ := entries(found.value, "")
			for _, key := range keys {
				gains[held{found.name, meaning(key.key) + meaning(key.value)}] += step
			}
			list, _ := items(found.value, "")
			for _, item := range list {
				gains[held{found.name, meaning(item)}] += step
			}
		}
	}
	total := 0
	for what, count := range gains {
		if total += count; count != 0 && (!strings.EqualFold(what.section, section) || count*gain < 0) {
			return false
		}
	}
	return total == gain
}

// meaning is the same for two nodes that differ only in layout and comments.
func meaning(node *yaml.Node) string {
	parts := []string{fmt.Sprintf("(%s%q", node.Tag, node.Value)}
	for _, child := range node.Content {
		parts = append(parts, meaning(child))
	}
	return strings.Join(parts, "") + ")"
}
