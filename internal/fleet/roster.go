package fleet

import (
	"cmp"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
)

// roster is the config and the latest listing joined. It is replaced, never changed.
type roster struct {
	targets   []target
	byID      map[string]*target
	discovery Discovery
	// firstListing is closed once discovery has made its first try. It is nil while discovery is off.
	firstListing <-chan struct{}
}

type target struct {
	project config.Project
	state   *state
}

func newRoster(watched *config.Config, found *listing, previous *roster) *roster {
	r := &roster{}
	var discovered []client.Project
	if found != nil {
		discovered, r.firstListing = found.projects, found.tried
		r.discovery = Discovery{Enabled: true, HasList: found.hasList, Err: found.failure}
	}
	r.targets = make([]target, 0, len(watched.Projects)+len(discovered)) // It never grows, so byID can point into it.
	r.byID = make(map[string]*target, max(len(watched.Projects), len(discovered)))
	for _, project := range watched.Projects {
		r.add(project, previous)
	}
	for _, project := range discovered {
		selected := watched.Discovery.Selects(project.Name)
		if selected {
			r.discovery.Projects++
		}
		if listed := r.byID[project.ID]; listed != nil {
			listed.project.Name = cmp.Or(listed.project.Name, project.Name)
		} else if selected {
			r.add(config.Project{ID: project.ID, Name: project.Name, Policy: watched.DefaultPolicy}, previous)
		}
	}
	return r
}

func (r *roster) add(project config.Project, previous *roster) {
	added := target{project: project}
	if old := previous.byID[project.ID]; old != nil {
		added.state = old.state
	} else {
		added.state = newState(project.ID)
	}
	r.targets = append(r.targets, added)
	r.byID[project.ID] = &r.targets[len(r.targets)-1]
}
