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
	emptyValue     = regexp.MustCompile(`^([^:#]*):\s+(\[\s*]|\{\s*}|~|null|Null|NULL)(\s+#.*|\s*)$`)
	documentMarker = regexp.MustCompile(`^(---|\.\.\.)(\s|$)`)
)

// Extend adds entries under a top-level key of a valid file.
func Extend(text, section string, additions []Addition) (string, error) {
	failure := fmt.Errorf("cannot add to %s as the config has it: write it as a key of its own, with no anchor or alias and each entry on a new line", section)
	return edit(text, section, len(additions), failure, func(text string, root *yaml.Node) string {
		lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
		return strings.TrimPrefix(strings.Join(insert(lines, root, section, additions), "\n"), "\n") + "\n"
	})
}

func insert(lines []string, root *yaml.Node, section string, additions []Addition) []string {
	if root == nil {
		return slices.Concat(lines, []string{section + ":"}, inBlock(additions, "  "))
	}
	at := 0
	for at < len(root.Content) && !strings.EqualFold(root.Content[at].Value, section) {
		at += 2
	}
	isFlow, margin := root.Style&yaml.FlowStyle != 0, indentOf(lines[root.Line-1])
	switch {
	case at == len(root.Content) && isFlow:
		opening, closing := "{", "}"
		if additions[0].Key == "" {
			opening, closing = "[", "]"
		}
		return afterBracket(lines, root, slices.Concat([]string{"  " + section + ": " + opening}, inFlow(additions, "    "), []string{"  " + closing + ","}))
	case at == len(root.Content):
		return slices.Insert(lines, endOf(lines, root, at-2, true), slices.Concat([]string{"", margin + section + ":"}, inBlock(additions, margin+"  "))...)
	}
	key, value := root.Content[at], root.Content[at+1]
	if keyLine := &lines[key.Line-1]; !isFlow && len(value.Content) == 0 && emptyValue.MatchString(*keyLine) {
		*keyLine = emptyValue.ReplaceAllString(*keyLine, "$1:$3")
	} else if isFlow || value.Style&yaml.FlowStyle != 0 {
		return afterBracket(lines, value, inFlow(additions, margin+"  "))
	}
	end, indent := endOf(lines, root, at, false), margin+"  "
	if first := slices.IndexFunc(lines[key.Line:end], hasContent); first >= 0 {
		indent = indentOf(lines[key.Line+first])
	}
	return slices.Insert(lines, end, inBlock(additions, indent)...)
}

func indentOf(line string) string {
	return line[:len(line)-len(strings.TrimLeft(line, " "))]
}

func hasContent(line string) bool {
	line = strings.TrimSpace(line)
	return line != "" && !strings.HasPrefix(line, "#")
}

// endOf returns the position after the lines of the root's key at position at. The comments that follow it unindented
// belong to the next key, unless withComments is set.
func endOf(lines []string, root *yaml.Node, at int, withComments bool) int {
	key, end := root.Content[at], len(lines)
	if at+2 < len(root.Content) {
		end = root.Content[at+2].Line - 1
	} else if marker := slices.IndexFunc(lines[key.Line:], documentMarker.MatchString); marker >= 0 {
		end = key.Line + marker
	}
	for end > key.Line && (strings.TrimSpace(lines[end-1]) == "" || !withComments && !hasContent(lines[end-1]) && len(indentOf(lines[end-1])) < key.Column) {
		end--
	}
	return end
}

// afterBracket puts added at the start of a collection in flow style.
func afterBracket(lines []string, collection *yaml.Node, added []string) []string {
	line, column := lines[collection.Line-1], 0
	for i, r := range line {
		if column++; column >= collection.Column && (r == '[' || r == '{') {
			return slices.Replace(lines, collection.Line-1, collection.Line, slices.Concat([]string{line[:i+1]}, added, []string{indentOf(line) + "  " + line[i+1:]})...)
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
