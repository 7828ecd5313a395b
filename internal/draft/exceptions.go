package draft

import (
	"cmp"
	"fmt"
	"slices"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/survey"
)

func mention(project string, e *policy.Exception) string {
	return project + " (" + cmp.Or(e.Role, e.Setting) + ")"
}

// prune finds the unused exceptions, and returns the text of current: without them, if the options say so.
func (d *Draft) prune(current *config.Config, orphans []config.Exception) (string, error) {
	isUnused := map[[3]string]bool{}
	note := func(id, name string, e *policy.Exception) {
		isUnused[[3]string{id, e.Setting, e.Role}], d.unused = true, append(d.unused, mention(name, e))
	}
	for _, result := range d.results {
		for _, e := range result.Idle {
			note(result.Project.ID, result.Project.DisplayName(), e)
		}
	}
	for _, e := range orphans {
		note(e.ProjectID, "the deleted project "+e.ProjectID, &e.Exception)
	}
	return current.RemoveExceptions(func(e config.Exception) bool {
		return d.options.Prune && isUnused[[3]string{e.ProjectID, e.Setting, e.Role}]
	})
}

// excuse returns the entries of the new exceptions, and judges their projects again.
func (d *Draft) excuse(quote func(string) string) (entries []config.Addition) {
	until := d.options.Until
	model := policy.Exception{End: until.End, Until: until.Shown, Reason: "Found on " + d.today() + "; nobody has reviewed it"}
	for i := range d.results {
		result := &d.results[i]
		for _, e := range d.exceptionsFor(result, model) {
			subject := "setting: " + e.Setting
			if e.Setting == policy.SettingRole {
				subject = "role: " + quote(e.Role)
			}
			name := quote(result.Project.DisplayName())
			entries = append(entries, config.Addition{
				Value:  fmt.Sprintf("{project: %s, %s, until: %s, reason: %q}", result.Project.ID, subject, quote(e.Until), e.Reason),
				Beside: name[1 : len(name)-1], // With its escapes, since a comment can hold no more than a string.
			})
			result.Project.Exceptions = append(slices.Clip(result.Project.Exceptions), e)
		}
	}
	d.exceptions = len(entries)
	return entries
}

// exceptionsFor gives none to a project that was read, and of which something is unknown.
func (d *Draft) exceptionsFor(result *survey.Result, model policy.Exception) (added []*policy.Exception) {
	project := result.Project
	switch {
	case d.options.ExcuseForbidden && lacksExcuseForDenial(*result):
		model.Setting = policy.SettingForbidden
		added = append(added, &model)
		result.NoteFailure(result.Err, added, d.now)
	case result.Status == policy.Violation && !result.LeavesDoubt():
		added = project.Policy.Causes(result.Settings, project.Exceptions, model, d.now)
		if result.Verdict = project.Policy.Judge(result.Settings, slices.Concat(project.Exceptions, added), d.now); result.LeavesDoubt() {
			return nil
		}
	}
	return added
}

func lacksExcuseForDenial(result survey.Result) bool {
	return result.Err != nil && result.Err.Reason == client.ReasonForbidden && result.Denial.Exception == nil
}
