package policy

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"codearts_repo_exporter/client"
)

// Typo is a key of a policy that matched no role in any project read under it.
type Typo struct {
	Policy  string
	Key     string
	Nearest string // empty if no name is near
}

func (t Typo) String() string {
	text := fmt.Sprintf("policy %q names the role %q, which no project read under it has", t.Policy, t.Key)
	if t.Nearest != "" {
		text += fmt.Sprintf(": did you mean %q?", t.Nearest)
	}
	return text
}

// Speller looks for typos over any number of projects. The zero value is ready to use.
type Speller struct {
	policies map[*Policy]*vocabulary
}

type vocabulary struct {
	unmatched []RoleRule
	names     map[string]bool
}

// Observe takes in a project that was read under p, which may be nil.
func (s *Speller) Observe(p *Policy, settings client.Settings) {
	if p == nil || len(settings.Roles) == 0 {
		return
	}
	if s.policies == nil {
		s.policies = map[*Policy]*vocabulary{}
	}
	seen := s.policies[p]
	if seen == nil {
		seen = &vocabulary{unmatched: slices.Clone(p.Roles), names: map[string]bool{}}
		s.policies[p] = seen
	}
	if len(seen.unmatched) > 0 {
		roles := indexRoles(settings.Roles)
		seen.unmatched = slices.DeleteFunc(seen.unmatched, func(rule RoleRule) bool { return roles.named(rule.Key) != nil })
		for _, role := range settings.Roles {
			seen.names[role.Name], seen.names[role.ChineseName], seen.names[role.BuiltIn()] = true, true, true
		}
		delete(seen.names, "")
	}
}

// Take returns the typos so far. Each is returned once.
func (s *Speller) Take() (typos []Typo) {
	for p, seen := range s.policies {
		for _, rule := range seen.unmatched {
			typos = append(typos, Typo{p.Name, rule.Key, seen.nearest(rule.Key)})
		}
		*seen = vocabulary{}
	}
	slices.SortFunc(typos, func(a, b Typo) int { return cmp.Or(cmp.Compare(a.Policy, b.Policy), cmp.Compare(a.Key, b.Key)) })
	return typos
}

// nearest returns a name that differs from key in at most a third of its letters. A built-in name is no slip of the pen.
func (v *vocabulary) nearest(key string) (best string) {
	if client.BuiltInName(key) != "" {
		return ""
	}
	least := utf8.RuneCountInString(key)/3 + 1
	for _, name := range slices.Sorted(maps.Keys(v.names)) {
		if distance := levenshtein.ComputeDistance(strings.ToLower(key), strings.ToLower(name)); distance < least {
			best, least = name, distance
		}
	}
	return best
}
