package config

import (
	"regexp"
	"strings"
)

// This file says what a pattern would match if its writer took it for a shell's wildcard.

// asWildcards returns the pattern with each alternative that looks like a wildcard rewritten, or nil if none does.
func asWildcards(pattern string) *regexp.Regexp {
	flags := leadingFlags.FindString(pattern)
	alternatives := alternativesOf(strings.TrimPrefix(pattern, flags))
	for i, alternative := range alternatives {
		alternatives[i] = asMeant(alternative)
	}
	rewritten := flags + strings.Join(alternatives, "|")
	if rewritten == pattern {
		return nil
	}
	meant, _ := regexp.Compile(rewritten) // It is nil if the rewritten one is too large.
	return meant
}

// alternativesOf splits a pattern at the bars that are in no group.
func alternativesOf(pattern string) (all []string) {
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
	return append(all, pattern[start:])
}

var (
	leadingFlags = regexp.MustCompile(`^\(\?[a-zA-Z]+\)`)
	// onlyInRE2 is a sign that the writer knew RE2, or anchors at both ends.
	onlyInRE2 = regexp.MustCompile(`[\\()\[\]{}+]|\.\*|^\^.*\$$`)
	// wildcardMark leaves out a single ? after a letter, since that is the usual way to write tests?.
	wildcardMark = regexp.MustCompile(`\*|[-_]\?$|\?\?`)
	// idleFinalStar follows a plain character. As RE2 it only cancels that, since a pattern may end anywhere in a name.
	idleFinalStar = regexp.MustCompile(`[^.)]\*$`)
	wildcardSigns = strings.NewReplacer(`\*`, ".*", `\?`, ".")
)

// asMeant turns test-* into ^test-, since a wildcard matches a whole name. It returns RE2 that is meant as such unchanged.
func asMeant(alternative string) string {
	isRE2 := onlyInRE2.MatchString(alternative)
	switch {
	case isRE2 && idleFinalStar.MatchString(structureOf(alternative)):
		return fromTheStart(strings.TrimSuffix(alternative, "*"))
	case !isRE2 && wildcardMark.MatchString(alternative):
		quoted := regexp.QuoteMeta(strings.Trim(alternative, "^$"))
		return fromTheStart(strings.TrimSuffix(wildcardSigns.Replace(quoted)+"$", ".*$"))
	default:
		return alternative
	}
}

// fromTheStart anchors a pattern, unless it starts with a separator, as no name does.
func fromTheStart(pattern string) string {
	if strings.IndexAny(pattern, "^-_") == 0 {
		return pattern
	}
	return "^" + pattern
}
