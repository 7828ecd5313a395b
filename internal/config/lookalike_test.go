package config

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestAMissingSpaceIsNamedWhereverAMappingWasMeant(t *testing.T) {
	for text, line := range map[string]int{
		"discovery:\n  scope:tenant\n":                                       2,
		"discovery:\n  scope:tenant\n\n  exclude: [old]\n":                   2,
		"discovery:\n  exclude: [old]\n  scope:tenant\n":                     3,
		"discovery: {scope:tenant}\n":                                        1,
		"discovery:{scope: tenant}\n":                                        1,
		"projects:\n  - id:" + idA + "\n":                                    2,
		"projects:\n  - id:" + idA + "\n    name: shop\n":                    2,
		"projects:\n  - {id: " + idA + ", name:shop}\n":                      2,
		"discovery:\npolicies:\n  default:\n    all_roles:false\n":           4,
		"discovery:\npolicies:\n  default:\n    roles:\n      浏览者:false\n":   5,
		"discovery:\npolicies:\n  default: {roles: {Test manager:false}}\n":  3,
		"discovery:\nassign:\n  - name: a\n    labels:\n      team:web\n":    5,
		"discovery:\nexceptions:\n  - {project:" + idA + ", role: Viewer}\n": 3,
	} {
		_, err := load(t, text)
		testkit.Refused(t, err, fmt.Sprintf("line %d: the space after a colon is missing", line))
		testkit.Lacks(t, err.Error(), "discovery: {}")
	}
}

func TestAnIndentThatOnlyLooksLikeOneIsNamedOnItsLine(t *testing.T) {
	sample := sampleLines(t)
	for twoSpaces, want := range map[string]string{
		"\t": "a tab is used", "\u00a0\u00a0": "a no-break", "\u00a0\x20": "a no-break", "\u3000": "a no-break or full-width space",
	} {
		tried := 0
		for i, line := range sample {
			content := strings.TrimLeft(line, " ")
			if content == line || !hasContent(line) {
				continue
			}
			tried++
			slipped := slices.Clone(sample)
			slipped[i] = strings.Repeat(twoSpaces, (len(line)-len(content))/2) + content
			_, err := Source{Fallback: strings.Join(slipped, "\n")}.Load()
			testkit.Refused(t, err, fmt.Sprintf("line %d: %s", i+1, want))
		}
		testkit.Equal(t, "most lines were tried", tried > len(sample)/2, true)
	}
}

func TestALookAlikeThatDoesNoHarmIsNotBlamed(t *testing.T) {
	for name, c := range map[string]struct {
		text     string
		wantLine int
	}{
		"a tab in brackets, far above":  {text: "projects: [\n\t" + idA + "]\npolicies:\n  default:\n    roles:\n      Tester: any\n     Viewer: false", wantLine: 7},
		"a tab on the line before":      {text: "projects: [\n\t" + idA + "]\n ]", wantLine: 3},
		"JSON that is indented by tabs": {text: "{\n\t\"discovery\": {}\n\t\"projects\": []\n}", wantLine: 2},
		"a tab before an unknown key":   {text: "{\n\tnope: 1}", wantLine: 2},
		"a colon in a reason":           {text: "discovery:\nexceptions:\n- {reason: 'see, ticket:12', project: x}", wantLine: 3},
		"a colon in a text, far above":  {text: "exceptions:\n- reason: see,\n    ticket:12\n  role: Viewer\n until: x", wantLine: 5},
		"a colon in a URL":              {text: "projects:\n- https://example.com/nope", wantLine: 2},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Source{Fallback: c.text}.Load()
			testkit.Refused(t, err, fmt.Sprintf("the config: line %d: ", c.wantLine))
			testkit.Lacks(t, err.Error(), "a tab is used", "colon is missing", "Perhaps")
		})
	}
}
