package config

import (
	"fmt"
	"regexp"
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

// strangersName has the usual separators, and no word that anybody writes in a pattern.
const strangersName = "qzqz-qzqz_qzqz.qzqz qzqz"

// structureOf keeps each byte of a pattern in its place, and makes a dot of those that are escaped or in a class.
func structureOf(pattern string) string {
	return literalPart.ReplaceAllStringFunc(pattern, func(part string) string { return strings.Repeat(".", len(part)) })
}

// hasStrayBar passes over an empty alternative that only makes a part optional, as in ^shop(-test|)$ or (^|-)test.
func hasStrayBar(pattern *regexp.Regexp) bool {
	return emptyAlternative.MatchString(structureOf(pattern.String())) && pattern.MatchString(strangersName)
}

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

// HasPolicyBySlip takes a project that a rule has given its policy. It says whether that would be another if no rule had a Slip.
func (c *Config) HasPolicyBySlip(project Project) bool {
	meant := Project{Name: project.Name, Policy: c.DefaultPolicy}
	for _, rule := range c.Rules {
		if !rule.Slip.Explains(project.Name) {
			rule.Apply(&meant)
		}
	}
	return meant.Policy != project.Policy || meant.Exempt() != project.Exempt()
}
