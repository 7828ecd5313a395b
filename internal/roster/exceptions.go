package roster

import (
	"fmt"
	"maps"

	"codearts_repo_exporter/internal/config"
)

// applyExceptions gives each project its exceptions, and warns of those whose project is not watched.
func (l *List) applyExceptions(exceptions []config.Exception, found Found) (warnings []config.Warning) {
	l.WrongTenant = l.doubtTenant(exceptions, found)
	if l.WrongTenant != nil {
		warnings = append(warnings, config.UnusedException.Warning(l.WrongTenant.Error()))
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
	case found.IsExhaustive:
		return l.WarnOfUnused(e.ProjectID, subject+", which is not in this region's listing")
	default:
		return config.ExceptionWarning(e.ProjectID, subject+", which is not watched: correct or remove it")
	}
}

// WarnOfUnused is the warning about an exception that draft --prune removes, unless the tenant is in doubt.
func (l *List) WarnOfUnused(projectID, problem string) config.Warning {
	if l.WrongTenant != nil {
		return config.ExceptionWarning(projectID, problem+": keep it until you are sure of the region and the account")
	}
	warning := config.ExceptionWarning(projectID, problem+": correct it, or remove it with draft --prune")
	warning.Prunable = true
	return warning
}

// doubtTenant fails if the listing lacks too many of the projects that exceptions name for deletions to explain it.
func (l *List) doubtTenant(exceptions []config.Exception, found Found) error {
	if !found.IsExhaustive || len(exceptions) == 0 {
		return nil
	}
	named := map[string]bool{}
	for _, e := range exceptions {
		named[e.ProjectID] = true
	}
	missing := maps.Clone(named)
	for _, project := range found.Projects {
		delete(missing, project.ID)
	}
	areTooMany := len(missing) > 1 && 4*len(missing) > len(named)
	// A project that the API never lists can be watched through the config. Its reading then speaks for it.
	if !areTooMany || l.hasAll(missing) {
		return nil
	}
	count := fmt.Sprintf("%d of the %d projects that exceptions name", len(missing), len(named))
	if found.IsSimulated {
		return fmt.Errorf("%s are not in the simulator's listing, so this config is probably for another tenant: leave out --demo", count)
	}
	return fmt.Errorf("%s are not in this region's listing, so this is probably another tenant: "+
		"check --codearts.region, the credential's account, and that its user has projectmanConfig:project:list. "+
		"If they really were deleted, remove their exceptions by hand; check gives the line of each", count)
}

func (l *List) hasAll(ids map[string]bool) bool {
	for id := range ids {
		if !l.Has(id) {
			return false
		}
	}
	return true
}
