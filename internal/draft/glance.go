package draft

import (
	"slices"
	"strings"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/printable"
	"codearts_repo_exporter/internal/survey"
)

// These keep any tenant to a screen or two.
const (
	maxGroups         = 30
	maxStricterGroups = 5
	maxNames          = 200
	maxExceptions     = 10
)

// Glance describes the tenant for a terminal: how its projects differ, and which of them could not be checked.
func (d *Draft) Glance() string {
	var text paragraphs
	if !d.options.onlyPrunes() {
		describeGroups(&text, groupsOf(d.results), d.usual)
	}
	d.describeUnknowns(&text)
	return text.String()
}

// describeGroups starts with the group that is like usual, or else the largest. It names only the projects that let more in.
func describeGroups(text *paragraphs, groups []*group, usual *group) {
	if len(groups) == 0 {
		return
	}
	first := groups[0]
	if usual != nil { // It may have been chosen among only some of the projects.
		first = groups[slices.IndexFunc(groups, usual.isLike)]
	}
	text.WriteString("Projects with the same settings, and how they differ from the first group:\n")
	text.counted(len(first.projects), first.differenceFrom(&group{}))
	looser, stricter, folded := compareWith(first, groups)
	mostNames := namesForEach(looser)
	for _, g := range looser {
		text.counted(len(g.projects), g.differenceFrom(first)+": "+printable.FirstFew(names(g.projects), mostNames))
	}
	for _, g := range stricter {
		text.counted(len(g.projects), g.differenceFrom(first))
	}
	if len(folded) > 0 {
		text.counted(countProjects(folded), "in "+plural(len(folded), "more group")+", which check shows")
	}
}

// compareWith sorts out the groups other than first. Those that there is no room for are folded, but never the wide open one.
func compareWith(first *group, groups []*group) (looser, stricter, folded []*group) {
	for _, g := range groups {
		if g == first {
			continue
		}
		letsMoreIn := !first.isWideOpen() && g.rolesBeyond(first) != nil
		switch {
		case g.isWideOpen(), letsMoreIn && len(looser) < maxGroups:
			looser = append(looser, g)
		case !letsMoreIn && len(stricter) < maxStricterGroups:
			stricter = append(stricter, g)
		default:
			folded = append(folded, g)
		}
	}
	return looser, stricter, folded
}

// namesForEach is the most names that a group may have for all to stay within maxNames. So only the largest are cut short.
func namesForEach(groups []*group) int {
	left := maxNames
	for i, g := range slices.Backward(groups) {
		groupsLeft := i + 1
		if share := left / groupsLeft; len(g.projects) > share {
			return share
		}
		left -= len(g.projects)
	}
	return maxNames
}

func (g *group) differenceFrom(usual *group) string {
	switch {
	case g.isWideOpen():
		return "ALL ROLES are synced"
	case !g.sync && g.allRoles:
		return "sync is off, with the all-roles switch on"
	case !g.sync:
		return "sync is off"
	case !usual.sync || usual.allRoles:
		return strings.Join(append([]string{"syncs " + client.ProjectManager}, g.rolesBeyond(&group{})...), ", ")
	}
	var parts []string
	if more := g.rolesBeyond(usual); more != nil {
		parts = append(parts, "also "+strings.Join(more, ", "))
	}
	if fewer := usual.rolesBeyond(g); fewer != nil {
		parts = append(parts, "not "+strings.Join(fewer, ", "))
	}
	return strings.Join(parts, "; ")
}

func names(projects []survey.Result) (all []string) {
	for _, project := range projects {
		all = append(all, project.Project.DisplayName())
	}
	return all
}
