package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/printable"
)

// These types are the promised shape of the JSON output. What is unknown is null.

type jsonReport struct {
	GeneratedAt time.Time      `json:"generated_at"`
	Simulated   bool           `json:"simulated"`
	Summary     Summary        `json:"summary"`
	Warnings    []string       `json:"warnings"`
	Discovery   *jsonError     `json:"discovery_error,omitempty"`
	Projects    []jsonProject  `json:"projects"`
	Excluded    []jsonExcluded `json:"excluded"`
}

type jsonExcluded struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

type jsonProject struct {
	ID         string            `json:"id"`
	Name       string            `json:"name"`
	Labels     map[string]string `json:"labels,omitempty"`
	Policy     string            `json:"policy,omitempty"`
	Status     policy.Status     `json:"status"`
	Error      *jsonError        `json:"error,omitempty"`
	Violations []jsonFinding     `json:"violations"`
	Unknown    []jsonFinding     `json:"unknown"`
	Sync       *bool             `json:"sync_enabled"`
	AllRoles   *bool             `json:"all_roles"`
	Roles      []jsonRole        `json:"roles"`
	Excused    []jsonFinding     `json:"excused"`
	// Exception is for not being allowed to read the project. It may have run out.
	Exception *jsonException `json:"exception,omitempty"`
}

type jsonError struct {
	Reason     client.Reason `json:"reason"`
	HTTPStatus int           `json:"http_status,omitempty"`
	Code       string        `json:"code,omitempty"`
	Message    string        `json:"message"`
	RequestID  string        `json:"request_id,omitempty"`
	Fix        string        `json:"fix"`
}

type jsonFinding struct {
	Setting  string `json:"setting,omitempty"`
	RoleID   string `json:"role_id,omitempty"`
	RoleName string `json:"role_name,omitempty"`
	Expected string `json:"expected,omitempty"`
	Message  string `json:"message"`
	// Exception excuses the finding or, on a violation, has run out.
	Exception *jsonException `json:"exception,omitempty"`
}

type jsonException struct {
	Until  string    `json:"until"`
	EndsAt time.Time `json:"ends_at"`
	Reason string    `json:"reason"`
	While  string    `json:"while,omitempty"`
}

type jsonRole struct {
	ID          string    `json:"id"`
	Name        string    `json:"name"`
	ChineseName string    `json:"chinese_name"`
	Type        string    `json:"type"`
	Tick        *bool     `json:"sync_enabled"`
	Effective   *bool     `json:"sync_effective"`
	UpdatedAt   time.Time `json:"updated_at,omitzero"`
}

// WriteJSON writes the whole report as one object.
func (r *Report) WriteJSON(output io.Writer) error {
	whole := jsonReport{
		GeneratedAt: r.at, Simulated: r.simulated, Summary: r.Summary, Warnings: config.Texts(r.Warnings),
		Discovery: errorAsJSON(r.DiscoveryError), Projects: []jsonProject{}, Excluded: []jsonExcluded{},
	}
	for _, p := range byName(r.list.Excluded) {
		whole.Excluded = append(whole.Excluded, jsonExcluded{ID: p.ID, Name: cmp.Or(p.Name, p.ID)})
	}
	for _, p := range r.projects {
		whole.Projects = append(whole.Projects, p.asJSON())
	}
	encoded, err := json.MarshalIndent(whole, "", "  ")
	if err != nil {
		return err
	}
	// encoding/json leaves some control characters as they are, and JSON is read on terminals too.
	_, err = fmt.Fprintln(output, printable.Escape(string(encoded), func(r rune) string {
		if r == '\n' {
			return "\n"
		}
		return fmt.Sprintf(`\u%04x`, r)
	}))
	return err
}

func (p project) asJSON() jsonProject {
	converted := jsonProject{
		ID: p.Project.ID, Name: p.Project.DisplayName(), Labels: p.Project.Labels, Policy: p.Project.PolicyName(), Status: p.Status,
		Error: errorAsJSON(p.Err), Sync: nullable(p.Settings.Sync), AllRoles: nullable(p.Settings.AllRoles),
	}
	if p.Err != nil {
		denial := findingAsJSON(p.Denial)
		converted.Exception = denial.Exception
		if p.Denial.Excused {
			converted.Excused = []jsonFinding{denial}
		}
		return converted
	}
	// These are known now, so they are empty and not null.
	converted.Violations = []jsonFinding{}
	converted.Unknown = []jsonFinding{}
	converted.Excused = []jsonFinding{}
	converted.Roles = []jsonRole{}
	if why := p.nothingChecked(); why != "" {
		converted.Unknown = append(converted.Unknown, jsonFinding{Message: why})
	}
	for _, f := range p.Findings {
		switch {
		case f.Violated():
			converted.Violations = append(converted.Violations, findingAsJSON(f))
		case f.Actual == client.Unknown:
			converted.Unknown = append(converted.Unknown, findingAsJSON(f))
		case f.Excused:
			converted.Excused = append(converted.Excused, findingAsJSON(f))
		}
	}
	for _, role := range p.Settings.Roles {
		converted.Roles = append(converted.Roles, jsonRole{
			ID:          role.ID,
			Name:        role.Name,
			ChineseName: role.ChineseName,
			Type:        role.Type,
			Tick:        nullable(role.Tick),
			Effective:   nullable(p.Settings.Effective(role)),
			UpdatedAt:   role.Updated.UTC(),
		})
	}
	return converted
}

func findingAsJSON(f policy.Finding) jsonFinding {
	converted := jsonFinding{Setting: f.Setting, RoleID: f.RoleID, RoleName: f.RoleName, Expected: policy.Word(f.Expected), Message: explain(f)}
	if e := f.Exception; f.Excused || f.RanOut() {
		converted.Exception = &jsonException{Until: e.Until, EndsAt: e.End.UTC(), Reason: e.Reason, While: e.While}
	}
	return converted
}

func errorAsJSON(failure *client.Error) *jsonError {
	if failure == nil {
		return nil
	}
	return &jsonError{
		Reason:     failure.Reason,
		HTTPStatus: failure.Status,
		Code:       failure.Code,
		Message:    failure.Message,
		RequestID:  failure.RequestID,
		Fix:        failure.Fix,
	}
}

func nullable(state client.Switch) *bool {
	if state == client.Unknown {
		return nil
	}
	return new(state == client.On)
}
