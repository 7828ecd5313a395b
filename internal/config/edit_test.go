package config

import (
	"fmt"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

const (
	endsInABlock  = "exceptions:\n- project: " + idA + "\n  role: Viewer\n  until: 2030-01-01\n  reason: >\n    External\n    audit"
	aliasedInside = "exceptions:\n- {<<: &e {project: " + idA + ", role: Tester, until: 2030-01-01, reason: x}, role: Viewer}\n- *e\n"
)

// newEntries has an addition for each section that a draft adds to. No config under test has the like.
var newEntries = map[string]Addition{
	"projects":   {Value: "1111111111111111111111111111111a"},
	"policies":   {Above: []string{"why"}, Key: "added-by-the-test", Fields: []string{"all_roles: false", "other_roles: false"}},
	"exceptions": {Value: `{project: 1111111111111111111111111111111a, role: "Viewer", until: "2030-01-01", reason: "x"}`, Beside: "shop"},
}

func TestAFileMayEndInABlockOfText(t *testing.T) {
	for _, text := range []string{
		endsInABlock,
		strings.Replace(endsInABlock, ">", "|", 1),
		strings.Replace(endsInABlock, ">", "|+", 1) + "\n\n",
		strings.ReplaceAll(endsInABlock, "\n", "\r\n"),
	} {
		before, err := parseFile(text)
		testkit.Must(t, err)
		for section, addition := range newEntries {
			extended, err := Extend(text, section, []Addition{addition})
			testkit.Must(t, err)
			after, err := parseFile(extended)
			testkit.Must(t, err)
			testkit.Equal(t, "the old exception, after adding to "+section, after.Exceptions[0], before.Exceptions[0])
		}
	}
}

func TestNoEditGivesAPatternALineEnd(t *testing.T) {
	for _, text := range []string{
		"assign:\n- policy: none\n  name: |\n    ^oss-",
		"discovery:\n  exclude:\n  - >\n    ^test-",
		"discovery:\n  include:\n  - >\n    ^prod-",
	} {
		_, err := Extend(text, "exceptions", []Addition{newEntries["exceptions"]})
		testkit.Refused(t, err, "put that pattern in quotes")
	}
}

// FuzzEdit removes the exceptions whose bits are set, and adds to each section.
func FuzzEdit(f *testing.F) {
	const rest = "project: " + idA + ", until: 2027-01-01, reason: 理由"
	for _, text := range []string{
		endsInABlock,
		aliasedInside,
		"projects: [" + idA + "] # mine\npolicies:\n  default: &p {all_roles: no}\n  other: *p\n",
		"exceptions:\n- &a {" + rest + ", role: a} # shop\n# next\n- {<<: *a, role: b}\n...\n",
		`{"exceptions": [{` + rest + `, role: 'a}'}, {` + rest + `, setting: all_roles}], "discovery": {}}`,
	} {
		for bits := range uint8(4) {
			f.Add(text, bits)
		}
	}
	f.Fuzz(func(t *testing.T, text string, bits uint8) {
		given, err := parseFile(text)
		if err != nil || strings.HasPrefix(text, "\ufeff") { // Reading a file drops the mark.
			return
		}
		checkPruning(t, given, bits)
		for section, addition := range newEntries {
			if extended, err := Extend(text, section, []Addition{addition}); err == nil {
				_, err = parseFile(extended)
				testkit.Must(t, err)
			}
		}
	})
}

func checkPruning(t *testing.T, given *Config, bits uint8) {
	t.Helper()
	describe := func(e Exception) string {
		return fmt.Sprintf("%q", []string{e.ProjectID, e.Setting, e.Role, e.Until, e.Reason})
	}
	isUnwanted := map[string]bool{}
	var want, got string
	for i, e := range given.Exceptions {
		if bits>>(i%8)&1 == 1 {
			isUnwanted[describe(e)] = true
		} else {
			want += describe(e)
		}
	}
	text, err := given.RemoveExceptions(func(e Exception) bool { return isUnwanted[describe(e)] })
	if err != nil {
		return
	}
	pruned, err := parseFile(text)
	testkit.Must(t, err)
	for _, e := range pruned.Exceptions {
		got += describe(e)
	}
	testkit.Equal(t, "the exceptions that are left", got, want)
}
