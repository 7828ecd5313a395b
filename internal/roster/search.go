package roster

import (
	"maps"
	"slices"
	"strings"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
)

// minIDPrefix keeps a short name from matching ids by chance.
const minIDPrefix = 8

// Search is what a visitor to the status page looks for, in any letter case. The zero value is everything.
type Search struct {
	Text string // a part of a name, the start of an id, or a team
	Team string
}

// Finds says whether the project is among those looked for.
func (s Search) Finds(project config.Project) bool {
	if s.Team != "" && !strings.EqualFold(project.Team(), s.Team) {
		return false
	}
	text := strings.ToLower(s.Text)
	isInName := strings.Contains(strings.ToLower(project.DisplayName()), text)
	startsID := len(text) >= minIDPrefix && strings.HasPrefix(project.ID, text)
	isTeam := strings.EqualFold(project.Team(), text)
	return isInName || startsID || isTeam
}

// Matching returns the projects that search finds.
func (l *List) Matching(search Search) []config.Project {
	return slices.DeleteFunc(slices.Clone(l.Projects), func(project config.Project) bool { return !search.Finds(project) })
}

// ExcludedMatching returns the excluded projects that search would find if they were watched.
func (l *List) ExcludedMatching(search Search) []client.Project {
	if search == (Search{}) { // It finds them all, so no rule needs to be tried.
		return l.Excluded
	}
	return slices.DeleteFunc(slices.Clone(l.Excluded), func(excluded client.Project) bool {
		project := config.Project{ID: excluded.ID, Name: excluded.Name}
		for _, rule := range l.Config.Rules {
			rule.Apply(&project)
		}
		return !search.Finds(project)
	})
}

// Teams returns those of the watched projects, in order.
func (l *List) Teams() []string {
	teams := map[string]bool{}
	for _, project := range l.Projects {
		teams[project.Team()] = true
	}
	delete(teams, "")
	return slices.Sorted(maps.Keys(teams))
}
