package roster

import (
	"fmt"
	"maps"

	"codearts_repo_exporter/internal/config"
)

// The causes come first, since --prune-missing does harm under each of them.
const adviceOnGap = "Likely causes are the wrong region or account (check --codearts.region and the credential), " +
	"a user who may not list all projects (see projectmanConfig:project:list), and one config for two regions (give each its own). " +
	"If they really were deleted, draft --prune-missing removes their exceptions"

// Gap is that a listing lacks too many of the projects that exceptions name for them to be taken for deleted.
type Gap struct {
	// Warning gives the counts, the likely causes and the way on.
	Warning config.Warning

	isTotal bool // the listing has none of those projects
}

// SuggestsAnotherTenant says whether nothing ties the config to this listing. The Gap may be nil.
func (g *Gap) SuggestsAnotherTenant() bool {
	return g != nil && g.isTotal
}

// findGap returns nil if no more than a few projects are missing.
func (l *List) findGap(exceptions []config.Exception, found Found) *Gap {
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
	isTotal := len(missing) == len(named)
	text := fmt.Sprintf("%d of the %d projects that exceptions name ", len(missing), len(named))
	switch {
	case found.IsSimulated:
		text += "are not in the simulator's listing, so this config is probably for another tenant: leave out --demo"
	case isTotal:
		text += "are not in this region's listing, so this is probably another tenant. " + adviceOnGap
	default:
		text += "are not in this region's listing. That is too many to take for deleted, so their exceptions are kept. " + adviceOnGap
	}
	return &Gap{Warning: config.UnusedException.Warning(text), isTotal: isTotal}
}

func (l *List) hasAll(ids map[string]bool) bool {
	for id := range ids {
		if !l.Has(id) {
			return false
		}
	}
	return true
}
