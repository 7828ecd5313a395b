package policy

import (
	"slices"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/roleid"
)

// roleIndex finds roles by any of their names, so that judging takes time in proportion to roles plus rules.
type roleIndex map[spelling][]int

type spelling struct {
	kind spellingKind
	text string
}

type spellingKind uint8

const (
	asBuiltIn spellingKind = iota // the English name of a built-in role, whatever the API calls it
	asID
	asName // in either language
)

func indexRoles(roles []client.Role) roleIndex {
	index := make(roleIndex, 4*len(roles))
	for i, role := range roles {
		spellings := []spelling{
			{kind: asBuiltIn, text: role.BuiltIn()},
			{kind: asID, text: roleid.Fold(role.ID)},
			{kind: asName, text: roleid.Fold(role.Name)},
			{kind: asName, text: roleid.Fold(role.ChineseName)},
		}
		for _, s := range slices.Compact(spellings) {
			if s.text != "" {
				index[s] = append(index[s], i)
			}
		}
	}
	return index
}

// named returns, in order, the positions of all roles of which key is the id or a name.
func (x roleIndex) named(key string) []int {
	positions := slices.Concat(x.builtIn(key), x.withID(key), x.withName(key))
	slices.Sort(positions)
	return slices.Compact(positions)
}

// allowedBy is named for a key that lets a role in, such as an exception's. It means the built-in role or the role
// with that id alone, if there is one. Otherwise whoever can name a custom role could pass the audit.
func (x roleIndex) allowedBy(key string) []int {
	if builtIn := x.builtIn(key); builtIn != nil {
		return builtIn
	}
	if identified := x.withID(key); identified != nil {
		return identified
	}
	return x.withName(key)
}

// coveredBy returns the positions of the roles that a rule is about. Only one that keeps roles out covers namesakes too.
func (x roleIndex) coveredBy(rule RoleRule) []int {
	if rule.Expected == client.Off {
		return x.named(rule.Key)
	}
	return x.allowedBy(rule.Key)
}

func (x roleIndex) has(key string) bool {
	return x.allowedBy(key) != nil
}

func (x roleIndex) builtIn(key string) []int {
	return x[spelling{kind: asBuiltIn, text: client.BuiltInName(key)}]
}

func (x roleIndex) withID(key string) []int {
	return x[spelling{kind: asID, text: roleid.Fold(key)}]
}

func (x roleIndex) withName(key string) []int {
	return x[spelling{kind: asName, text: roleid.Fold(key)}]
}
