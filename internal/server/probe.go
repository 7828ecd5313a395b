package server

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/collector"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/roster"
)

// probe serves one project's series. It reads only watched projects, so a caller cannot aim the credential elsewhere.
func (s *server) probe(ctx context.Context, p *page) {
	r := p.request
	start := time.Now()
	asked := r.URL.Query()["project"]
	if asked == nil {
		asked = r.URL.Query()["target"] // The Prometheus Operator's Probe sends this name.
	}
	if len(asked) != 1 {
		http.Error(p, "name one project, as in /probe?project=ID", http.StatusBadRequest)
		return
	}
	id, err := client.ParseProjectID(asked[0])
	if err != nil {
		http.Error(p, err.Error(), http.StatusBadRequest)
		return
	}
	switch project, err := s.survey.Roster.Find(ctx, id); {
	case errors.Is(err, roster.ErrNotWatched):
		http.Error(p, err.Error(), http.StatusNotFound)
	case err != nil:
		http.Error(p, err.Error(), http.StatusServiceUnavailable)
	case r.Method != http.MethodHead:
		s.expose(p, r, collector.ForScrape(ctx, s.survey.Read, []config.Project{project}, nil))
		s.losses.note(r, id, start)
	}
}

type targetGroup struct {
	Targets []string          `json:"targets"`
	Labels  map[string]string `json:"labels"`
}

// serviceDiscovery lists the projects for Prometheus, which keeps its old targets when it gets an error.
func (s *server) serviceDiscovery(_ context.Context, p *page) {
	list := s.survey.Roster.Current()
	if list.Partial() {
		http.Error(p, roster.ErrNoList.Error(), http.StatusServiceUnavailable)
		return
	}
	p.Header().Set("Content-Type", "application/json")
	p.takeTurn()
	groups := make([]targetGroup, len(list.Projects))
	for i, project := range list.Projects {
		labels := map[string]string{"__meta_codearts_project_name": project.DisplayName()}
		for name, value := range project.Labels {
			labels["__meta_codearts_label_"+name] = value
		}
		groups[i] = targetGroup{Targets: []string{project.ID}, Labels: labels}
	}
	_ = json.NewEncoder(p).Encode(groups) // A page takes every write.
}
