package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/printable"
)

// maxCellWidth bounds every column but the last, which holds up no other.
const maxCellWidth = 60

var ansiColours = map[policy.Status]string{policy.Violation: "31", policy.Unreadable: "35", policy.Incomplete: "33", policy.Compliant: "32"}

// WriteTable writes a row for each project, with what is wrong below it.
func (r *Report) WriteTable(output io.Writer, colour bool) error {
	rows := [][]string{{"STATUS", "PROJECT", "ID", "POLICY", "SYNC", "ALL ROLES", "SYNCED ROLES"}}
	for _, p := range r.projects {
		rows = append(rows, p.cells())
	}
	widths := align(rows)
	var text strings.Builder
	text.WriteString(joinCells(rows[0]))
	for i, p := range r.projects {
		row := rows[i+1]
		if code := ansiColours[p.Status]; colour && code != "" {
			row[0] = "\x1b[" + code + "m" + row[0] + "\x1b[0m"
		}
		text.WriteString(joinCells(row))
		for _, note := range p.notes(r.at) {
			fmt.Fprintf(&text, "%*s  - %s\n", widths[0], "", printable.Text(note))
		}
	}
	text.WriteString("\n" + r.excludedLine() + r.SummaryLine() + "\n")
	_, err := io.WriteString(output, text.String())
	return err
}

// excludedLine names the first of the excluded projects, so that a pattern which matches too much is seen. It may be empty.
func (r *Report) excludedLine() string {
	const most = 30
	if len(r.list.Excluded) == 0 {
		return ""
	}
	var names []string
	for _, p := range byName(r.list.Excluded) {
		names = append(names, runewidth.Truncate(printable.Text(cmp.Or(p.Name, p.ID)), maxCellWidth, "..."))
	}
	line := "Excluded by discovery's filters, so not checked: " + printable.FirstFew(names, most)
	if len(names) > most {
		line += ", which --output=json names"
	}
	return line + "\n"
}

func (p project) cells() []string {
	row := []string{words(p.Status), p.Project.DisplayName(), p.Project.ID, cmp.Or(p.Project.PolicyName(), "-")}
	if p.Err != nil {
		return append(row, "?", "?", "?")
	}
	var synced []string
	for _, role := range p.Settings.Roles {
		if p.Settings.Effective(role) == client.On {
			synced = append(synced, roleInList(role.Name, role.IsNamesake()))
		}
	}
	return append(row, policy.Word(p.Settings.Sync), policy.Word(p.Settings.AllRoles), cmp.Or(strings.Join(synced, ", "), "-"))
}

func (p project) notes(now time.Time) (lines []string) {
	if p.Err != nil {
		cause := causeOf(p.Err)
		if p.Err.RequestID != "" {
			cause += " (request id " + p.Err.RequestID + ")"
		}
		lines = append(lines, cause, "Fix: "+p.Err.Fix)
	}
	lines = append(lines, p.explanations()...)
	for _, line := range p.excuses(now) {
		lines = append(lines, line.String())
	}
	return lines
}

// align pads cells by the columns that they take on a terminal, where a Chinese character takes two.
func align(rows [][]string) []int {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			row[i] = printable.Text(cell)
			if i < len(row)-1 {
				row[i] = runewidth.Truncate(row[i], maxCellWidth, "...")
				widths[i] = max(widths[i], runewidth.StringWidth(row[i]))
			}
		}
	}
	for _, row := range rows {
		for i := range len(row) - 1 {
			row[i] = runewidth.FillRight(row[i], widths[i])
		}
	}
	return widths
}

func joinCells(row []string) string {
	return strings.Join(row, "  ") + "\n"
}
