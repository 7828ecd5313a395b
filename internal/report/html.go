package report

import (
	"cmp"
	"embed"
	"html/template"
	"io"
	"slices"
	"sync"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/printable"
	"codearts_repo_exporter/internal/roster"
)

//go:embed status.html status.css
var files embed.FS

var statusPage = sync.OnceValue(func() *template.Template {
	return template.Must(template.ParseFS(files, "status.html", "status.css"))
})

type pageData struct {
	*Report
	Summary                    Summary   // with the projects that were not reached apart
	At                         time.Time // of the oldest reading
	Simulated                  bool
	Watched                    int
	Search                     roster.Search
	Teams                      []string
	ReloadFailure              string
	Columns                    []string
	Rows                       []pageRow
	NotReached, Lost, Excluded []pageName
	MayHide                    []string // the warnings about projects that may be missing from the page
	Warnings                   []string // the others
	Unused                     []string // the warnings about single exceptions
}

// pageName is a project that has no row.
type pageName struct {
	ID, Name string
	Since    time.Time
	Fix      string
}

type pageRow struct {
	ID, Name, Policy string
	Team             string
	Status           policy.Status
	StatusWords      string
	Err              *client.Error
	Explanations     []string
	Excuses          []excuse
	Cells            []pageCell // one for each of pageData.Columns
	Custom           []pageCell
	CustomSynced     int
}

type pageCell struct {
	Label     string
	State     string // on, off, unknown or none
	Violation bool
	Excused   bool
}

func newCell(label string, state client.Switch, f policy.Finding) pageCell {
	return pageCell{Label: label, State: policy.Word(state), Violation: f.Violated(), Excused: f.Excused}
}

// WriteHTML writes the status page. The search is what chose the report's projects.
func (r *Report) WriteHTML(output io.Writer, search roster.Search) error {
	data := pageData{
		Report: r, Summary: r.Summary, At: r.at, Simulated: r.simulated, Watched: len(r.list.Projects), Search: search, Teams: r.list.Teams(),
		Columns: append([]string{"Sync", "All roles"}, client.BuiltInRoles()...),
	}
	for _, p := range r.projects {
		if p.Skipped {
			data.NotReached = append(data.NotReached, pageName{ID: p.Project.ID, Name: printable.Text(p.Project.Name)})
			data.Summary.Unreadable--
			data.Summary.ExceptionsEnding -= p.countEndingSoon(r.at)
			continue
		}
		data.Rows = append(data.Rows, p.asRow(data.Columns, r.at))
		if p.Err == nil && p.LastSuccess.Before(data.At) {
			data.At = p.LastSuccess.UTC()
		}
	}
	for _, lost := range r.lost {
		if search.Finds(lost.Project) {
			data.Lost = append(data.Lost, pageName{ID: lost.ID, Name: printable.Text(lost.Name), Since: lost.At.UTC(), Fix: lost.Fix})
		}
	}
	data.addWarnings(r)
	if r.reloadFailure != nil {
		data.ReloadFailure = r.reloadFailure.Error()
	}
	for _, p := range byName(r.list.ExcludedMatching(search)) {
		data.Excluded = append(data.Excluded, pageName{ID: p.ID, Name: printable.Text(p.Name)})
	}
	return statusPage().Execute(output, data)
}

// addWarnings sorts them by where they stand on the page. A search leaves out those about other projects' exceptions.
func (d *pageData) addWarnings(r *Report) {
	isShown := map[string]bool{}
	for _, p := range r.projects {
		isShown[p.Project.ID] = true
	}
	showsAll := d.Search == roster.Search{}
	for _, warning := range r.Warnings {
		switch {
		case warning.Kind == config.NamelessProject: // With no name it has no team, so no search finds it among the excluded.
			d.MayHide = append(d.MayHide, warning.Text)
		case warning.ProjectID == "":
			d.Warnings = append(d.Warnings, warning.Text)
		case showsAll || isShown[warning.ProjectID]:
			d.Unused = append(d.Unused, warning.Text)
		}
	}
}

// asRow gives each built-in role a column. Custom roles differ between projects, so they are listed below.
func (p project) asRow(columns []string, now time.Time) pageRow {
	row := pageRow{
		ID: p.Project.ID, Name: printable.Text(p.Project.DisplayName()), Policy: p.Project.PolicyName(), Team: p.Project.Team(),
		Status: p.Status, StatusWords: words(p.Status), Err: p.Err, Explanations: p.explanations(), Excuses: p.excuses(now),
	}
	if p.Err != nil {
		return row
	}
	for _, label := range columns {
		row.Cells = append(row.Cells, pageCell{Label: label, State: "none"})
	}
	row.Cells[0] = newCell(columns[0], p.Settings.Sync, p.finding(policy.SettingSync, client.Role{}))
	row.Cells[1] = newCell(columns[1], p.Settings.AllRoles, p.finding(policy.SettingAllRoles, client.Role{}))
	for _, role := range p.Settings.Roles {
		effective := p.Settings.Effective(role)
		cell := newCell(role.BuiltIn(), effective, p.finding(policy.SettingRole, role))
		if i := slices.Index(columns, cell.Label); i >= 0 && row.Cells[i].State == "none" {
			row.Cells[i] = cell
			continue
		}
		cell.Label = printable.Text(role.Name)
		row.Custom = append(row.Custom, cell)
		if effective == client.On {
			row.CustomSynced++
		}
	}
	for _, f := range p.Findings {
		if !f.Unlisted || isMissing(f) {
			continue
		}
		if i := slices.Index(columns, client.BuiltInName(f.RoleName)); i >= 0 && !row.Cells[i].Violation {
			row.Cells[i] = newCell(columns[i], f.Actual, f)
		}
	}
	slices.SortStableFunc(row.Custom, func(a, b pageCell) int { return cmp.Compare(b.weight(), a.weight()) })
	return row
}

// weight brings the roles that matter to the top of a long list.
func (c pageCell) weight() int {
	switch {
	case c.Violation:
		return 2
	case c.State != "off":
		return 1
	default:
		return 0
	}
}
