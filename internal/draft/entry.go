package draft

import (
	"cmp"
	"fmt"
	"strings"

	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
)

// entry is an exception that a draft adds, removes or speaks of.
type entry struct {
	config.Exception
	projectName string // empty for a project that is not watched
}

func entryOf(project config.Project, e *policy.Exception) entry {
	return entry{Exception: config.Exception{ProjectID: project.ID, Exception: *e}, projectName: project.DisplayName()}
}

func (e entry) mention() string {
	return cmp.Or(e.projectName, e.ProjectID) + " (" + cmp.Or(e.Role, e.Setting) + ")"
}

func mentions(entries []entry) (all []string) {
	for _, e := range entries {
		all = append(all, e.mention())
	}
	return all
}

// asAddition writes the entry as an item of the config's exceptions, with the project's name in its comment.
func (e entry) asAddition(quote func(string) string) config.Addition {
	subject := "setting: " + e.Setting
	if e.Setting == policy.SettingRole {
		subject = "role: " + quote(e.Role)
	}
	comment := e.Comment
	if !strings.Contains(comment, escape(e.projectName, quote)) {
		comment = strings.TrimSuffix(e.projectName+"; "+comment, "; ")
	}
	return config.Addition{
		Value:  fmt.Sprintf("{project: %s, %s, until: %s, reason: %s}", e.ProjectID, subject, quote(e.Until), quote(e.Reason)),
		Beside: escape(comment, quote),
	}
}

// escape is quote without the quotes. A comment can hold no more than a string can.
func escape(text string, quote func(string) string) string {
	quoted := quote(text)
	return quoted[1 : len(quoted)-1]
}
