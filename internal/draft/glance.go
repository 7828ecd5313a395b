package draft

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/printable"
	"codearts_repo_exporter/internal/survey"
)

// These keep any tenant to a screen or two.
const (
	lineWidth = 120
	maxGroups = 30
	maxNames  = 200
)

// Glance describes the tenant and the draft for a terminal.
func (d *Draft) Glance() string {
	var text paragraphs
	text.groups(groupsOf(d.results))
	text.unknowns(d.results)
	for _, result := range d.results {
		for _, e := range result.Project.Exceptions {
			if !d.now.Before(e.End) {
				text.add("Not renewed: ", fmt.Sprintf("%s in %s ran out on %s.", e.Subject(), result.Project.DisplayName(), e.Until))
			}
		}
	}
	if d.Text == "" {
		return text.String()
	}
	added, violators := plural(d.exceptions, "exception"), 0
	if d.addedPolicy != nil {
		added = "a default policy and " + added
	}
	for _, result := range d.results {
		if result.Status == policy.Violation {
			violators++
		}
	}
	fmt.Fprintf(&text, "\nAdded %s. In violation under the draft: %s.\n", added, plural(violators, "project"))
	if d.addedPolicy != nil && d.addedPolicy.isWideOpen() {
		text.add("", wideOpenWarning)
	}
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

func (p *paragraphs) groups(groups []*group) {
	if len(groups) == 0 {
		return
	}
	p.WriteString("Projects with the same settings, and how they differ from the first group:\n")
	p.add(fmt.Sprintf("%6d  ", len(groups[0].projects)), groups[0].differenceFrom(&group{}))
	var shown []*group
	var otherGroups, otherProjects int
	for _, g := range groups[1:] {
		if len(shown) < maxGroups || g.isWideOpen() {
			shown = append(shown, g)
		} else {
			otherGroups, otherProjects = otherGroups+1, otherProjects+len(g.projects)
		}
	}
	most := namesForEach(shown)
	for _, g := range shown {
		p.add(fmt.Sprintf("%6d  ", len(g.projects)), g.differenceFrom(groups[0])+": "+names(g.projects, most))
	}
	if otherGroups > 0 {
		p.add(fmt.Sprintf("%6d  ", otherProjects), "in "+plural(otherGroups, "more group")+", which check shows")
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

// unknowns names every project that is unreadable or incomplete, with one fix for those that share it.
func (p *paragraphs) unknowns(results []survey.Result) {
	type cause struct{ what, fix string }
	var causes []cause
	projects := map[cause][]survey.Result{}
	for _, result := range results {
		why := cause{"Incomplete", "Run check on the draft to see what is unknown."}
		if result.Err != nil {
			why = cause{"Unreadable (" + string(result.Err.Reason) + ")", result.Err.Fix}
		} else if !isIncomplete(result.Verdict) {
			continue
		}
		if projects[why] == nil {
			causes = append(causes, why)
		}
		projects[why] = append(projects[why], result)
	}
	for _, why := range causes {
		p.WriteString("\n" + why.what + ", and so not excused:\n")
		p.add(fmt.Sprintf("%6d  ", len(projects[why])), names(projects[why], len(results)))
		p.add("        Fix: ", why.fix)
	}
}

func names(projects []survey.Result, most int) string {
	var all []string
	for _, project := range projects[:min(len(projects), most)] {
		all = append(all, project.Project.DisplayName())
	}
	if len(projects) > most {
		all = append(all, fmt.Sprint("and ", len(projects)-most, " more"))
	}
	return strings.Join(all, ", ")
}

func plural(count int, thing string) string {
	if count != 1 {
		thing += "s"
	}
	return fmt.Sprint(count, " ", thing)
}
