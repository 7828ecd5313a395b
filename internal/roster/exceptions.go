package roster

import (
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
)

const (
	adviceToKeep  = "keep it until you are sure of the region and the account"
	adviceToPrune = "correct it, or remove it with draft --prune"
)

// applyExceptions gives each project its exceptions, and warns of those whose project is not watched.
func (l *List) applyExceptions(exceptions []config.Exception, found Found) (warnings []config.Warning) {
	l.Gap = l.findGap(exceptions, found)
	if l.Gap != nil {
		warnings = append(warnings, l.Gap.Warning)
	}
	for i := range exceptions {
		e := &exceptions[i]
		if at, watched := l.position[e.ProjectID]; watched {
			l.Projects[at].Exceptions = append(l.Projects[at].Exceptions, &e.Exception)
			continue
		}
		warning := l.warnOfUnwatched(e, found)
		if warning.Prunable {
			l.Orphans = append(l.Orphans, *e)
		}
		warnings = append(warnings, warning)
	}
	return warnings
}

func (l *List) warnOfUnwatched(e *config.Exception, found Found) config.Warning {
	name, isExcluded := l.excludedNames[e.ProjectID]
	subject := e.Subject() + " names " + config.Project{ID: e.ProjectID, Name: name}.Mention()
	switch {
	case isExcluded:
		return config.ExceptionWarning(e.ProjectID, subject+", which include or exclude leaves out: watch it again, or remove the exception")
	case found.IsSimulated:
		return config.ExceptionWarning(e.ProjectID, subject+", which the simulator does not have: leave out --demo")
	case !found.IsExhaustive:
		return config.ExceptionWarning(e.ProjectID, subject+", which is not watched: correct or remove it")
	case l.Gap != nil:
		return prunable(e.ProjectID, subject+", which is not in this region's listing: "+adviceToKeep)
	default:
		return prunable(e.ProjectID, subject+", which is not in this region's listing: "+adviceToPrune)
	}
}

// WarnOfIdle is the warning about an exception of a watched project that excuses nothing.
func (l *List) WarnOfIdle(project config.Project, e *policy.Exception, why policy.Idleness) config.Warning {
	problem := e.Subject() + " excuses nothing in " + project.Mention()
	advice := adviceToPrune
	if why != policy.NothingIsWrong {
		problem += ", where " + why.Clause()
	}
	if why.MayBeByLooserPolicy() {
		advice = "if the policy was loosened by mistake, restore it; otherwise remove the exception with draft --prune"
	}
	if l.Gap.SuggestsAnotherTenant() {
		advice = adviceToKeep
	}
	return prunable(project.ID, problem+": "+advice)
}

func prunable(projectID, text string) config.Warning {
	warning := config.ExceptionWarning(projectID, text)
	warning.Prunable = true
	return warning
}
