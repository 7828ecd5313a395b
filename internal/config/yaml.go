package config

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/textfile"
)

// maxValues bounds the file with its aliases expanded. It leaves 50 for each of maxProjects.
const maxValues = 1_000_000

// parseYAML returns the file's root with its aliases resolved, or nil for an empty file.
// Nodes keep their lines, and the spelling of an id that YAML would take for a number.
func parseYAML(text string) (*yaml.Node, error) {
	isLegacy := !utf8.ValidString(text)
	if isLegacy {
		text = strings.Map(markLegacy, text)
	}
	text = blankOut(textfile.UnixLines(text))
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var root *yaml.Node
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		switch {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil && isLegacy:
			return nil, fmt.Errorf("%w. Also, the text %w", syntaxError(text), textfile.ErrLegacyCodePage)
		case err != nil:
			return nil, syntaxError(text)
		case len(document.Content) == 0 || isNull(document.Content[0]):
			continue
		case root != nil:
			return nil, errorAt(&document, "a second YAML document starts here: remove the --- and join the two")
		}
		if isLegacy {
			if value := findMarked(&document); value != nil {
				return nil, errorAt(value, "a value "+textfile.ErrLegacyCodePage.Error())
			}
		}
		if _, err := resolveAliases(&document, map[*yaml.Node]int{}); err != nil {
			return nil, err
		}
		root = document.Content[0]
	}
}

// markLegacy marks what cannot be trusted in a file that is not all UTF-8. Beside the invalid bytes, that is the
// control characters and alphabets that pairs of GBK bytes spell by chance.
func markLegacy(r rune) rune {
	isControl := r >= 0x80 && r < 0xa0
	isOtherAlphabet := r >= 0x100 && r < 0x800
	if isControl || isOtherAlphabet {
		return utf8.RuneError
	}
	return r
}

func findMarked(node *yaml.Node) *yaml.Node {
	if strings.ContainsRune(node.Value, utf8.RuneError) {
		return node
	}
	for _, child := range node.Content {
		if found := findMarked(child); found != nil {
			return found
		}
	}
	return nil
}

// blankOut empties lines of white space, where YAML would refuse a tab.
func blankOut(text string) string {
	var cleaned strings.Builder
	for line := range strings.Lines(text) {
		if isBlank(line) {
			line = "\n"
		}
		cleaned.WriteString(line)
	}
	return cleaned.String()
}

// resolveAliases replaces each alias by its anchor, and returns the expanded size without expanding anything.
func resolveAliases(node *yaml.Node, anchorSizes map[*yaml.Node]int) (int, error) {
	size := 1 + len(node.Value)/64 // Long text counts for more, so that an alias cannot multiply it freely.
	for i, child := range node.Content {
		if child.Kind == yaml.AliasNode {
			anchorSize, complete := anchorSizes[child.Alias]
			if !complete {
				return 0, errorAt(child, "an alias refers to the value that holds it: remove it")
			}
			node.Content[i] = child.Alias
			size += anchorSize
		} else {
			childSize, err := resolveAliases(child, anchorSizes)
			if err != nil {
				return 0, err
			}
			size += childSize
		}
		if size > maxValues {
			return 0, errorAt(child, fmt.Sprintf("the file has more than %d values once its aliases are expanded: use fewer", maxValues))
		}
	}
	if node.Anchor != "" {
		anchorSizes[node] = size
	}
	return size, nil
}
