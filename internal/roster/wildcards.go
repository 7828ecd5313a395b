package roster

import (
	"fmt"
	"regexp"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/printable"
)

// This file warns of a pattern that looks like a wildcard, but only where that changes what becomes of a project.

// checkExclusions passes over the projects that would be left out anyway.
func checkExclusions(discovery *config.Discovery, excluded []client.Project) (warnings []config.Warning) {
	for _, filter := range discovery.Exclude {
		if filter.Slip.Meant == nil {
			continue
		}
		var caught []string
		for _, project := range excluded {
			if filter.Matches(project) && discovery.WouldSelectAsMeant(project) {
				caught = append(caught, project.Name)
			}
		}
		if caught != nil {
			warnings = append(warnings, wildcardWarning(filter.Line, filter.Regexp, filter.Slip, "excludes", caught))
		}
	}
	return warnings
}

func wildcardWarning(line int, pattern *regexp.Regexp, slip config.Slip, effect string, caught []string) config.Warning {
	const mostNames = 5
	var names []string
	for _, name := range caught {
		names = append(names, fmt.Sprintf("%.60q", name))
	}
	return config.BroadPattern.Warning(fmt.Sprintf("line %d: %.60q looks like a wildcard, but is an RE2 pattern, and so also %s %s: write %q if that was not meant, or %q if it was",
		line, pattern, effect, printable.FirstFew(names, mostNames), slip.Meant, slip.PlainRE2))
}
