package config

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"codearts_repo_exporter/internal/testkit"
)

func TestWhatAWildcardWasMeantToMatch(t *testing.T) {
	for pattern, want := range map[string]string{
		"test-*":        "^test-",
		"test*":         "^test",
		"^test-*":       "^test-",
		"测试*":           "^测试",
		"app-*-sandbox": "^app-.*-sandbox$",
		"v1.2-*":        `^v1\.2-`,
		"tmp-??":        "^tmp-..$",
		"test-*|^dev$":  "^test-|^dev$",
		"-test*":        "-test",
		"(test|dev)-*":  "^(test|dev)-",
		"^[Tt]est-*":    "^[Tt]est-",
		"(?i)test-*":    "(?i)^test-",
		"[|(]x$|dev-*":  "[|(]x$|^dev-",
		"(a|b)$|dev-*":  "(a|b)$|^dev-",
		// These are RE2 on purpose.
		"test":          "",
		"test-.*":       "",
		"^tests?-":      "",
		"tests?":        "",
		"tmp-?":         "",
		"^ab*c$":        "",
		"^test-[0-9]*":  "",
		`^test-\d*`:     "",
		"^x(test|dev)*": "",
		`^test\*`:       "",
	} {
		var got string
		if meant := findSlip(regexp.MustCompile(pattern)).Meant; meant != nil {
			got = meant.String()
		}
		testkit.Equal(t, pattern, got, want)
	}
}

func TestThePlainSpellingOfAWildcardMatchesTheSameAndIsNoSlip(t *testing.T) {
	parts := []string{"a", "b", "-", "*", "*", "?", "^", "$", "|", ".", "(a|b)", "[ab]", `\*`, "+"}
	wildcards := 0
	rapid.Check(t, func(rt *rapid.T) {
		for _, drawn := range rapid.SliceOfN(rapid.SliceOfN(rapid.SampledFrom(parts), 2, 6), 20, 20).Draw(rt, "patterns") {
			pattern, err := regexp.Compile(strings.Join(drawn, ""))
			if err != nil || findSlip(pattern).Meant == nil {
				continue
			}
			wildcards++
			plain := regexp.MustCompile(findSlip(pattern).PlainRE2)
			testkit.Equal(rt, "slip in "+plain.String(), findSlip(plain), Slip{})
			for _, name := range rapid.SliceOfN(rapid.StringMatching(`[abc*-]{1,5}`), 10, 10).Draw(rt, "names") {
				isSame := slices.Equal(plain.FindStringSubmatchIndex(name), pattern.FindStringSubmatchIndex(name))
				testkit.Equal(rt, plain.String()+" and "+pattern.String()+" agree on "+name, isSame, true)
			}
		}
	})
	testkit.Equal(t, "some looked like wildcards", wildcards > 0, true)
}
