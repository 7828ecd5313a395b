package config

import (
	"fmt"
	"regexp"
	"testing"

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
		"tmp-?":         "^tmp-.$",
		"test-*|^dev$":  "^test-|^dev$",
		"-test*":        "-test",
		"(test|dev)-*":  "^(test|dev)-",
		"^[Tt]est-*":    "^[Tt]est-",
		"(?i)test-*":    "(?i)^test-",
		"[|(]x$|dev-*":  "[|(]x$|^dev-",
		"(a|b)$|dev-*":  "(a|b)$|^dev-",
		// These are RE2 on purpose.
		"test":         "",
		"test-.*":      "",
		"^tests?-":     "",
		"tests?":       "",
		"^ab*c$":       "",
		"^test-[0-9]*": "",
		`^test-\d*`:    "",
		"^(test|dev)*": "",
		`^test\*`:      "",
	} {
		var got string
		if meant := findSlip(regexp.MustCompile(pattern)).Meant; meant != nil {
			got = meant.String()
		}
		testkit.Equal(t, pattern, got, want)
	}
}

func TestAnEmptyAlternativeIsAWarningUnlessItOnlyMakesAPartOptional(t *testing.T) {
	for pattern, isStray := range map[string]bool{
		"^test-|^dev-|": true, "|^test-": true, "^test-||^dev-": true, "^(test-|dev-|)": true, "(?:|test)-": true, "^test-|^": true, "(?i)|test": true,
		"^(test|dev|)[a-z]": true,
		"^test-|^dev-":      false, "^shop(-test|)$": false, "(^|-)test(-|$)": false, ".": false, `.|a\|`: false, ".|[||]": false,
	} {
		config, err := load(t, fmt.Sprintf("discovery: {include: ['%[1]s'], exclude: ['%[1]s']}\n"+
			"assign:\n- {name: '%[1]s', policy: none}\n- {name: '%[1]s', labels: {team: a}}\n", pattern))
		testkit.Must(t, err)
		want := "[]"
		if isStray {
			want = fmt.Sprintf("[line 1: %[1]q has an empty alternative, so it excludes nearly every project: remove the stray | "+
				"line 3: %[1]q has an empty alternative, so it gives its policy to nearly every project: remove the stray |]", pattern)
		}
		testkit.Equal(t, pattern, fmt.Sprint(Texts(config.Warnings)), want)
	}
}
