package config

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/policy"
)

const (
	defaultPolicy = "default"
	noPolicy      = "none"
	maxRoleRules  = 2000
)

var policyKeys = []string{"sync_enabled", "all_roles", "roles", "other_roles"}

// policies are the file's named policies.
type policies struct {
	all      []entry
	byName   map[string]*policy.Policy
	fallback *policy.Policy // the default; nil if there is none
	named    map[*policy.Policy]bool
}

func parsePolicies(node *yaml.Node) (*policies, error) {
	all, err := entries(node, "policies")
	if err != nil {
		return nil, err
	}
	p := &policies{all: all, byName: map[string]*policy.Policy{}, named: map[*policy.Policy]bool{}}
	for _, named := range all {
		if named.name == noPolicy || named.name == "" {
			return nil, errorAt(named.key, "a policy cannot be called "+quote(named.name)+", which means no policy: rename it")
		}
		if p.byName[named.name], err = parsePolicy(named); err != nil {
			return nil, err
		}
		// An exact default wins over other letter cases, and among those the first does.
		isFirstInAnyCase := p.fallback == nil && strings.EqualFold(named.name, defaultPolicy)
		if named.name == defaultPolicy || isFirstInAnyCase {
			p.fallback = p.byName[named.name]
		}
	}
	return p, nil
}

// lookUp returns the policy that a policy key names. If it names none, that is the default, and chosen is false.
func (p *policies) lookUp(node *yaml.Node) (_ *policy.Policy, chosen bool, _ error) {
	name, err := scalar(node, "policy")
	switch {
	case err != nil:
		return nil, true, err
	case name == "":
		return p.fallback, false, nil
	case p.byName[name] != nil:
		p.named[p.byName[name]] = true
		return p.byName[name], true, nil
	case strings.EqualFold(name, noPolicy):
		return nil, true, nil
	case p.fallback != nil && strings.EqualFold(name, defaultPolicy):
		return p.fallback, true, nil
	default:
		known := append(slices.Sorted(maps.Keys(p.byName)), noPolicy)
		return nil, true, errorAt(node, fmt.Sprintf("unknown policy %s: define it under policies, or use one of %q", quote(name), known))
	}
}

// warnings names the policies that check nothing, or that no lookUp has returned.
func (p *policies) warnings() (all []Warning) {
	for _, defined := range p.all {
		parsed := p.byName[defined.name]
		subject := fmt.Sprintf("line %d: the policy %s ", defined.key.Line, quote(defined.name))
		switch {
		case parsed.ChecksNothing():
			all = append(all, EmptyPolicy.Warning(subject+"checks nothing: indent sync_enabled, all_roles, roles or other_roles under it"))
		case p.isUnused(defined):
			all = append(all, UnusedPolicy.Warning(subject+"applies to no project: call it default, or name it in a project or an assign rule"))
		}
	}
	return all
}

// misspeltDefault returns the name of a policy that nothing uses, and that looks like a slip for default.
func (p *policies) misspeltDefault() string {
	for _, defined := range p.all {
		if p.isUnused(defined) && policy.Nearest(defined.name, []string{defaultPolicy}) != "" {
			return defined.name
		}
	}
	return ""
}

func (p *policies) isUnused(defined entry) bool {
	parsed := p.byName[defined.name]
	return parsed != p.fallback && !p.named[parsed] && !p.isTemplate(defined)
}

// isTemplate says whether another policy merges this one in.
func (p *policies) isTemplate(defined entry) bool {
	return defined.value.Anchor != "" &&
		slices.ContainsFunc(p.all, func(other entry) bool { return other.key != defined.key && includes(other.value, defined.value) })
}

func parsePolicy(named entry) (*policy.Policy, error) {
	values, err := fields(withKeysLifted(named.value), "a policy", policyKeys...)
	if err != nil {
		return nil, err
	}
	parsed := &policy.Policy{Name: named.name}
	for _, field := range []struct {
		key    string
		target *client.Switch
	}{
		{key: "sync_enabled", target: &parsed.Sync},
		{key: "all_roles", target: &parsed.AllRoles},
		{key: "other_roles", target: &parsed.OtherRoles},
	} {
		if values[field.key] != nil {
			if *field.target, err = parseSwitch(values[field.key], field.key); err != nil {
				return nil, err
			}
		}
	}
	parsed.Roles, err = parseRoleRules(values["roles"])
	return parsed, err
}

func parseRoleRules(node *yaml.Node) ([]policy.RoleRule, error) {
	all, err := entries(node, "roles")
	if err != nil {
		return nil, err
	}
	if len(all) > maxRoleRules {
		return nil, errorAt(node, fmt.Sprintf("more than the limit of %d roles: use other_roles for the rest", maxRoleRules))
	}
	rules := make([]policy.RoleRule, len(all))
	first := map[string]int{}
	for i, role := range all {
		if role.name == "" {
			return nil, errorAt(role.key, "a role has no name: add one")
		}
		expected, err := parseSwitch(role.value, "the role "+quote(role.name))
		if err != nil {
			return nil, err
		}
		rules[i] = policy.RoleRule{Key: role.name, Expected: expected}
		same := spelling(role.name)
		if strings.EqualFold(role.name, "O&M manager") {
			// A file that gives it the opposite of Operation manager must go on loading. Both are checked, so one is a violation.
			same = strings.ToLower(role.name)
		}
		if j, seen := first[same]; !seen {
			first[same] = i
		} else if rules[j].Expected != expected {
			return nil, errorAt(role.key, fmt.Sprintf("%s and %s on line %d are one role with different values: keep one",
				quote(role.name), quote(all[j].name), all[j].key.Line))
		}
	}
	return rules, nil
}

// spelling is equal for two keys that a file may not give different entries.
// It is narrower than policy.CanonicalKey, since every file that loads must go on loading.
func spelling(key string) string {
	return strings.ToLower(cmp.Or(client.BuiltInName(key), key))
}

func parseSwitch(node *yaml.Node, what string) (client.Switch, error) {
	text, err := scalar(node, what)
	if err != nil {
		return client.Unknown, err
	}
	switch strings.ToLower(text) {
	case "true", "on", "yes":
		return client.On, nil
	case "false", "off", "no":
		return client.Off, nil
	case "any":
		return client.Unknown, nil
	default:
		return client.Unknown, errorAt(node, fmt.Sprintf("%s is %s: write true or false (or on, off, yes, no), or any, after a colon and a space", what, quote(text)))
	}
}
