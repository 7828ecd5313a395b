package config

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func withoutFirst(sign string) func(string) string {
	return func(line string) string { return strings.Replace(line, sign, "", 1) }
}

func withoutLast(signs string) func(string) string {
	return func(line string) string {
		at := strings.LastIndexAny(line, signs)
		if at < 0 {
			return line
		}
		return line[:at] + line[at+1:]
	}
}

// typos each return a line with a slip, or as it is if it has no place for one.
var typos = map[string]func(line string) string{
	"a space more":     func(line string) string { return " " + line },
	"a space less":     func(line string) string { return strings.TrimPrefix(line, " ") },
	"a tab":            func(line string) string { return "\t" + strings.TrimLeft(line, " ") },
	"no colon":         withoutFirst(":"),
	"no dash":          withoutFirst("- "),
	"no opening brace": withoutFirst("{"),
	"no closing brace": withoutLast("}"),
	"no closing quote": withoutLast(`"'`),
}

var lineNumber = regexp.MustCompile(`line (\d+)`)

// linesIn returns the lines that the refusal of text names, in its order, and none if text is valid.
func linesIn(text string) (lines []int) {
	_, err := Source{Fallback: text}.Load()
	if err == nil {
		return nil
	}
	for _, match := range lineNumber.FindAllStringSubmatch(err.Error(), -1) {
		line, _ := strconv.Atoi(match[1])
		lines = append(lines, line)
	}
	return lines
}

func sampleLines(t *testing.T) []string {
	t.Helper()
	return strings.Split(strings.ReplaceAll(testkit.Read(t, "testdata/ordinary.yml"), "\r", ""), "\n")
}

func TestMostSlipsAreReportedOnTheirLine(t *testing.T) {
	sample := sampleLines(t)
	testkit.Equal(t, "lines wrong in the sample", len(linesIn(strings.Join(sample, "\n"))), 0)
	var refused, right, farOff int
	for i, line := range sample {
		for name, typo := range typos {
			slipped := slices.Clone(sample)
			slipped[i] = typo(line)
			named := linesIn(strings.Join(slipped, "\n"))
			if named == nil {
				continue
			}
			refused++
			testkit.Equal(t, fmt.Sprint(named, " are at most two lines"), len(named) <= 2, true)
			distance := len(sample)
			for _, number := range named {
				distance = min(distance, max(number-(i+1), i+1-number))
			}
			if distance == 0 {
				right++
			} else if distance > 1 {
				farOff++
				t.Logf("%s on line %d is reported on %v", name, i+1, named)
			}
		}
	}
	t.Logf("of %d slips, %d are on the right line, and %d are over a line off", refused, right, farOff)
	testkit.Equal(t, "there are enough slips", refused >= 150, true)
	testkit.Equal(t, "75% or more are on the right line", 100*right >= 75*refused, true)
	testkit.Equal(t, "3% or fewer are over a line off", 100*farOff <= 3*refused, true)
}

// baseline has so many exceptions from line 3 on, and a slip on one line.
func baseline(exceptions, slipLine int, typo func(string) string) string {
	lines := []string{"discovery:", "exceptions:"}
	for i := range exceptions {
		lines = append(lines, fmt.Sprintf(`  - {project: %032d, role: "Viewer", until: "2027-12-31", reason: "Nobody has reviewed it"} # shop`, i))
	}
	lines[slipLine-1] = typo(lines[slipLine-1])
	return strings.Join(lines, "\n")
}

func TestASyntaxErrorNamesItsLineAndThenItsBlock(t *testing.T) {
	const roles = "policies:\n  default:\n    roles:\n      Developer: true\n      Committer: any\n      Tester: any\n     Viewer: false"
	ids := strings.Repeat("  - "+idA+"\n", 9)
	for name, c := range map[string]struct {
		text string
		want []int
	}{
		"a space too few on the last line":      {text: roles, want: []int{7, 3}},
		"the same before many comments":         {text: roles + strings.Repeat("\n# note\n", 20) + "discovery:\nprojects:\n" + ids, want: []int{7, 3}},
		"the same in a second document":         {text: "---\n---\n" + roles, want: []int{9, 5}},
		"a space too many in a long list":       {text: baseline(512, 400, typos["a space more"]), want: []int{400, 3}},
		"a brace missing in a long list":        {text: baseline(512, 400, typos["no closing brace"]), want: []int{400}},
		"a quote that the next one closes":      {text: "assign:\n- name: 'a\n  policy: none\n  labels: {team: 'b'}\n", want: []int{4, 2}},
		"the same, with a key after it":         {text: "assign:\n- name: 'a\n  policy: none\n- {name: 'b', policy: none}\n", want: []int{4, 2}},
		"a comma too many in a long list":       {text: "projects: [\n" + strings.Repeat("  "+idA+",\n", 4) + "  , " + idB + "\n" + strings.Repeat("  "+idA+"\n", 9) + "]\n", want: []int{6}},
		"a quote that is never closed":          {text: "discovery:\n  scope: 'tenant\nprojects:\n" + ids, want: []int{2}},
		"a colon missing before a long list":    {text: "discovery: {}\nprojects\n" + ids, want: []int{2}},
		"a space before the first key":          {text: "# Ours.\n discovery:\n  scope: tenant\n\nprojects:\n" + ids, want: []int{5, 2}},
		"a space too few in a long list of ids": {text: "projects:\n" + ids + " - " + idB + "\n" + ids + ids, want: []int{11, 1}},
		"an alias with no anchor":               {text: "discovery:\npolicies:\n  default: *base\nprojects:\n" + ids, want: []int{3}},
		"a control character":                   {text: "discovery:\nprojects:\n  - a\x1b\n" + ids, want: []int{3}},
		"a control character in a comment":      {text: "discovery:\nprojects:\n# a\x1b\n" + ids, want: []int{3}},
		"a control character in comments only":  {text: "# a\n# \x1b", want: []int{2}},
		"a quote opened on the first line":      {text: "discovery: 'a\nprojects:\n" + ids, want: []int{1}},
	} {
		testkit.Equal(t, name, fmt.Sprint(linesIn(c.text)), fmt.Sprint(c.want))
	}
}

func BenchmarkRefusingASlipAtTheEndOfTheLargestFile(b *testing.B) {
	const exceptions = 66_000
	text := baseline(exceptions, exceptions-10, typos["a space more"])
	testkit.Equal(b, "whole MiB", len(text)>>20, maxFileMiB-1)
	for b.Loop() {
		testkit.Equal(b, "line", linesIn(text)[0], exceptions-10)
	}
}
