package config

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// This file finds an item of a list in the text. The parser says where a node starts, but not where it ends.

// span is the bytes text[start:end].
type span struct{ start, end int }

// lineStartsOf returns the offset of each line.
func lineStartsOf(text string) []int {
	starts := []int{0}
	offset := 0
	for line := range strings.Lines(text) {
		offset += len(line)
		starts = append(starts, offset)
	}
	return starts
}

// spanOf returns the span of a mapping alone.
func spanOf(mapping *yaml.Node, text string, lineStarts []int) span {
	start := lineStarts[mapping.Line-1]
	for range mapping.Column - 1 { // The parser counts characters, not bytes.
		_, size := utf8.DecodeRuneInString(text[start:])
		start += size
	}
	if isFlow(mapping) {
		return span{start: start, end: start + flowLength(text[start:])}
	}
	indent := mapping.Content[0].Column - 1
	return span{start: start, end: start + blockLength(text[start:], indent)}
}

const (
	doubleQuoted = `"(?:[^"\\]|\\(?s:.))*"`
	singleQuoted = `'(?:[^']|'')*'`
	quotedValue  = `:\s*(?:` + doubleQuoted + `|` + singleQuoted + `)`
	lineComment  = `\s#.*`
	anyCharacter = `(?s:.)`
)

// flowToken takes a quoted value or a comment whole, so that a brace in one does not count.
var flowToken = regexp.MustCompile(`^(?:` + quotedValue + `|` + lineComment + `|` + anyCharacter + `)`)

// flowLength is how far text goes to the brace that closes its first.
func flowLength(text string) (length int) {
	depth := 0
	for length < len(text) {
		token := flowToken.FindString(text[length:])
		length += len(token)
		switch token {
		case "{":
			depth++
		case "}":
			depth--
			if depth == 0 {
				return length
			}
		}
	}
	return length
}

// blockLength is how far text goes to the end of the mapping that it starts with, whose keys have this indent.
func blockLength(text string, indent int) (length int) {
	lineStart := 0
	for line := range strings.Lines(text) {
		ownIndent := len(indentOf(line))
		isFirst := lineStart == 0 // It has lost its indent.
		if !isFirst && hasContent(line) && ownIndent < indent {
			break
		}
		// What looks like a comment, and is indented further than the keys, may be a line of a value.
		mayBeValue := ownIndent > indent && !isBlank(line)
		if hasContent(line) || mayBeValue {
			length = lineStart + len(strings.TrimSuffix(line, "\n"))
		}
		lineStart += len(line)
	}
	return length
}

var (
	// lineBefore is a line end, and what may stand between it and an item: an indent, and a dash with its comments.
	lineBefore = regexp.MustCompile(`\n *(-(\s+#.*)*\s+)?$`)
	commaAfter = regexp.MustCompile(`^[ \t]*,`)
	// restOfLine has at most a comment.
	restOfLine = regexp.MustCompile(`^[ \t]*(#.*)?(\n|$)`)
)

// withSurroundings adds what goes with an item: its comma and, if it has its lines to itself, the whole of those.
// It reaches no further back than done, which is not after its start.
func (s span) withSurroundings(text string, done int) span {
	s.end += len(commaAfter.FindString(text[s.end:]))
	lookFrom := max(done-1, 0) // The line end before the item may be the last byte that is done.
	before := lineBefore.FindString(text[lookFrom:s.start])
	startsLine := before != ""
	endsLine := restOfLine.MatchString(text[s.end:])
	if startsLine && endsLine {
		s.start -= len(strings.TrimPrefix(before, "\n"))
		s.end += len(restOfLine.FindString(text[s.end:]))
	}
	return s
}
