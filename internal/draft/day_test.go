package draft

import (
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestOnlyTheDayOfADraftMakesNoDifference(t *testing.T) {
	drafted := testkit.Read(t, "testdata/draft.yml")
	for name, c := range map[string]struct {
		old, replacement string
		isSame           bool
	}{
		"the day of the policy":   {old: "Drafted on 2026-12-01", replacement: "Drafted on 2027-01-15", isSame: true},
		"the day of an exception": {old: "Found on 2026-12-01", replacement: "Found on 2027-01-15", isSame: true},
		"the end of an exception": {old: "2026-12-31", replacement: "2027-01-15"},
		"a reason":                {old: "nobody has reviewed it", replacement: "reviewed"},
		"a comment":               {old: "# odd", replacement: "# odd, and meant"},
		"a note for the day":      {old: "Found on 2026-12-01", replacement: "Found on Monday"},
		"the number of projects":  {old: "3 projects", replacement: "4 projects"},
	} {
		testkit.Contains(t, drafted, c.old)
		testkit.Equal(t, name, SameButForTheDay(drafted, strings.Replace(drafted, c.old, c.replacement, 1)), c.isSame)
	}
	testkit.Equal(t, "a day in a person's words", SameButForTheDay("Found on 2026-12-01 in an audit", "Found on 2026-12-02 in an audit"), false)
}
