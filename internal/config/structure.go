package config

import (
	"regexp"
	"strings"
)

// This file takes the text of a pattern apart. Package regexp/syntax would tidy away the very slips that are looked for.

var (
	leadingFlags = regexp.MustCompile(`^\(\?[a-zA-Z]+\)`)
	// literalPart is an escape or a class, in which a sign does not have its usual meaning.
	literalPart = regexp.MustCompile(`\\Q.*?(\\E|$)|\\[pPx]\{.*?}|\\[pP].|\\x..|\\.|\[\^?]?(\[:\w+:]|\\.|[^]])*]`)
)

// structureOf keeps each byte of a pattern in its place, and makes a dot of those that are escaped or in a class.
func structureOf(pattern string) string {
	return literalPart.ReplaceAllStringFunc(pattern, func(part string) string { return strings.Repeat(".", len(part)) })
}

// alternativesOf splits a pattern at the bars that are in no group, after the flags that it starts with.
func alternativesOf(pattern string) (flags string, all []string) {
	flags = leadingFlags.FindString(pattern)
	pattern = strings.TrimPrefix(pattern, flags)
	var depth, start int
	for i, sign := range structureOf(pattern) {
		switch {
		case sign == '(':
			depth++
		case sign == ')':
			depth--
		case sign == '|' && depth == 0:
			all = append(all, pattern[start:i])
			start = i + 1
		}
	}
	return flags, append(all, pattern[start:])
}
