package config

import (
	"errors"
	"fmt"
	"regexp"

	"codearts_repo_exporter/internal/textfile"
)

// This file names the slips that are hard to see in an editor. Each is legal in some places, so it is blamed only
// on the line of an error, and only if that error goes once it is corrected.

type lookAlike struct {
	pattern    *regexp.Regexp
	correction string
	message    string
}

var lookAlikes = []lookAlike{
	{
		pattern: regexp.MustCompile(`^( *-?)\t[ \t]*`), correction: "$1  ",
		message: "a tab is used for indentation: YAML needs spaces",
	},
	{
		pattern: regexp.MustCompile(`^( *(?:-|[\w -]+:)?)[\x{a0}\x{3000}]+`), correction: "$1 ",
		message: "a no-break or full-width space is used: YAML needs a plain one",
	},
	{
		pattern: regexp.MustCompile(`^([\w -]+)：`), correction: "$1: ",
		message: "a full-width colon is used: YAML needs a plain one, and a space after it",
	},
	{
		pattern: regexp.MustCompile(`((?:^ *(?:- +)?|[{,] *)\pL[\pL\d_ -]*):([^\s/])`), correction: "$1: $2",
		message: "the space after a colon is missing: write key: value",
	},
}

// blameLookAlike returns the refusal of text, with its cause if that is one of the lookAlikes.
func blameLookAlike(text string, refusal error) error {
	at, hasLine := errors.AsType[lineError](refusal)
	if !hasLine {
		return refusal
	}
	text = textfile.UnixLines(text)
	suspects := []int{at.line}
	if at.isOfSyntax { // A key with no proper colon runs on into the next line.
		suspects = append(suspects, contentBefore(text, at.line))
	}
	for _, line := range suspects {
		for _, slip := range lookAlikes {
			if !slip.explains(refusal, text, line) {
				continue
			}
			cause := lineError{line: line, message: slip.message}
			if at.isOfSyntax {
				return cause
			}
			return fmt.Errorf("%w. Perhaps the cause is on %w", refusal, cause)
		}
	}
	return refusal
}

func (l lookAlike) explains(refusal error, text string, line int) bool {
	start, end := len(firstLines(text, line-1)), len(firstLines(text, line))
	written := text[start:end]
	if !l.pattern.MatchString(written) {
		return false
	}
	_, err := parseFile(text[:start] + l.pattern.ReplaceAllString(written, l.correction) + text[end:])
	return err == nil || err.Error() != refusal.Error()
}
