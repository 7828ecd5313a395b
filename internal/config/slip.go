package config

import "regexp"

// This file is about patterns that are valid RE2, and match more than their writer meant.

// Slip is a likely mistake in a pattern that takes projects out of the audit, or gives them a policy. The zero value is none.
type Slip struct {
	// Meant is set for a pattern that looks like a wildcard. It matches what the wildcard would.
	Meant *regexp.Regexp
	// PlainRE2 is set with Meant. It matches what the pattern does, and does not look like a wildcard.
	PlainRE2 string

	stray *straySign // set for a pattern that needs no character of a name
}

// Explains says whether the pattern, which matches name, may do so only by the mistake.
func (s Slip) Explains(name string) bool {
	return s.stray != nil || (s.Meant != nil && !s.Meant.MatchString(name))
}

func findSlip(pattern *regexp.Regexp) Slip {
	if sign := findStraySign(pattern.String()); sign != nil {
		return Slip{stray: sign}
	}
	return wildcardSlip(pattern.String())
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
