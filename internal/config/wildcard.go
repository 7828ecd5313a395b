package config

import (
	"regexp"
	"strings"
)

// This file has the two readings of a pattern that looks like a shell's wildcard.

// wildcardSlip returns none unless an alternative of the pattern looks like a wildcard.
func wildcardSlip(pattern string) Slip {
	flags, alternatives := alternativesOf(pattern)
	var wildcards, plainRE2s []string
	for _, alternative := range alternatives {
		wildcard, plainRE2 := readingsOf(alternative)
		wildcards = append(wildcards, wildcard)
		plainRE2s = append(plainRE2s, plainRE2)
	}
	rewritten := flags + strings.Join(wildcards, "|")
	if rewritten == pattern {
		return Slip{}
	}
	meant, _ := regexp.Compile(rewritten) // It is nil if the rewritten one is too large.
	return Slip{Meant: meant, PlainRE2: flags + strings.Join(plainRE2s, "|")}
}

var (
	// onlyInRE2 is a sign that the writer knew RE2, or anchors at both ends.
	onlyInRE2 = regexp.MustCompile(`[\\()\[\]{}+]|\.\*|^\^.*\$$`)
	// wildcardMark leaves out a single ?, since that is the usual way to write tests? and sandbox-?.
	wildcardMark = regexp.MustCompile(`\*|\?\?`)
	// idleFinalStar follows a plain character. As RE2 it only cancels that, since a pattern may end anywhere in a name.
	idleFinalStar = regexp.MustCompile(`[^.)]\*$`)
	wildcardSigns = strings.NewReplacer(`\*`, ".*", `\?`, ".")
	// countedRepeats mean the same as the marks, and no wildcard has them.
	countedRepeats = strings.NewReplacer("*", "{0,}", "??", "{0,1}?")
)

// readingsOf turns test-* into ^test-, since a wildcard matches a whole name, and into test-{0,}, which matches what
// it does as RE2. An alternative that does not look like a wildcard is both of its readings.
func readingsOf(alternative string) (wildcard, plainRE2 string) {
	isRE2 := onlyInRE2.MatchString(alternative)
	switch {
	case isRE2 && idleFinalStar.MatchString(structureOf(alternative)):
		starless := strings.TrimSuffix(alternative, "*")
		return fromTheStart(starless), starless + countedRepeats.Replace("*")
	case !isRE2 && wildcardMark.MatchString(alternative):
		quoted := regexp.QuoteMeta(strings.Trim(alternative, "^$"))
		toTheEnd := strings.TrimSuffix(wildcardSigns.Replace(quoted)+"$", ".*$")
		return fromTheStart(toTheEnd), countedRepeats.Replace(alternative)
	default:
		return alternative, alternative
	}
}

// fromTheStart anchors a pattern, unless it starts with a separator, as no name does.
func fromTheStart(pattern string) string {
	if strings.IndexAny(pattern, "^-_") == 0 {
		return pattern
	}
	return "^" + pattern
}
