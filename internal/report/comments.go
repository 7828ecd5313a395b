package report

import (
	"fmt"
	"io"
	"slices"

	"codearts_repo_exporter/internal/printable"
)

// WriteComments writes what the metrics lack, the summary and the exceptions' reasons, as comments of their text format.
func (r *Report) WriteComments(output io.Writer) error {
	if _, err := fmt.Fprintln(output, "#", r.SummaryLine()); err != nil {
		return err
	}
	for _, p := range r.projects {
		for _, f := range append(slices.Clip(p.Findings), p.Denial) {
			if exceptionNote(f) == "" {
				continue
			}
			if _, err := fmt.Fprintf(output, "# Project %s: %s\n", p.Project.ID, printable.Text(explain(f))); err != nil {
				return err
			}
		}
	}
	return nil
}
