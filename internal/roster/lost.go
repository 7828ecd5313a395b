package roster

import (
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
	At time.Time
}

// Lost returns the projects that were lost within the last day, the earliest first.
func (l *List) Lost() []Lost {
	return slices.DeleteFunc(slices.Clone(l.lost), func(lost Lost) bool { return time.Since(lost.At) >= lostMemory || l.Has(lost.ID) })
}

// noteLosses adds to list the projects of the current one that it lacks.
func (r *Roster) noteLosses(list *List) {
	for _, project := range r.Current().Projects {
		if !list.Has(project.ID) {
			list.lost = append(list.lost, Lost{project, time.Now()})
			level.Warn(r.options.Logger).Log("msg", "A project was lost, and is no longer checked",
				"project_id", project.ID, "project_name", printable.Text(project.DisplayName()), "fix", LostFix)
		}
	}
}

// LostFix is the advice for a lost project.
const LostFix = "Unless it was deleted, make the exporter's user a member again, or check its new name against include and exclude."
