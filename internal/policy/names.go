package policy

import (
	"slices"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/roleid"
)

// roleIndex finds roles by any of their names, so that judging takes time in proportion to roles plus rules.
type roleIndex map[spelling][]int

type spelling struct {
	text      string
	isBuiltIn bool // text is the English name of a built-in role, whatever the API calls it
}

func indexRoles(roles []client.Role) roleIndex {
	index := make(roleIndex, 4*len(roles))
	for i, role := range roles {
		for _, s := range []spelling{{text: roleid.Fold(role.ID)}, {text: roleid.Fold(role.Name)}, {text: roleid.Fold(role.ChineseName)}, {role.BuiltIn(), true}} {
			if s.text != "" {
				index[s] = append(index[s], i)
			}
		}
	}
	return index
}

// named returns, in order, the positions of the roles of which key is the id or a name.
func (x roleIndex) named(key string) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(x[spelling{text: roleid.Fold(key)}], x.builtIn(key)))))
}

func (x roleIndex) has(key string) bool {
	return x.builtIn(key) != nil || x[spelling{text: roleid.Fold(key)}] != nil
}

// excusedBy is named for the key of an exception, which a custom namesake does not share with a built-in role.
func (x roleIndex) excusedBy(key string) []int {
	if builtIn := x.builtIn(key); builtIn != nil {
		return builtIn
	}
	return x.named(key)
}

// builtIn is named without the custom roles.
func (x roleIndex) builtIn(key string) []int {
	return x[spelling{client.BuiltInName(key), true}]
}
