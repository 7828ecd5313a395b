package draft

import "codearts_repo_exporter/internal/survey"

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
