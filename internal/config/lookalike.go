package config

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"codearts_repo_exporter/internal/textfile"
)

// This file names the slips that are hard to see in an editor. Each is legal in some places, so it is blamed only
// on the lines of an error, and only if that error goes once it is corrected.

type lookAlike struct {
	pattern    *regexp.Regexp
	correction *strings.Replacer // of what the pattern matches
	message    string
}

var lookAlikes = []lookAlike{
	{
		pattern: regexp.MustCompile(`^ *-?\t[ \t]*`), correction: strings.NewReplacer("\t", "  "),
		message: "a tab is used for indentation: YAML needs spaces",
	},
	{
		pattern: regexp.MustCompile(`^ *(?:-|[\w -]+:)?[\x{a0}\x{3000}][ \x{a0}\x{3000}]*`), correction: strings.NewReplacer("\u00a0", " ", "\u3000", "  "),
		message: "a no-break or full-width space is used: YAML needs a plain one",
	},
	{
		pattern: regexp.MustCompile(`^[\w -]+：`), correction: strings.NewReplacer("：", ": "),
		message: "a full-width colon is used: YAML needs a plain one, and a space after it",
	},
	{
		pattern: regexp.MustCompile(`(?:^ *(?:- +)?|[{,] *)\pL[\pL\d_ -]*:[^\s/]`), correction: strings.NewReplacer(":", ": "),
		message: "the space after a colon is missing: write key: value",
	},
}

// maxSuspects bounds the work, since each one has the file parsed again.
const maxSuspects = 4

// blameLookAlike returns the refusal of text, with its cause if that is one of the lookAlikes.
func blameLookAlike(text string, refusal error) error {
	at, hasLine := errors.AsType[lineError](refusal)
	if !hasLine {
		return refusal
	}
	text = textfile.UnixLines(text)
	for _, s := range suspectsOf(at, text) {
		if !s.explains(at, text) {
			continue
		}
		cause := lineError{line: s.line, message: s.message}
		if at.isOfSyntax {
			return cause
		}
		return fmt.Errorf("%w. Perhaps the cause is on %w", refusal, cause)
	}
	return refusal
}

// suspect is a lookAlike on one line.
type suspect struct {
	lookAlike
	line int
}

// suspectsOf returns those on the lines of an error, the nearest to its end first.
func suspectsOf(at lineError, text string) (nearest []suspect) {
	line := at.line
	if at.isOfSyntax { // A key with no proper colon runs on into the next line, and a false indent upsets the rest of its block.
		line = max(1, min(cmp.Or(at.blockStart, at.line), contentBefore(text, at.line)))
	}
	for written := range strings.Lines(text[len(firstLines(text, line-1)):len(firstLines(text, at.line))]) {
		for _, slip := range slices.Backward(lookAlikes) {
			if hasContent(written) && slip.pattern.MatchString(written) {
				nearest = slices.Insert(nearest, 0, suspect{slip, line})
			}
		}
		nearest = nearest[:min(len(nearest), maxSuspects)]
		line++
	}
	return nearest
}

func (s suspect) explains(refusal lineError, text string) bool {
	start, end := len(firstLines(text, s.line-1)), len(firstLines(text, s.line))
	corrected := s.pattern.ReplaceAllStringFunc(text[start:end], s.correction.Replace)
	_, err := parseFile(text[:start] + corrected + text[end:])
	next, _ := errors.AsType[lineError](err)
	breaksWhatWasLegal := next.isOfSyntax && next.line < refusal.line
	return next != refusal && !breaksWhatWasLegal
}
