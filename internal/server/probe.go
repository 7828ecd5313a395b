package server

import (
	"encoding/json"
	"errors"
	"net/http"
	"slices"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/collector"
	"codearts_repo_exporter/internal/fleet"
)

// probe serves one project's series. It reads only watched projects, so a caller cannot aim the credential elsewhere.
func (s *server) probe(w http.ResponseWriter, r *http.Request) {
	asked := r.URL.Query()["project"]
	if len(asked) != 1 {
		http.Error(w, "name one project, as in /probe?project=ID", http.StatusBadRequest)
		return
	}
	id, err := client.ParseProjectID(asked[0])
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	ctx, cancel := s.Timeouts.context(r)
	defer cancel()
	switch results, err := s.fleet.ReadOne(ctx, id); {
	case errors.Is(err, fleet.ErrNotWatched):
		http.Error(w, err.Error(), http.StatusNotFound)
	case err != nil:
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
	default:
		s.expose(w, r, collector.New(slices.Values(results), nil))
	}
}

type targetGroup struct {
	Targets []string          `json:"targets"`
	Labels  map[string]string `json:"labels"`
}

// serviceDiscovery lists the projects for Prometheus, which keeps its old targets when it gets an error.
func (s *server) serviceDiscovery(w http.ResponseWriter, _ *http.Request) {
	projects, err := s.fleet.Projects()
	if err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	groups := make([]targetGroup, len(projects))
	for i, project := range projects {
		labels := map[string]string{"__meta_codearts_project_name": project.DisplayName()}
		for name, value := range project.Labels {
			labels["__meta_codearts_label_"+name] = value
		}
		groups[i] = targetGroup{[]string{project.ID}, labels}
	}
	_ = json.NewEncoder(w).Encode(groups) // The caller may have hung up.
}
