package draft

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/printable"
)

// Changes says for a terminal what the draft has added and removed, and what it has left. It ends with both counts.
func (d *Draft) Changes() string {
	var text paragraphs
	text.WriteString("\n")
	d.describeKept(&text)
	for why, removed := range byIdleness(d.removedIdle) {
		describeRemoved(&text, "Removed, since "+cmp.Or(why.Clause(), "they excuse nothing"), removed)
		if why.MayBeByLooserPolicy() {
			text.fix("If the policy was loosened by mistake, restore it, and paste these lines back under exceptions.")
		}
	}
	describeRemoved(&text, "Removed, since their projects are not in this region's listing", d.removedOrphans)
	text.list("Added to projects, from --codearts.project or CODEARTS_PROJECTS", d.addedIDs, maxExceptions)
	if d.addedPolicy {
		d.describePolicy(&text)
	}
	d.describeAdded(&text)
	d.describeVerdicts(&text)
	fmt.Fprintf(&text, "Added %d, removed %s.\n", len(d.added), plural(len(d.removed()), "exception"))
	return text.String()
}

// describePolicy says what the added policy rests on if that is less than was asked for, since no later draft corrects it.
func (d *Draft) describePolicy(text *paragraphs) {
	text.WriteString("Added a default policy.\n")
	if missing := d.missingFromPolicy(); len(missing) > 0 {
		fmt.Fprintf(text, "It rests on %d of %s; %s.\n", len(d.voters), plural(len(d.results), "project"), strings.Join(missing, "; "))
		text.WriteString("A later draft keeps it. To have those count in full, delete the policy before drafting again.\n")
	}
	if d.usual.isWideOpen() {
		text.add("", wideOpenWarning)
	}
}

// missingFromPolicy has a clause for each way in which projects that were asked for did not count in full.
func (d *Draft) missingFromPolicy() (clauses []string) {
	unread := 0
	for _, result := range d.results {
		if !wasRead(result) {
			unread++
		}
	}
	if unread > 0 {
		clauses = append(clauses, fmt.Sprintf("%d could not be read", unread))
	}
	knownInFull := countProjects(d.voters.certainGroups())
	if uncertain := len(d.voters) - knownInFull; uncertain > 0 {
		clauses = append(clauses, fmt.Sprintf("the API left out roles or ticks of %d, and what it left out counts as not synced", uncertain))
	}
	if d.mayLackProjects {
		clauses = append(clauses, "there may be more, since discovery failed")
	}
	return clauses
}

// describeVerdicts also counts the projects that are not checked, so that "0 in violation" does not pass for good news.
func (d *Draft) describeVerdicts(text *paragraphs) {
	var violators, unchecked int
	for _, result := range d.results {
		if result.Status == policy.Violation {
			violators++
		}
		if result.LacksPolicy() {
			unchecked++
		}
	}
	if unchecked > 0 {
		fmt.Fprintf(text, "Not checked, for lack of a policy: %s.\n", plural(unchecked, "project"))
	}
	fmt.Fprintf(text, "In violation under the draft: %s.\n", plural(violators, "project"))
}

// describeKept names the exceptions that stay in the config, and that someone should look at.
func (d *Draft) describeKept(text *paragraphs) {
	var unjudged, endedBySync, ranOut, endSoon, lackWhile []entry
	for _, result := range d.results {
		for _, e := range result.Project.Exceptions {
			kept := entryOf(result.Project, e)
			switch {
			case slices.Contains(result.Idle, e):
				continue // It is among the unused.
			case result.LacksPolicy():
				unjudged = append(unjudged, kept)
			case e.IsEndedBy(result.Settings.Sync):
				endedBySync = append(endedBySync, kept)
			case !e.Holds(result.Settings.Sync, d.now):
				ranOut = append(ranOut, kept)
			case e.EndsSoon(result.Settings.Sync, d.now):
				endSoon = append(endSoon, kept)
			}
			if e.LacksWhile(result.Settings) && e.Holds(result.Settings.Sync, d.now) {
				lackWhile = append(lackWhile, kept)
			}
		}
	}
	prunable, heldBack := d.unused()
	for why, idle := range byIdleness(prunable) {
		heading := "Exceptions that excuse nothing, which draft --prune removes"
		if why != policy.NothingIsWrong {
			heading = "Exceptions that draft --prune removes, since " + why.Clause()
		}
		text.list(heading, mentions(idle), maxExceptions)
	}
	text.list("Exceptions that are kept, since their projects are not in this region's listing", mentions(heldBack), maxExceptions)
	d.describeSpared(text)
	text.list("Exceptions that are kept, since their projects have no policy and do not say policy: none", mentions(unjudged), maxExceptions)
	text.listWithFix("Exceptions that ran out since sync was switched on, and are not renewed", mentions(endedBySync), maxNames, policy.FixOnceSyncIsOn)
	text.listWithFix("Exceptions that ran out, and are not renewed", mentions(ranOut), maxExceptions,
		"Correct the project, or extend its exception by editing its until; draft never does.")
	text.list("Exceptions that end within 7 days", mentions(endSoon), maxExceptions)
	text.listWithFix("Exceptions that would still hold if sync were switched on, and synced every role", mentions(lackWhile), maxNames,
		"Add while: sync_off to each; draft never edits an exception.")
}

// byIdleness yields the entries of each cause that has any.
func byIdleness(entries []entry) iter.Seq2[policy.Idleness, []entry] {
	groups := map[policy.Idleness][]entry{}
	for _, e := range entries {
		groups[e.whyIdle] = append(groups[e.whyIdle], e)
	}
	return func(yield func(policy.Idleness, []entry) bool) {
		for _, why := range slices.Sorted(maps.Keys(groups)) {
			if !yield(why, groups[why]) {
				return
			}
		}
	}
}

// describeRemoved writes each entry on one line, which can be pasted back into the config.
func describeRemoved(text *paragraphs, heading string, removed []entry) {
	if len(removed) > 0 {
		text.WriteString(heading + ":\n")
	}
	for _, e := range removed {
		text.WriteString(e.asAddition(strconv.Quote).Item() + "\n")
	}
}

// describeAdded has a line for each switch or role, with the projects that got an exception for it.
func (d *Draft) describeAdded(text *paragraphs) {
	if len(d.added) == 0 {
		return
	}
	projects := map[subject][]string{}
	for _, e := range d.added {
		about := subjectOf(e)
		projects[about] = append(projects[about], e.projectName)
	}
	subjects := slices.SortedFunc(maps.Keys(projects), func(a, b subject) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(len(projects[b]), len(projects[a])), cmp.Compare(a.role, b.role))
	})
	text.WriteString("Added exceptions, until " + d.options.Until.Shown + ":\n")
	shown := min(len(subjects), maxGroups)
	for _, about := range subjects[:shown] {
		text.counted(len(projects[about]), about.String()+": "+printable.FirstFew(projects[about], about.mostNames()))
	}
	if folded := subjects[shown:]; len(folded) > 0 {
		count := 0
		for _, about := range folded {
			count += len(projects[about])
		}
		text.counted(count, "for "+plural(len(folded), "more role")+", which check shows")
	}
}

// subject is what an exception is about, in any project.
type subject struct{ setting, role string }

func subjectOf(e entry) subject {
	return subject{setting: e.Setting, role: cmp.Or(e.roleName, client.BuiltInName(e.Role), e.Role)}
}

// rank puts first what lets the most in, and last the roles, of which there can be any number.
func (s subject) rank() int {
	return slices.Index([]string{policy.SettingAllRoles, policy.SettingForbidden, policy.SettingSync, policy.SettingRole}, s.setting)
}

func (s subject) mostNames() int {
	if s.setting == policy.SettingAllRoles {
		return maxNames
	}
	return maxExceptions
}

func (s subject) String() string {
	switch s.setting {
	case policy.SettingAllRoles:
		return "the ALL ROLES switch"
	case policy.SettingForbidden:
		return "forbidden"
	case policy.SettingSync:
		return "the main switch"
	default:
		return "the role " + s.role
	}
}
