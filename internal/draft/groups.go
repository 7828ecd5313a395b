package draft

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/roleid"
	"codearts_repo_exporter/internal/survey"
)

// group is the projects that let the same roles in, by the same switches.
type group struct {
	sync, allRoles bool
	roles          map[string]role // those that are synced or may be, by key; none if a switch decides for all
	projects       []survey.Result
}

func (g *group) isLike(other *group) bool {
	hasSameSwitches := g.sync == other.sync && g.allRoles == other.allRoles
	return hasSameSwitches && g.rolesBeyond(other) == nil && other.rolesBeyond(g) == nil
}

func (g *group) rolesBeyond(other *group) (all []string) {
	for _, key := range slices.Sorted(maps.Keys(g.roles)) {
		if _, isShared := other.roles[key]; !isShared {
			all = append(all, g.roles[key].String())
		}
	}
	return all
}

// role is one role across projects: a built-in one in either language, or the custom ones of one name.
type role struct {
	name      string
	isUnknown bool
	// isNamesake marks a custom role whose name, in a policy, would mean a built-in role or none.
	isNamesake bool
}

func roleOf(listed client.Role) role {
	if builtIn := listed.BuiltIn(); builtIn != "" {
		return role{name: builtIn}
	}
	name := strings.TrimSpace(listed.Name)
	return role{name: name, isNamesake: name == "" || client.BuiltInName(name) != ""}
}

func (r role) String() string {
	switch {
	case r.isUnknown:
		return r.name + " (unknown)"
	case r.isNamesake:
		return r.name + " (custom)"
	default:
		return r.name
	}
}

func (r role) key() string {
	return roleid.Fold(r.String())
}

// syncedRoles leaves out Project manager, which no tick decides.
func syncedRoles(settings client.Settings) map[string]role {
	roles := map[string]role{}
	if settings.Sync == client.On && len(settings.Roles) == 0 {
		roles[""] = role{name: "all roles", isUnknown: true}
	}
	for _, listed := range settings.Roles {
		state := settings.Effective(listed)
		if state != client.Off && listed.BuiltIn() != client.ProjectManager {
			r := roleOf(listed)
			r.isUnknown = state == client.Unknown
			roles[r.key()] = r
		}
	}
	return roles
}

// groupsOf returns the largest group first, and of two equal ones the stricter. It leaves out what was not read.
func groupsOf(results []survey.Result) []*group {
	type settings struct {
		sync, allRoles bool
		roles          string
	}
	var groups []*group
	bySettings := map[settings]*group{}
	for _, result := range results {
		if !wasRead(result) {
			continue
		}
		g := &group{sync: result.Settings.Sync == client.On, allRoles: result.Settings.AllRolesOrOff() == client.On}
		if !g.isWideOpen() {
			g.roles = syncedRoles(result.Settings)
		}
		roleKeys := slices.Sorted(maps.Keys(g.roles))
		key := settings{sync: g.sync, allRoles: g.allRoles, roles: strings.Join(roleKeys, "\x00")}
		if bySettings[key] == nil {
			bySettings[key] = g
			groups = append(groups, g)
		}
		bySettings[key].projects = append(bySettings[key].projects, result)
	}
	slices.SortStableFunc(groups, func(a, b *group) int {
		return cmp.Or(cmp.Compare(len(b.projects), len(a.projects)), cmp.Compare(a.openness(), b.openness()))
	})
	return groups
}

func countProjects(groups []*group) (count int) {
	for _, g := range groups {
		count += len(g.projects)
	}
	return count
}

func (g *group) isWideOpen() bool {
	return g.sync && g.allRoles
}

func (g *group) openness() int {
	switch {
	case g.isWideOpen():
		return math.MaxInt
	case g.sync:
		return 1 + len(g.roles)
	default:
		return 0
	}
}

func (g *group) isUncertain() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(g.roles)), func(r role) bool { return r.isUnknown })
}

// sharedRoles are those that all of the group's projects sync, and that a policy can name.
func (g *group) sharedRoles() []role {
	shared := syncedRoles(g.projects[0].Settings)
	for _, project := range g.projects {
		own := syncedRoles(project.Settings)
		maps.DeleteFunc(shared, func(key string, r role) bool { return own[key].name == "" || r.isNamesake || r.isUnknown })
	}
	return slices.SortedFunc(maps.Values(shared), func(a, b role) int { return cmp.Compare(a.name, b.name) })
}
