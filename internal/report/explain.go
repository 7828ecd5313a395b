package report

import (
	"fmt"
	"slices"
	"strings"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/policy"
)

// causeOf says why a project, or the list of them, could not be read.
func causeOf(failure *client.Error) string {
	return string(failure.Reason) + ": " + failure.Error()
}

// nothingChecked says why an incomplete project has no finding at all, or is empty.
func (p project) nothingChecked() string {
	switch {
	case p.Status != policy.Incomplete || len(p.Findings) > 0:
		return ""
	case p.Project.Policy.Undecided:
		return "Nothing was checked: its policy depends on its name, which discovery has not given yet"
	default:
		return "Nothing was checked: the API lists none of the roles that the policy is about, and " + onlyWhatIsListed
	}
}

const onlyWhatIsListed = "other_roles checks only what is listed"

// explanations says each problem in words. A project with hundreds gets the first few and a count.
func (p project) explanations() (lines []string) {
	const most = 10
	if why := p.nothingChecked(); why != "" {
		return []string{why}
	}
	if p.Denial.RanOut() {
		return []string{explain(p.Denial)}
	}
	problems := slices.DeleteFunc(slices.Clone(p.Findings), func(f policy.Finding) bool { return f.Actual == f.Expected || f.Excused })
	for _, f := range problems[:min(len(problems), most)] {
		lines = append(lines, explain(f))
	}
	if len(problems) > most {
		lines = append(lines, fmt.Sprintf("and %d more roles", len(problems)-most))
	}
	return lines
}

func explain(f policy.Finding) string {
	subject := "Role " + f.RoleName
	if f.IsOfNamesake {
		subject = "Custom role " + f.RoleName
	}
	actual := policy.Word(f.Actual)
	switch {
	case f.Setting == policy.SettingForbidden:
		return "Reading it is forbidden; " + exceptionNote(f)
	case f.Setting == policy.SettingSync:
		subject = "Sync"
	case f.Setting == policy.SettingAllRoles:
		subject = "The all-roles switch"
	case isMissing(f):
		actual = "missing"
	case f.Unlisted && f.Actual == client.Unknown:
		actual += " (the API does not list it; " + onlyWhatIsListed + ")"
	case f.Unlisted:
		actual += " (the API does not list it)"
	}
	text := fmt.Sprintf("%s is %s, expected %s", subject, actual, policy.Word(f.Expected))
	if note := exceptionNote(f); note != "" {
		text += "; " + note
	}
	return text
}

func exceptionNote(f policy.Finding) string {
	switch {
	case f.Excused && f.Exception.While == policy.WhileSyncOff:
		return "excused while sync is off, until " + f.Exception.Until + ": " + f.Exception.Reason
	case f.Excused:
		return "excused until " + f.Exception.Until + ": " + f.Exception.Reason
	case f.RanOut() && f.EndedBySync:
		return "its exception ran out, since it held only while sync was off: " + f.Exception.Reason
	case f.RanOut():
		return "its exception ran out on " + f.Exception.Until + ": " + f.Exception.Reason
	default:
		return ""
	}
}

// isMissing says whether the project lacks a custom role that it should sync.
func isMissing(f policy.Finding) bool {
	isUnlistedCustom := f.Unlisted && client.BuiltInName(f.RoleName) == ""
	return isUnlistedCustom && f.Actual == client.Off && f.Expected == client.On
}

// roleInList tells a custom role from the built-in one of its name.
func roleInList(name string, isNamesake bool) string {
	if isNamesake {
		return name + " (custom)"
	}
	return name
}

func words(s policy.Status) string {
	return strings.ReplaceAll(string(s), "_", " ")
}
