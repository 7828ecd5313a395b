package draft

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/printable"
	"codearts_repo_exporter/internal/survey"
)

// These keep any tenant to a screen or two.
const (
	lineWidth         = 120
	maxGroups         = 30
	maxStricterGroups = 5
	maxNames          = 200
	maxExceptions     = 10
)

// Glance describes the tenant for a terminal: how its projects differ, and which of them could not be checked.
func (d *Draft) Glance() string {
	var text paragraphs
	if !d.options.onlyPrunes() {
		text.groups(groupsOf(d.results), d.usual)
	}
	d.describeUnknowns(&text)
	return text.String()
}

type paragraphs struct{ strings.Builder }

// add writes a paragraph whose lines hang under its lead.
func (p *paragraphs) add(lead, text string) {
	line := lead
	for i, word := range strings.Fields(printable.Text(text)) {
		if i > 0 && runewidth.StringWidth(line+word) > lineWidth {
			p.WriteString(strings.TrimRight(line, " ") + "\n")
			line = strings.Repeat(" ", len(lead))
		}
		line += word + " "
	}
	p.WriteString(strings.TrimRight(line, " ") + "\n")
}

// counted writes a paragraph after a count.
func (p *paragraphs) counted(count int, text string) {
	p.add(fmt.Sprintf("%6d  ", count), text)
}

// fix writes advice under a list.
func (p *paragraphs) fix(advice string) {
	p.add("        Fix: ", advice)
}

// list writes a count and the first few under a heading, or nothing if there are none.
func (p *paragraphs) list(heading string, all []string, most int) {
	if len(all) > 0 {
		p.WriteString(heading + ":\n")
		p.counted(len(all), firstFew(all, most))
	}
}

// groups starts with the one that is like usual. It names only the projects that let more in.
func (p *paragraphs) groups(groups []*group, usual *group) {
	if len(groups) == 0 {
		return
	}
	usual = groups[slices.IndexFunc(groups, cmp.Or(usual, groups[0]).isLike)]
	p.WriteString("Projects with the same settings, and how they differ from the first group:\n")
	p.counted(len(usual.projects), usual.differenceFrom(&group{}))
	var more, less []*group
	var otherGroups, otherProjects int
	for _, g := range groups {
		switch letsMoreIn := !usual.isWideOpen() && g.rolesBeyond(usual) != nil; {
		case g == usual:
		case g.isWideOpen() || letsMoreIn && len(more) < maxGroups:
			more = append(more, g)
		case !letsMoreIn && len(less) < maxStricterGroups:
			less = append(less, g)
		default:
			otherGroups, otherProjects = otherGroups+1, otherProjects+len(g.projects)
		}
	}
	most := namesForEach(more)
	for _, g := range more {
		p.counted(len(g.projects), g.differenceFrom(usual)+": "+firstFew(names(g.projects), most))
	}
	for _, g := range less {
		p.counted(len(g.projects), g.differenceFrom(usual))
	}
	if otherGroups > 0 {
		p.counted(otherProjects, "in "+plural(otherGroups, "more group")+", which check shows")
	}
}

// namesForEach is the most names that a group may have for all to stay within maxNames. So only the largest are cut short.
func namesForEach(groups []*group) int {
	left := maxNames
	for i, g := range slices.Backward(groups) {
		if share := left / (i + 1); len(g.projects) > share {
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

func (g *group) rolesBeyond(other *group) (all []string) {
	for _, key := range slices.Sorted(maps.Keys(g.roles)) {
		if _, isShared := other.roles[key]; !isShared {
			all = append(all, g.roles[key].String())
		}
	}
	return all
}

// cause is why projects could not be checked or excused.
type cause struct{ what, fix string }

// describeUnknowns names every project that is unreadable or incomplete, with one fix for those that share it.
func (d *Draft) describeUnknowns(text *paragraphs) {
	var causes []cause
	projects := map[cause][]survey.Result{}
	for _, result := range d.results {
		why, isUnknown := d.causeOf(result)
		if !isUnknown {
			continue
		}
		if projects[why] == nil {
			causes = append(causes, why)
		}
		projects[why] = append(projects[why], result)
	}
	for _, why := range causes {
		text.list("\n"+why.what, names(projects[why]), len(d.results))
		text.fix(why.fix)
	}
}

func (d *Draft) causeOf(result survey.Result) (_ cause, isUnknown bool) {
	switch {
	case result.Denial.Excused:
		return cause{what: "Unreadable (forbidden), and excused for now", fix: result.Err.Fix}, true
	case result.Err != nil:
		why := cause{what: "Unreadable (" + string(result.Err.Reason) + "), and so not excused", fix: result.Err.Fix}
		if mayBeExcusedAsForbidden(result) {
			why.fix += " Until then, draft --until=DATE --excuse-forbidden excuses them, and every present violation too."
		}
		return why, true
	case result.LeavesDoubt():
		return cause{what: "Incomplete, and so not excused", fix: "Run check on the draft to see what is unknown."}, true
	case d.inexcusable[result.Project.ID]:
		return cause{
			what: "In violation, and not excused, since the API leaves out a tick that an exception would hide",
			fix:  "Run check on the draft to see the violation, and correct it in the project's Repo settings.",
		}, true
	default:
		return cause{}, false
	}
}

func names(projects []survey.Result) (all []string) {
	for _, project := range projects {
		all = append(all, project.Project.DisplayName())
	}
	return all
}

func firstFew(all []string, most int) string {
	if len(all) > most {
		all = append(all[:most:most], fmt.Sprint("and ", len(all)-most, " more"))
	}
	return strings.Join(all, ", ")
}

func plural(count int, thing string) string {
	if count != 1 {
		thing += "s"
	}
	return fmt.Sprint(count, " ", thing)
}
