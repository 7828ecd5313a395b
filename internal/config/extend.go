package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Addition is one more entry under a top-level key. Comments have no line end in them, and no #.
type Addition struct {
	Above  []string // comment lines
	Key    string   // empty for an item of a list
	Value  string   // in flow style
	Fields []string // in place of Value: the "key: value" pairs of a mapping
	Beside string   // a comment
}

// Item is the line that an addition with no Key and nothing Above gets in a new list.
func (a Addition) Item() string {
	return inBlock([]Addition{a}, "  ")[0]
}

var (
	emptyValue     = regexp.MustCompile(`^(?P<key>[^:#]*):\s+(\[\s*]|\{\s*}|~|null|Null|NULL)(?P<comment>\s+#.*|\s*)$`)
	documentMarker = regexp.MustCompile(`^(---|\.\.\.)(\s|$)`)
)

// Extend adds entries under a top-level key of a valid file.
func Extend(text, section string, additions []Addition) (string, error) {
	failure := fmt.Errorf("cannot add to %s as the config has it: write it as a key of its own, with no anchor or alias and each entry on a new line", section)
	return edit(text, section, len(additions), failure, func(text string, root *yaml.Node) string {
		lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
		lines = insert(lines, root, section, additions)
		return strings.TrimPrefix(strings.Join(lines, "\n"), "\n") + "\n" // An empty file counts as one empty line.
	})
}

func insert(lines []string, root *yaml.Node, section string, additions []Addition) []string {
	if root == nil {
		return slices.Concat(lines, []string{section + ":"}, inBlock(additions, "  "))
	}
	for at := 0; at < len(root.Content); at += 2 { // Keys and values take turns.
		if strings.EqualFold(root.Content[at].Value, section) {
			return addToSection(lines, root, at, additions)
		}
	}
	return addSection(lines, root, section, additions)
}

func isFlow(node *yaml.Node) bool {
	return node.Style&yaml.FlowStyle != 0
}

// addSection adds a top-level key: at the end of a file in block style, and at the start of one in braces.
func addSection(lines []string, root *yaml.Node, section string, additions []Addition) []string {
	if isFlow(root) {
		opening, closing := "{", "}"
		if additions[0].Key == "" {
			opening, closing = "[", "]"
		}
		added := slices.Concat([]string{"  " + section + ": " + opening}, inFlow(additions, "    "), []string{"  " + closing + ","})
		return afterBracket(lines, root, added)
	}
	margin := indentOf(lines[root.Line-1])
	added := slices.Concat([]string{"", margin + section + ":"}, inBlock(additions, margin+"  "))
	lastKey := len(root.Content) - 2
	end := endOf(lines, root, lastKey, isBlank)
	return slices.Insert(lines, end, added...)
}

// addToSection adds to the value of the root's key at position at.
func addToSection(lines []string, root *yaml.Node, at int, additions []Addition) []string {
	key, value := root.Content[at], root.Content[at+1]
	indent := indentOf(lines[root.Line-1]) + "  "
	keyLine := &lines[key.Line-1]
	isWrittenAsEmpty := !isFlow(root) && len(value.Content) == 0 && emptyValue.MatchString(*keyLine)
	if isWrittenAsEmpty {
		*keyLine = emptyValue.ReplaceAllString(*keyLine, "${key}:${comment}")
	} else if isFlow(root) || isFlow(value) {
		return afterBracket(lines, value, inFlow(additions, indent))
	}
	// An unindented comment at the end is about the next key.
	isAfterSection := func(line string) bool {
		isIndented := len(indentOf(line)) >= key.Column
		return isBlank(line) || (!hasContent(line) && !isIndented)
	}
	end := endOf(lines, root, at, isAfterSection)
	if first := slices.IndexFunc(lines[key.Line:end], hasContent); first >= 0 {
		indent = indentOf(lines[key.Line+first])
	}
	return slices.Insert(lines, end, inBlock(additions, indent)...)
}

func isBlank(line string) bool {
	return strings.TrimSpace(line) == ""
}

func indentOf(line string) string {
	return line[:len(line)-len(strings.TrimLeft(line, " "))]
}

func hasContent(line string) bool {
	line = strings.TrimSpace(line)
	return line != "" && !strings.HasPrefix(line, "#")
}

// endOf returns the position after the lines of the root's key at position at, less those at their end that trail.
func endOf(lines []string, root *yaml.Node, at int, trails func(line string) bool) int {
	key := root.Content[at]
	end := len(lines)
	if nextKey := at + 2; nextKey < len(root.Content) {
		end = root.Content[nextKey].Line - 1
	} else if marker := slices.IndexFunc(lines[key.Line:], documentMarker.MatchString); marker >= 0 {
		end = key.Line + marker
	}
	for end > key.Line && trails(lines[end-1]) {
		end--
	}
	return end
}

// afterBracket puts added at the start of a collection in flow style, and breaks its line there.
func afterBracket(lines []string, collection *yaml.Node, added []string) []string {
	at := collection.Line - 1
	line := lines[at]
	column := 0
	for i, r := range line {
		column++
		isBracket := r == '[' || r == '{'
		if isBracket && column >= collection.Column {
			before, after := line[:i+1], line[i+1:]
			broken := slices.Concat([]string{before}, added, []string{indentOf(line) + "  " + after})
			return slices.Replace(lines, at, at+1, broken...)
		}
	}
	return lines
}

func inBlock(additions []Addition, indent string) (lines []string) {
	for _, a := range additions {
		if a.Key == "" {
			lines = append(lines, a.commented(indent, "- "+a.Value)...)
			continue
		}
		lines = append(lines, a.commented(indent, a.Key+":")...)
		for _, field := range a.Fields {
			lines = append(lines, indent+"  "+field)
		}
	}
	return lines
}

func inFlow(additions []Addition, indent string) (lines []string) {
	for _, a := range additions {
		if a.Key != "" {
			a.Value = a.Key + ": {" + strings.Join(a.Fields, ", ") + "}"
		}
		lines = append(lines, a.commented(indent, a.Value+",")...)
	}
	return lines
}

func (a Addition) commented(indent, line string) (lines []string) {
	for _, comment := range a.Above {
		lines = append(lines, indent+"# "+comment)
	}
	if a.Beside != "" {
		line += " # " + a.Beside
	}
	return append(lines, indent+line)
}
