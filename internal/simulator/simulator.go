// Package simulator stands in for CodeArts Repo, its project list, IAM and the pod identity agent.
// It shares no code with the client, so that a mistake in one shows against the other.
package simulator

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"
)

// The operations, as Call names them.
const (
	MemberSetting = "member_setting"
	ListProjects  = "list_projects"
	Login         = "iam_token"
)

// Call describes one request.
type Call struct {
	Number    int // from 1, across all operations
	Operation string
	ProjectID string
	Offset    int
}

// Stats counts what the simulator has seen.
type Stats struct {
	Calls        map[string]int // by operation
	Faults       int
	PeakInFlight int
	Connections  int
	KeyLocked    bool // whether an access key was ever locked
	UserLocked   bool
}

// Server is the simulated API. It is safe for concurrent use.
type Server struct {
	routes *http.ServeMux

	mu       sync.Mutex
	projects map[string]Project
	order    []string // ids, oldest first
	accounts accounts
	latency  time.Duration
	plan     func(Call) Fault
	// evolve changes a project as time passes.
	evolve   func(*Project, time.Time)
	calls    int
	inFlight int
	stats    Stats
}

// New returns a simulator that holds projects.
func New(projects ...Project) *Server {
	s := &Server{
		routes:   http.NewServeMux(),
		projects: map[string]Project{},
		accounts: newAccounts(),
		stats:    Stats{Calls: map[string]int{}},
	}
	s.Put(projects...)
	s.handle("GET /v4/projects/{id}/member-setting", MemberSetting, s.authenticated(s.memberSetting))
	s.handle("GET /v4/projects", ListProjects, s.authenticated(s.listProjects))
	s.handle("POST /v3/auth/tokens", Login, s.login)
	s.handle("POST "+AgentPath, Login, s.podIdentity)
	s.routes.Handle("/", errorReply(http.StatusNotFound, "APIGW.0101", "The API does not exist or has not been published in the environment"))
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.routes.ServeHTTP(w, r)
}

func (s *Server) handle(pattern, operation string, normal http.HandlerFunc) {
	s.routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		call, latency, fault := s.begin(operation, r)
		defer s.locked(func() { s.inFlight-- })
		w.Header().Set("X-Request-Id", fmt.Sprintf("5eed%028x", call.Number))
		select {
		case <-time.After(latency):
		case <-r.Context().Done():
			return
		}
		if fault == nil {
			normal(w, r)
		} else {
			fault(w, r, normal)
		}
	})
}

func (s *Server) begin(operation string, r *http.Request) (Call, time.Duration, Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.calls++
	s.inFlight++
	s.stats.Calls[operation]++
	s.stats.PeakInFlight = max(s.stats.PeakInFlight, s.inFlight)
	call := Call{Number: s.calls, Operation: operation, ProjectID: r.PathValue("id"), Offset: queryNumber(r, "offset", 0)}
	var fault Fault
	if s.plan != nil {
		fault = s.plan(call)
	}
	if fault != nil {
		s.stats.Faults++
	}
	return call, s.latency, fault
}

func (s *Server) locked(change func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change()
}

// Put adds projects, or replaces those with the same id.
func (s *Server) Put(projects ...Project) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, project := range projects {
		if _, exists := s.projects[project.ID]; !exists {
			s.order = append(s.order, project.ID)
		}
		project.Roles = slices.Clone(project.Roles)
		s.projects[project.ID] = project
	}
}

// Project returns a copy of a project as it is now.
func (s *Server) Project(id string) (Project, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	project, exists := s.projects[id]
	project.Roles = slices.Clone(project.Roles)
	if exists && s.evolve != nil {
		s.evolve(&project, time.Now())
	}
	return project, exists
}

// SetLatency delays every reply.
func (s *Server) SetLatency(latency time.Duration) {
	s.locked(func() { s.latency = latency })
}

// SetFaults has plan choose the fault of each call, or nil for none. Calls to plan never overlap.
func (s *Server) SetFaults(plan func(Call) Fault) {
	s.locked(func() { s.plan = plan })
}

// Stats returns the counts so far.
func (s *Server) Stats() Stats {
	s.mu.Lock()
	defer s.mu.Unlock()
	stats := s.stats
	stats.Calls = maps.Clone(stats.Calls)
	return stats
}

func writeJSON[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // The caller may have hung up.
}

func errorReply(status int, code, message string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		writeJSON(w, status, struct {
			Code      string `json:"error_code"`
			Message   string `json:"error_msg"`
			RequestID string `json:"request_id,omitempty"`
		}{
			Code:      code,
			Message:   message,
			RequestID: w.Header().Get("X-Request-Id"),
		})
	}
}
