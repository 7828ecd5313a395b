package config

import (
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestAConfigIsKnownByItsKeysWhetherOrNotItIsValid(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want bool
	}{
		"a valid config":                 {text: "projects: [" + idA + "]\n", want: true},
		"projects with entries":          {text: "projects: [{id: " + idA + "}]\n", want: true},
		"a mistake above the first key":  {text: "name: [\nprojects:\n- " + idA + "\n", want: true},
		"only discovery":                 {text: "discovery:\n", want: true},
		"JSON, in another letter case":   {text: `{"Policies": {"default": {"all_roles": false}}}`, want: true},
		"merged keys":                    {text: "<<: {assign: [{name: a, policy: none}]}\n", want: true},
		"a misspelt key in a policy":     {text: "policies:\n  default:\n    other_role: false\n", want: true},
		"a misspelt top-level key":       {text: "projects: []\npolices: {default: {all_roles: no}}\n", want: true},
		"an id in place of a list":       {text: "projects: " + idA + "\n", want: true},
		"a bracket that is not closed":   {text: "projects: [" + idA + "\n", want: true},
		"a brace that is not closed":     {text: `{"exceptions": [{"project": "a"}]`, want: true},
		"a tab":                          {text: "policies: # ours\n\tdefault: {all_roles: no}\n", want: true},
		"a full-width colon":             {text: "projects：\n  - " + idA + "\n", want: true},
		"a key twice":                    {text: "projects:\n- " + idA + "\nprojects:\n- " + idB + "\n", want: true},
		"a merge conflict":               {text: "<<<<<<< ours\nexceptions:\n- {role: a}\n=======\n>>>>>>> theirs\n", want: true},
		"a key that a report has too":    {text: "summary: ours\npolicies: {default: {all_roles: no}}\n", want: true},
		"an empty file":                  {text: ""},
		"a comment":                      {text: "# projects: [" + idA + "]\n"},
		"an empty mapping":               {text: "{}\n"},
		"empty sections":                 {text: "{\n\"projects\": [],\n\"policies\": {},\n\"exceptions\": null\n}\n"},
		"another program's file":         {text: "project: shop\njobs:\n  projects: [a]\n"},
		"a report in JSON":               {text: `{"generated_at": "2026-12-01T00:00:00Z", "projects": [{"id": "a"}]}`},
		"a part of one":                  {text: `{"projects": [{"id": "a"}], "summary": {"projects": 1}}`},
		"a report in JSON that is cut":   {text: "{\n\"generated_at\": \"2026\",\n\"projects\": [\n{\n"},
		"the projects of one":            {text: `{"projects": [{"id": "a", "status": "compliant"}]}`},
		"counts":                         {text: `{"projects": 12, "exceptions": 0}`},
		"a table":                        {text: "STATUS  PROJECT\n\nProjects: 0. In violation: 0.\n"},
		"a log that speaks of discovery": {text: "error: a: b\nDiscovery: on.\n"},
	} {
		for way, saved := range testkit.AsSaved(c.text) {
			testkit.Equal(t, name+", saved with "+way+", is a config", ExistsAt(testkit.File(t, "file", saved)), c.want)
		}
	}
}
