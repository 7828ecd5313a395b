package config

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// This file is about a policy's own key that is indented one step too far, and so stands under roles.
// Taken for a role, it would check nothing.

// withKeysLifted returns a copy of a policy with such keys in their place, also in what it merges in.
// It leaves every mistake as it is, for the parser to report.
func withKeysLifted(policy *yaml.Node) *yaml.Node {
	lifted := *policy
	lifted.Content = nil
	if policy.Kind == yaml.SequenceNode { // << takes a list of policies too.
		for _, base := range policy.Content {
			lifted.Content = append(lifted.Content, withKeysLifted(base))
		}
		return &lifted
	}
	for pair := range slices.Chunk(policy.Content, 2) {
		key, value := pair[0], pair[1]
		var strays []*yaml.Node
		switch {
		case key.Tag == mergeTag:
			value = withKeysLifted(value)
		case strings.EqualFold(key.Value, "roles"):
			value, strays = splitRoles(value)
		}
		lifted.Content = append(lifted.Content, key, value)
		lifted.Content = append(lifted.Content, strays...)
	}
	return &lifted
}

// splitRoles returns a mapping of the true roles, and the keys and values that belong to the policy.
func splitRoles(mapping *yaml.Node) (_ *yaml.Node, strays []*yaml.Node) {
	all, err := entries(mapping, "")
	if err != nil {
		return mapping, nil
	}
	roles := *mapping
	roles.Content = nil
	for _, role := range all {
		name := strings.ToLower(role.name)
		if slices.Contains(policyKeys, name) && name != "roles" {
			strays = append(strays, role.key, role.value)
		} else {
			roles.Content = append(roles.Content, role.key, role.value)
		}
	}
	return &roles, strays
}
