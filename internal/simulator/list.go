package simulator

import (
	"net/http"
	"slices"
)

// listCap bounds both the offset and the total.
const listCap = 10_000

type listReply struct {
	Total    int         `json:"total"`
	Projects []listEntry `json:"projects"`
}

type listEntry struct {
	ID      string `json:"project_id"`
	Name    string `json:"project_name"`
	Creator struct {
		Name string `json:"user_name"`
	} `json:"creator"`
}

// Delete removes a project.
func (s *Server) Delete(id string) {
	s.locked(func() {
		delete(s.projects, id)
		s.order = slices.DeleteFunc(s.order, func(other string) bool { return other == id })
	})
}

func (s *Server) listProjects(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	offset, limit := queryNumber(r, "offset", -1), queryNumber(r, "limit", -1)
	if offset < 0 || offset > listCap || limit < 1 || offset%limit != 0 || query.Has("archive") {
		badParameter(w, r)
		return
	}
	all := []listEntry{}
	s.locked(func() {
		for _, id := range s.order {
			// The caller is no member of a forbidden project, so only the tenant's list has it.
			if project := s.projects[id]; !project.Forbidden || query.Get("query_type") == "domain_projects" {
				entry := listEntry{ID: id, Name: project.Name}
				entry.Creator.Name = User
				all = append(all, entry)
			}
		}
	})
	if query.Get("sort") != "created_on:asc" {
		slices.Reverse(all)
	}
	writeJSON(w, http.StatusOK, listReply{Total: min(len(all), listCap), Projects: page(all, offset, min(limit, 100))})
}
