package roster

import (
	"fmt"
	"slices"
	"time"

	"github.com/go-kit/log/level"

	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/printable"
)

// lostMemory is how long a project counts as lost, unless it returns.
const lostMemory = 24 * time.Hour

// Lost is a discovered project that left the list with no change to the config, as it was last known.
type Lost struct {
	config.Project
	At  time.Time
	Fix string
}

// Lost returns the projects that were lost within the last day, the earliest first.
func (l *List) Lost() []Lost {
	return slices.DeleteFunc(slices.Clone(l.lost), func(lost Lost) bool { return time.Since(lost.At) >= lostMemory || l.Has(lost.ID) })
}

// noteLosses gives list the losses so far and, unless they go onPurpose, the projects of the current list that it lacks.
func (r *Roster) noteLosses(list *List, onPurpose bool) {
	fix := func(id string) string {
		if name, isExcluded := list.excludedNames[id]; isExcluded {
			return fmt.Sprintf("It is now called %.60q, which include or exclude leaves out: rename it, or list its id under projects.", name)
		}
		return "Unless it was deleted, make the exporter's IAM user a member again, in a role that is not synced."
	}
	for _, lost := range r.Current().Lost() {
		lost.Fix = fix(lost.ID)
		list.lost = append(list.lost, lost)
	}
	for _, project := range r.Current().Projects {
		if !onPurpose && !list.Has(project.ID) {
			list.lost = append(list.lost, Lost{Project: project, At: time.Now(), Fix: fix(project.ID)})
			level.Warn(r.options.Logger).Log("msg", "A project was lost, and is no longer checked",
				"project_id", project.ID, "project_name", printable.Text(project.DisplayName()), "fix", fix(project.ID))
		}
	}
}
