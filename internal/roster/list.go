// Package roster says which projects are watched: those of the config and those that discovery finds. It reads no settings.
package roster

import (
	"cmp"
	"fmt"
	"slices"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
)

// List is the config and the latest listing joined. It is replaced, never changed.
type List struct {
	Projects  []config.Project
	Discovery Discovery
	Config    *config.Config
	Warnings  []config.Warning
	// Excluded are the projects that discovery finds and its filters leave out.
	Excluded []client.Project
	// Orphans are the exceptions of projects that are neither watched nor listed. There are none unless ProvesAbsence.
	Orphans []config.Exception
	// Gap is set if so many projects are missing that only the user can say whether they were deleted.
	Gap *Gap
	// ProvesAbsence says that a project which the listing lacks is not in this region, as far as the user may know.
	ProvesAbsence bool

	position      map[string]int
	excludedNames map[string]string // by id
	lost          []Lost
	// firstTry is closed once discovery has made its first try. It is nil while discovery is off.
	firstTry <-chan struct{}
}

// Discovery is how the listing of projects stands.
type Discovery struct {
	Enabled  bool
	HasList  bool
	Projects int           // those that the filters select
	Err      *client.Error // nil if the latest listing was complete
}

// Found is what the listings have found so far.
type Found struct {
	Projects     []client.Project
	HasList      bool // one has reached its end
	WasComplete  bool // one can have missed no project
	IsExhaustive bool // the latest is complete and of the whole tenant, so it lacks no project that the user can list
	IsSimulated  bool // they are the demo's, and so prove no project gone
}

// Join lists the projects of watched, and those found that its filters select, with its rules and exceptions applied.
func Join(watched *config.Config, found Found) *List {
	l := &List{
		Projects:      slices.Clone(watched.Projects),
		Discovery:     Discovery{Enabled: watched.Discovery != nil, HasList: found.HasList},
		Config:        watched,
		Warnings:      slices.Clone(watched.Warnings),
		ProvesAbsence: found.IsExhaustive && !found.IsSimulated,
		position:      make(map[string]int, max(len(watched.Projects), len(found.Projects))),
		excludedNames: map[string]string{},
	}
	for i, project := range l.Projects {
		l.position[project.ID] = i
	}
	for _, project := range found.Projects {
		selected := watched.Discovery.Selects(project)
		if selected {
			l.Discovery.Projects++
		}
		if i, listed := l.position[project.ID]; listed {
			l.Projects[i].Name = cmp.Or(l.Projects[i].Name, project.Name)
		} else if selected {
			l.position[project.ID] = len(l.Projects)
			l.Projects = append(l.Projects, config.Project{ID: project.ID, Name: project.Name, Policy: watched.DefaultPolicy})
		} else {
			l.Excluded = append(l.Excluded, project)
			l.excludedNames[project.ID] = project.Name
		}
	}
	ofFilters := l.checkFilters(watched.Discovery, found)
	ofRules := l.applyRules(watched.Rules, found)
	ofExceptions := l.applyExceptions(watched.Exceptions, found)
	if !l.Partial() { // Until there is a listing, whatever is meant for a discovered project looks unused.
		l.Warnings = slices.Concat(l.Warnings, ofFilters, ofRules, ofExceptions)
	}
	return l
}

func (l *List) checkFilters(discovery *config.Discovery, found Found) (warnings []config.Warning) {
	if discovery == nil {
		return nil
	}
	for _, project := range l.Excluded {
		if project.Name == "" && !config.AnyMatches(discovery.Exclude, project) {
			warnings = append(warnings, config.NamelessProject.Warning("the listing gives project "+project.ID+" no name for the filters to match: list it in the config"))
		}
	}
	for _, filter := range discovery.Include {
		if !slices.ContainsFunc(found.Projects, filter.Matches) {
			warnings = append(warnings, config.UnusedInclude.Warning(fmt.Sprintf("line %d: %.60q in include matches no project: correct or remove it", filter.Line, filter)))
		}
	}
	return append(warnings, checkExclusions(discovery, l.Excluded)...)
}

// Has says whether a project is watched.
func (l *List) Has(id string) bool {
	_, watched := l.position[id]
	return watched
}

// Project returns a project, if it is watched.
func (l *List) Project(id string) (config.Project, bool) {
	if i, watched := l.position[id]; watched {
		return l.Projects[i], true
	}
	return config.Project{}, false
}

// Partial says whether discovery has yet to find its projects.
func (l *List) Partial() bool {
	return l.Discovery.Enabled && !l.Discovery.HasList
}
