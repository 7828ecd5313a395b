package report

import (
	"encoding/csv"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/printable"
)

var (
	projectColumns = []string{"project_id", "project_name", "policy", "status", "sync_enabled", "all_roles", "switch_violations", "error", "request_id", "fix"}
	roleColumns    = []string{"role_id", "role_name", "role_chinese_name", "role_type", "role_sync_enabled", "role_sync_effective", "role_expected", "role_violation", "role_exception"}

	// A formula can also start after a semicolon, where that is Excel's list separator.
	formulaStart = regexp.MustCompile(`(^|;)([\s\p{Zs}"]*[=+\-@＝＋－＠])`)
)

// WriteCSV writes a row for each project and role. A project with no known role gets one row.
func (r *Report) WriteCSV(output io.Writer) error {
	// Without the byte-order mark, Excel reads UTF-8 in a legacy code page.
	if _, err := io.WriteString(output, "\ufeff"); err != nil {
		return err
	}
	var labels []string
	for _, p := range r.projects {
		labels = slices.AppendSeq(labels, maps.Keys(p.Project.Labels))
	}
	labels = slices.Compact(slices.Sorted(slices.Values(labels)))
	header := slices.Concat(projectColumns, roleColumns, []string{"switch_exceptions"})
	for _, name := range labels {
		header = append(header, "label_"+name) // A label may be called status, as a column is.
	}
	rows := [][]string{header}
	if r.DiscoveryError != nil {
		rows = append(rows, discoveryRow(header, r.DiscoveryError))
	}
	for _, p := range r.projects {
		shared := disarmFormulas(p.projectCells())
		last := []string{p.switchNotes(func(f policy.Finding) bool { return f.Excused })}
		if p.Denial.Exception != nil {
			last[0] = explain(p.Denial)
		}
		for _, name := range labels {
			last = append(last, p.Project.Labels[name])
		}
		last = disarmFormulas(last)
		for _, role := range p.roleRows() {
			rows = append(rows, slices.Concat(shared, disarmFormulas(role), last))
		}
	}
	writer := csv.NewWriter(output)
	writer.UseCRLF = true
	return writer.WriteAll(rows)
}

// discoveryRow keeps a saved file that may lack projects from passing for a whole audit.
func discoveryRow(header []string, failure *client.Error) []string {
	cells := map[string]string{
		"error":      "Discovery failed, so projects may be missing: " + causeOf(failure),
		"request_id": failure.RequestID,
		"fix":        failure.Fix,
	}
	row := make([]string, len(header))
	for i, column := range header {
		row[i] = cells[column]
	}
	return disarmFormulas(row)
}

func disarmFormulas(cells []string) []string {
	for i, cell := range cells {
		cells[i] = formulaStart.ReplaceAllString(printable.Text(cell), "$1'$2")
	}
	return cells
}

// switchNotes explains the findings about the two switches that are wanted.
func (p project) switchNotes(wanted func(policy.Finding) bool) string {
	var notes []string
	for _, f := range p.Findings {
		if f.Setting != policy.SettingRole && wanted(f) {
			notes = append(notes, explain(f))
		}
	}
	return strings.Join(notes, ". ")
}

func (p project) projectCells() []string {
	cells := []string{
		p.Project.ID, p.Project.DisplayName(), p.Project.PolicyName(), string(p.Status),
		policy.Word(p.Settings.Sync), policy.Word(p.Settings.AllRoles), p.switchNotes(policy.Finding.Violated),
	}
	if p.Err == nil {
		return append(cells, "", "", "")
	}
	return append(cells, causeOf(p.Err), p.Err.RequestID, p.Err.Fix)
}

func (p project) roleRows() (rows [][]string) {
	for _, role := range p.Settings.Roles {
		cells := []string{role.ID, role.Name, role.ChineseName, role.Type, policy.Word(role.Tick), policy.Word(p.Settings.Effective(role))}
		rows = append(rows, append(cells, findingCells(p.finding(policy.SettingRole, role))...))
	}
	for _, f := range p.Findings {
		if !f.Unlisted {
			continue
		}
		effective := policy.Word(f.Actual)
		if isMissing(f) {
			effective = "missing"
		}
		rows = append(rows, append([]string{"", f.RoleName, "", "", "missing", effective}, findingCells(f)...))
	}
	if rows == nil {
		return [][]string{make([]string, len(roleColumns))}
	}
	return rows
}

// findingCells are role_expected, role_violation and role_exception.
func findingCells(f policy.Finding) []string {
	violation := "no"
	switch {
	case f.Expected == client.Unknown:
		return []string{"", "", ""}
	case f.Actual == client.Unknown:
		violation = policy.Word(f.Actual)
	case f.Violated():
		violation = "yes"
	}
	return []string{policy.Word(f.Expected), violation, exceptionNote(f)}
}
