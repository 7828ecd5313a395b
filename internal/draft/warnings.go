package draft

import (
	"regexp"

	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/roster"
)

// lineNumber starts a warning about the config as it was given. In the draft it could point at another entry.
var lineNumber = regexp.MustCompile(`^line \d+: `)

// Warnings takes those about the config of list, and returns the ones that still hold and that Changes does not have.
func (d *Draft) Warnings(list *roster.List, given []config.Warning) (texts []string) {
	for _, warning := range given {
		isOfOverruledGap := list.Gap != nil && d.gap == nil && warning == list.Gap.Warning
		if !warning.Prunable && !isOfOverruledGap {
			texts = append(texts, lineNumber.ReplaceAllString(warning.Text, ""))
		}
	}
	if d.options.PruneMissing && !list.ProvesAbsence {
		texts = append(texts, "--prune-missing takes no project for deleted: that needs scope: tenant, a listing with no error, and no --demo")
	}
	return texts
}
