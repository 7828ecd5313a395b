package policy

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/roleid"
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

// Speller finds the typos that the latest reading of each project shows. The zero value is ready to use.
type Speller struct {
	projects map[string]usage
	policies map[*Policy]*vocabulary
}

// usage is the rules of a policy that name a role of one project.
type usage struct {
	policy  *Policy
	matched []int
}

type vocabulary struct {
	names   map[string]bool
	nearest map[string]string // by key, since it takes long to find
}

// Observe takes in the verdict of p on a project. A reply that lists no role adds nothing.
func (s *Speller) Observe(projectID string, p *Policy, settings client.Settings, verdict Verdict) {
	if s.projects[projectID].policy != p {
		delete(s.projects, projectID)
	}
	if p.ChecksNothing() || len(p.Roles) == 0 || len(settings.Roles) == 0 {
		return
	}
	if s.projects == nil {
		s.projects = map[string]usage{}
		s.policies = map[*Policy]*vocabulary{}
	}
	s.projects[projectID] = usage{policy: p, matched: verdict.matched}
	if s.policies[p] == nil {
		s.policies[p] = &vocabulary{names: map[string]bool{}, nearest: map[string]string{}}
	}
	if mayHaveTypo := len(verdict.matched) < len(p.Roles); mayHaveTypo {
		s.policies[p].learn(settings.Roles)
	}
}

func (v *vocabulary) learn(roles []client.Role) {
	for _, role := range roles {
		for _, name := range namesOf(role) {
			v.names[name] = true
		}
	}
	delete(v.names, "")
}

// namesOf returns what a policy may call the role, beside its id. Some may be empty.
func namesOf(role client.Role) []string {
	return []string{role.Name, role.ChineseName, role.BuiltIn()}
}

// Retain forgets the projects that are no longer watched.
func (s *Speller) Retain(watched func(id string) bool) {
	maps.DeleteFunc(s.projects, func(id string, _ usage) bool { return !watched(id) })
}

// Typos returns them by policy and key.
func (s *Speller) Typos() (typos []Typo) {
	isUsed := map[*Policy][]bool{}
	for _, project := range s.projects {
		if isUsed[project.policy] == nil {
			isUsed[project.policy] = make([]bool, len(project.policy.Roles))
		}
		for _, i := range project.matched {
			isUsed[project.policy][i] = true
		}
	}
	for p, used := range isUsed {
		for i, rule := range p.Roles {
			if !used[i] {
				typos = append(typos, Typo{Policy: p.Name, Key: rule.Key, Nearest: s.policies[p].nearestTo(rule.Key)})
			}
		}
	}
	slices.SortFunc(typos, func(a, b Typo) int { return cmp.Or(cmp.Compare(a.Policy, b.Policy), cmp.Compare(a.Key, b.Key)) })
	return typos
}

func (v *vocabulary) nearestTo(key string) string {
	if _, isKnown := v.nearest[key]; !isKnown {
		v.nearest[key] = Nearest(key, slices.Sorted(maps.Keys(v.names)))
	}
	return v.nearest[key]
}

// Nearest returns the name that is most like key, if it differs in at most a third of key's letters.
func Nearest(key string, names []string) (best string) {
	if client.BuiltInName(key) != "" { // A built-in name is no slip of the pen.
		return ""
	}
	least := utf8.RuneCountInString(key)/3 + 1
	for _, name := range names {
		distance := levenshtein.ComputeDistance(roleid.Fold(key), roleid.Fold(name))
		if distance < least {
			best = name
			least = distance
		}
	}
	return best
}

// misspells says whether a rule that matches no role was probably meant for the role that e excuses.
// Once the rule is corrected, e is needed again.
func (p *Policy) misspells(e *Exception, settings client.Settings, roles roleIndex) bool {
	for _, i := range roles.allowedBy(e.Role) {
		role := settings.Roles[i]
		for _, rule := range p.Roles {
			wouldBeViolated := rule.isChecked() && rule.Expected != settings.Effective(role)
			if wouldBeViolated && !roles.has(rule.Key) && Nearest(rule.Key, namesOf(role)) != "" {
				return true
			}
		}
	}
	return false
}
