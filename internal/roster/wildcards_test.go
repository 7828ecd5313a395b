package roster

import (
	"fmt"
	"strings"
	"testing"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/testkit"
)

func TestAWildcardIsAWarningOnlyWhereItsTwoReadingsDiffer(t *testing.T) {
	listing := complete([]client.Project{{ID: id("a"), Name: "test-shop"}, {ID: id("b"), Name: "latest-billing"}, {ID: id("c"), Name: "dev-shop"}})
	for name, c := range map[string]struct{ config, want string }{
		"in exclude": {
			config: "discovery: {exclude: [unused, 'dev-*', 'test-*']}",
			want:   `line 1: "test-*" looks like a wildcard, but is an RE2 pattern, and so also excludes "latest-billing": write "^test-" if that was not meant, or "test-{0,}" if it was`,
		},
		"in a rule that sets a policy": {
			config: "discovery:\nassign: [{name: 'test-*', policy: none}, {name: ^dev, policy: none}]",
			want:   `line 2: "test-*" looks like a wildcard, but is an RE2 pattern, and so also gives its policy to "latest-billing": write "^test-" if that was not meant, or "test-{0,}" if it was`,
		},
		"both readings agree":                 {config: "discovery: {exclude: ['dev-*']}\nassign: [{name: 'test-sh*', policy: none}]"},
		"in include":                          {config: "discovery: {include: ['test-*']}"},
		"in a rule that sets only labels":     {config: "discovery:\nassign: [{name: 'test-*', labels: {team: qa}}]"},
		"the project is excluded on purpose":  {config: "discovery: {exclude: ['test-*', billing]}"},
		"the project is not included":         {config: "discovery: {include: [shop], exclude: ['test-*']}"},
		"the project is watched by its entry": {config: "discovery: {exclude: ['test-*']}\nprojects: [" + id("b") + "]"},
		"its entry gives its policy":          {config: "discovery:\nassign: [{name: 'test-*', policy: default}]\npolicies: {default: {all_roles: no}}\nprojects: [{id: " + id("b") + ", policy: none}]"},
		"a stray bar has its own warning": {
			config: "discovery: {exclude: ['dev|']}\nassign: [{name: 'x|', policy: none}]\nprojects: [" + id("b") + "]",
			want: `line 1: "dev|" has an empty alternative, so it excludes nearly every project: remove the stray |` + "\n" +
				`line 2: "x|" has an empty alternative, so it gives its policy to nearly every project: remove the stray |`,
		},
		"the policy is the default anyway": {config: "discovery:\nassign: [{name: 'test-*', policy: default}]\npolicies: {default: {all_roles: no}}"},
		"a later rule would give the same": {config: "discovery:\nassign: [{name: 'test-*', policy: none}, {name: ., policy: none}]"},
		"an earlier rule gives its policy": {config: "discovery:\nassign: [{name: billing, policy: none}, {name: 'test-*', policy: none}]"},
	} {
		warnings := Join(parse(t, c.config), listing).Warnings
		testkit.Equal(t, name, strings.Join(config.Texts(warnings), "\n"), c.want)
		for _, warning := range warnings {
			testkit.Equal(t, name+": kind", warning.Kind, config.BroadPattern)
		}
	}
}

func TestAWarningAboutAWildcardNamesAFewProjects(t *testing.T) {
	list := Join(parse(t, "discovery: {exclude: ['x*']}"), complete(found("1", "2", "3", "4", "5", "6", "7")))
	testkit.Contains(t, fmt.Sprint(config.Texts(list.Warnings)), `excludes "1", "2", "3", "4", "5", and 2 more: write "^x"`)
}
