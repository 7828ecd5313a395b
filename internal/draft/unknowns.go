package draft

import "codearts_repo_exporter/internal/survey"

// cause is why projects could not be checked or excused.
type cause struct{ what, fix string }

// groupByCause leaves out the items that have none. The causes are in the order in which they first came.
func groupByCause[T any](items []T, causeOf func(T) (_ cause, hasOne bool)) (causes []cause, groups map[cause][]T) {
	groups = map[cause][]T{}
	for _, item := range items {
		why, hasOne := causeOf(item)
		if !hasOne {
			continue
		}
		if groups[why] == nil {
			causes = append(causes, why)
		}
		groups[why] = append(groups[why], item)
	}
	return causes, groups
}

// describeUnknowns names every project that is unreadable or incomplete, with one fix for those that share it.
func (d *Draft) describeUnknowns(text *paragraphs) {
	causes, projects := groupByCause(d.results, d.causeOf)
	for _, why := range causes {
		text.listWithFix("\n"+why.what, names(projects[why]), len(d.results), why.fix)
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
