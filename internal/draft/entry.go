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
	roleName    string // set for a new exception that has to give its role by id
	whyIdle     policy.Idleness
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
	if e.While != "" {
		subject += ", while: " + e.While
	}
	return config.Addition{
		Value:  fmt.Sprintf("{project: %s, %s, until: %s, reason: %s}", e.ProjectID, subject, quote(e.Until), quote(e.Reason)),
		Beside: escape(e.commentWithName(), quote),
	}
}

// commentWithName starts with the project's name, as the comment of a drafted exception does already.
func (e entry) commentWithName() string {
	startsWithName := e.Comment == e.projectName || strings.HasPrefix(e.Comment, e.projectName+"; ")
	switch {
	case e.projectName == "" || startsWithName:
		return e.Comment
	case e.Comment == "":
		return e.projectName
	default:
		return e.projectName + "; " + e.Comment
	}
}

// escape is quote without the quotes. A comment can hold no more than a string can.
func escape(text string, quote func(string) string) string {
	quoted := quote(text)
	return quoted[1 : len(quoted)-1]
}
