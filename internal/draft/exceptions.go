package draft

import (
	"slices"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/survey"
)

func (d *Draft) addExceptions() error {
	for i := range d.results {
		d.excuse(&d.results[i])
	}
	quote := quoter(d.Text)
	var additions []config.Addition
	for _, e := range d.added {
		additions = append(additions, e.asAddition(quote))
	}
	return d.extend("exceptions", additions)
}

// excuse gives a project the exceptions that it needs, and its verdict under them.
// It changes nothing if they would leave the project incomplete.
func (d *Draft) excuse(result *survey.Result) {
	needed := d.exceptionsFor(*result)
	if len(needed) == 0 {
		return
	}
	excused := result.Project
	excused.Exceptions = slices.Concat(excused.Exceptions, needed)
	verdict := excused.Judge(result.Settings, result.Err, d.now)
	if verdict.LeavesDoubt() {
		d.inexcusable[excused.ID] = true
		return
	}
	result.Project = excused
	result.Verdict = verdict
	for _, e := range needed {
		added := entryOf(excused, e)
		added.roleName = nameOfRoleWithID(result.Settings, e.Role)
		added.Comment = added.roleName
		d.added = append(d.added, added)
	}
}

func nameOfRoleWithID(settings client.Settings, id string) string {
	for _, listed := range settings.Roles {
		if id != "" && listed.ID == id {
			return roleOf(listed).String()
		}
	}
	return ""
}

// exceptionsFor returns none for a project that was read, and of which something is unknown.
func (d *Draft) exceptionsFor(result survey.Result) []*policy.Exception {
	model := policy.Exception{
		End:    d.options.Until.End,
		Until:  d.options.Until.Shown,
		Reason: d.dated(foundOn),
	}
	switch {
	case d.options.ExcuseForbidden && mayBeExcusedAsForbidden(result):
		model.Setting = policy.SettingForbidden
		return []*policy.Exception{&model}
	case result.Status == policy.Violation && !result.LeavesDoubt():
		return result.Project.Policy.Causes(result.Settings, result.Project.Exceptions, model, d.now)
	default:
		return nil
	}
}

// mayBeExcusedAsForbidden is false for a project whose exception ran out, since a draft renews none.
func mayBeExcusedAsForbidden(result survey.Result) bool {
	return result.Err.LacksPermission() && result.Denial.Exception == nil
}
