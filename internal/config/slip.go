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
