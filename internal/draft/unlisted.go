package draft

import (
	"slices"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/roster"
)

// This file is about orphans: the exceptions of projects that the listing lacks.

// gapIn returns the gap that holds the exceptions of missing projects back, or nil.
func (o Options) gapIn(list *roster.List) *roster.Gap {
	if o.PruneMissing && list.ProvesAbsence {
		return nil
	}
	return list.Gap
}

// SeeminglyDeleted returns the ids of the projects whose exceptions the draft would remove on the word of the listing.
// A listing can miss a project, so New needs a read of each.
func (o Options) SeeminglyDeleted(list *roster.List) (ids []string) {
	if !o.Prunes() || o.gapIn(list) != nil {
		return nil
	}
	for _, e := range list.Orphans {
		ids = append(ids, e.ProjectID)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (d *Draft) sortOutOrphans() {
	for _, e := range d.orphans {
		if d.ofUnlisted[e.ProjectID].FitsDeletedProject() {
			d.removedOrphans = append(d.removedOrphans, e)
		} else {
			d.spared = append(d.spared, e)
		}
	}
	d.orphans = nil
}

// describeSpared has a list for each way in which the read of an unlisted project has ended.
func (d *Draft) describeSpared(text *paragraphs) {
	causes, spared := groupByCause(d.spared, func(e entry) (cause, bool) { return whySpared(d.ofUnlisted[e.ProjectID]), true })
	for _, why := range causes {
		heading := "Exceptions that are kept though their projects are not in this region's listing, since " + why.what
		text.listWithFix(heading, mentions(spared[why]), maxNames, why.fix)
	}
}

func whySpared(failure *client.Error) cause {
	if failure == nil {
		return cause{
			what: "they can still be read",
			fix:  "A listing can miss a project while another is deleted, so run check. If it is still not listed, add its id under projects to have it checked.",
		}
	}
	return cause{
		what: "a read failed (" + string(failure.Reason) + ") and does not show that they are gone",
		fix:  failure.Fix + " Then prune again. If you know that a project was deleted, remove its exceptions by hand.",
	}
}
