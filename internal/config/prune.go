package config

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

var (
	errCannotPrune = errors.New("cannot remove exceptions without changing something else: write out any anchor that they hold, or remove those that check names by hand")

	// flowToken keeps apart the braces that count from those in a string or a comment.
	flowToken = regexp.MustCompile(`^(?::\s*(?:"(?:[^"\\]|\\(?s:.))*"|'(?:[^']|'')*')|\s#.*|(?s:.))`)
	// entryLead and entryTail are what may stand around an entry that has its lines to itself.
	entryLead = regexp.MustCompile(`\n *(-(\s+#.*)*\s+)?$`)
	entryTail = regexp.MustCompile(`^([ \t]*,)?([ \t]*(#.*)?(\n|$))?`)
)

// RemoveExceptions deletes exceptions of the config from its text. A comment that has a line to itself stays.
func (c *Config) RemoveExceptions(isUnwanted func(Exception) bool) (string, error) {
	var unwanted []int
	for i, e := range c.Exceptions {
		if isUnwanted(e) {
			unwanted = append(unwanted, i)
		}
	}
	return edit(c.Text, "exceptions", -len(unwanted), errCannotPrune, func(text string, root *yaml.Node) string {
		lineStarts := []int{0}
		for line := range strings.Lines(text) {
			lineStarts = append(lineStarts, lineStarts[len(lineStarts)-1]+len(line))
		}
		sections, _ := entries(root, "")
		list := sections[slices.IndexFunc(sections, func(e entry) bool { return strings.EqualFold(e.name, "exceptions") })].value.Content
		var kept strings.Builder
		done := 0
		for _, i := range unwanted {
			start, end := span(text, done, lineStarts[list[i].Line-1], list[i])
			start = max(start, done)
			kept.WriteString(text[done:start])
			if comments := commentLines(text[start:end], list[i]); comments != "" {
				if !strings.HasSuffix(kept.String(), "\n") {
					kept.WriteString("\n")
				}
				kept.WriteString(comments)
			}
			done = end
		}
		return kept.String() + text[done:]
	})
}

// commentLines returns the comments in the text of an item that have a line to themselves, or share it with the dash alone.
func commentLines(text string, item *yaml.Node) (comments string) {
	for line := range strings.Lines(text) {
		before, comment, hasComment := strings.Cut(strings.TrimSuffix(line, "\n"), "#")
		startsLine := hasComment && strings.Trim(before, " \t-") == ""
		// A value that takes several lines can have one that looks like a comment.
		isValue := slices.ContainsFunc(item.Content, func(value *yaml.Node) bool { return strings.Contains(value.Value, strings.TrimSpace(line)) })
		if startsLine && !isValue {
			comments += strings.ReplaceAll(before, "-", " ") + "#" + comment + "\n"
		}
	}
	return comments
}

// span returns where a mapping in a list starts and ends, which is not before done. That is whole lines, unless it shares them.
func span(text string, done, lineStart int, item *yaml.Node) (start, end int) {
	start = lineStart
	for range item.Column - 1 {
		_, size := utf8.DecodeRuneInString(text[start:])
		start += size
	}
	if item.Style&yaml.FlowStyle != 0 {
		end = start + flowLength(text[start:])
	} else {
		end = start + blockLength(text[start:], item.Content[0].Column-1)
	}
	tail := entryTail.FindStringSubmatch(text[end:])
	from := min(max(done-1, 0), start)
	if lead := entryLead.FindStringIndex(text[from:start]); lead != nil && (tail[2] != "" || end+len(tail[0]) == len(text)) {
		return from + lead[0] + 1, end + len(tail[0])
	}
	return start, end + len(tail[1])
}

// flowLength is how far text goes to the brace that closes its first.
func flowLength(text string) (length int) {
	for depth := 0; length < len(text); {
		token := flowToken.FindString(text[length:])
		length += len(token)
		if token == "{" {
			depth++
		} else if token == "}" {
			if depth--; depth == 0 {
				break
			}
		}
	}
	return length
}

// blockLength is how far text goes to the end of its last line that has content, and at least this indent.
func blockLength(text string, indent int) (length int) {
	at := 0
	for line := range strings.Lines(text) {
		if isInside := at == 0 || len(indentOf(line)) >= indent; !isInside && hasContent(line) {
			break
		} else if hasContent(line) || len(indentOf(line)) > indent && strings.TrimSpace(line) != "" {
			length = at + len(strings.TrimSuffix(line, "\n"))
		}
		at += len(line)
	}
	return length
}
