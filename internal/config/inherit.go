package config

import (
	"fmt"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/printable"
)

// This file shows the roles that a policy loses where it merges in another. That may be meant, so it is no warning.

// inheritanceNotes has a line for each policy that loses any.
func (p *policies) inheritanceNotes() (notes []string) {
	const mostNames = 30
	for _, defined := range p.all {
		if lost := rolesNotInherited(withKeysLifted(defined.value), p.byName[defined.name]); lost != nil {
			notes = append(notes, fmt.Sprintf("line %d: the policy %s does not inherit %s, since YAML's << takes roles as a whole or not at all: "+
				"name under its roles any that should apply", defined.key.Line, quote(defined.name), printable.FirstFew(lost, mostNames)))
		}
	}
	return notes
}

// rolesNotInherited returns, in quotes, the roles that the policy does not name in any spelling, though what it merges in does.
func rolesNotInherited(node *yaml.Node, parsed *policy.Policy) (lost []string) {
	isNamed := map[string]bool{}
	for _, rule := range parsed.Roles {
		isNamed[policy.CanonicalKey(rule.Key)] = true
	}
	for _, base := range mergedInto(node) {
		// A mistake in what the policy overrides has no effect, and does not stop the start.
		values, _ := fields(base, "", policyKeys...)
		roles, _ := entries(values["roles"], "")
		for _, role := range roles {
			if key := policy.CanonicalKey(role.name); !isNamed[key] {
				isNamed[key] = true
				lost = append(lost, quote(role.name))
			}
		}
	}
	return lost
}
