package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// This file finds patterns that are valid RE2, and match more than their writer meant.

// Slip is a likely mistake in a pattern that takes projects out of the audit, or gives them a policy. The zero value is none.
type Slip struct {
	// Meant is set for a pattern that looks like a wildcard. It matches what the wildcard would.
	Meant       *regexp.Regexp
	hasStrayBar bool
}

// Explains says whether the pattern, which matches name, may do so only by the mistake.
func (s Slip) Explains(name string) bool {
	return s.hasStrayBar || (s.Meant != nil && !s.Meant.MatchString(name))
}

func findSlip(pattern *regexp.Regexp) Slip {
	if hasStrayBar(pattern) {
		return Slip{hasStrayBar: true}
	}
	return Slip{Meant: asWildcards(pattern.String())}
}

var (
	// literalPart is where a bar or a parenthesis stands for itself.
	literalPart      = regexp.MustCompile(`\\Q.*?(\\E|$)|\\.|\[\^?]?(\[:\w+:]|\\.|[^]])*]`)
	emptyAlternative = regexp.MustCompile(`(^|\||\((\?[^:>)]*[:>)])?)[$^]*\||\|[$^]*(\)|$)`)
)

// strangersName has the usual separators, and otherwise only a character that nobody writes in a pattern.
const strangersName = "\ue000-\ue000_\ue000.\ue000 \ue000"

// hasStrayBar passes over an empty alternative that only makes a part optional, as in ^shop(-test|)$ or (^|-)test.
func hasStrayBar(pattern *regexp.Regexp) bool {
	structure := literalPart.ReplaceAllString(pattern.String(), "x")
	return emptyAlternative.MatchString(structure) && pattern.MatchString(strangersName)
}

var (
	// onlyInRE2 shows that the writer knew this to be no wildcard.
	onlyInRE2 = regexp.MustCompile(`[\\()\[\]{}+]`)
	// wildcardMark leaves out a single ? after a letter, since that is the usual way to write tests?.
	wildcardMark = regexp.MustCompile(`[^.]\*|[-_?]\?$|\?\?`)
)

// asWildcards returns the pattern with each alternative that looks like a wildcard rewritten, or nil if none does.
func asWildcards(pattern string) *regexp.Regexp {
	alternatives := strings.Split(pattern, "|")
	if onlyInRE2.MatchString(pattern) || !slices.ContainsFunc(alternatives, looksLikeWildcard) {
		return nil
	}
	for i, alternative := range alternatives {
		if looksLikeWildcard(alternative) {
			alternatives[i] = wildcardAsRE2(alternative)
		}
	}
	meant, _ := regexp.Compile(strings.Join(alternatives, "|")) // It is nil if the rewritten one is too large.
	return meant
}

func looksLikeWildcard(alternative string) bool {
	isAnchoredAtBothEnds := strings.HasPrefix(alternative, "^") && strings.HasSuffix(alternative, "$")
	usesRE2 := isAnchoredAtBothEnds || strings.Contains(alternative, ".*")
	return !usesRE2 && wildcardMark.MatchString(alternative)
}

var wildcardSigns = strings.NewReplacer(`\*`, ".*", `\?`, ".")

// wildcardAsRE2 turns test-* into ^test-, since a wildcard matches a whole name.
func wildcardAsRE2(wildcard string) string {
	quoted := regexp.QuoteMeta(strings.Trim(wildcard, "^$"))
	whole := "^" + wildcardSigns.Replace(quoted) + "$"
	return strings.TrimSuffix(whole, ".*$")
}

// strayBarWarnings need no project, unlike those about wildcards.
func (c *Config) strayBarWarnings() (all []Warning) {
	warn := func(line int, pattern *regexp.Regexp, effect string) {
		all = append(all, BroadPattern.Warning(fmt.Sprintf("line %d: %.60q has an empty alternative, so it %s nearly every project: remove the stray |", line, pattern, effect)))
	}
	if c.Discovery != nil {
		for _, filter := range c.Discovery.Exclude {
			if filter.Slip.hasStrayBar {
				warn(filter.Line, filter.Regexp, "excludes")
			}
		}
	}
	for _, rule := range c.Rules {
		if rule.Slip.hasStrayBar {
			warn(rule.Line, rule.Name, "gives its policy to")
		}
	}
	return all
}
