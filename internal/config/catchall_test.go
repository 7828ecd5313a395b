package config

import (
	"fmt"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

// warningsAbout puts a pattern everywhere that one can stand. It takes projects out of the audit on lines 1 and 3.
func warningsAbout(t *testing.T, pattern string) string {
	t.Helper()
	config, err := load(t, fmt.Sprintf("discovery: {include: ['%[1]s'], exclude: ['%[1]s']}\n"+
		"assign:\n- {name: '%[1]s', policy: none}\n- {name: '%[1]s', labels: {team: a}}\n", pattern))
	testkit.Must(t, err)
	return strings.Join(Texts(config.Warnings), "\n")
}

func TestAnEmptyAlternativeIsAWarningIfThePatternThenNeedsNoCharacter(t *testing.T) {
	const want = "line 1: %[1]q has an empty alternative, so it excludes nearly every project: remove the stray |\n" +
		"line 3: %[1]q has an empty alternative, so it gives its policy to nearly every project: remove the stray |"
	for _, pattern := range []string{
		"^test-|^dev-|", "|^test-", "^test-||^dev-", "^(test-|dev-|)", "^test-|^", "(?i)|test", "^(test|dev|).*$", "^test-(.*)|", "-(test|dev)$|(tmp|)$",
		"^(test-(.*)|demo-(.*)|)", "^(test|demo|)(.*)", "(^test-|^dev-|^)", "(test|$)",
	} {
		testkit.Equal(t, pattern, warningsAbout(t, pattern), fmt.Sprintf(want, pattern))
	}
}

func TestAStarAfterAGroupOfWordsIsAWarningIfThePatternThenNeedsNoCharacter(t *testing.T) {
	const want = "line 1: %[1]q has a * after a group, which makes the group optional, so it excludes nearly every project: remove that *\n" +
		"line 3: %[1]q has a * after a group, which makes the group optional, so it gives its policy to nearly every project: remove that *"
	for _, pattern := range []string{
		"^(test|demo)*", "(test|demo)*", "^(?:test-|demo_)*", "(?i)^(test)*", "^(?P<stage>dev1|dev2)*", "^(测试|演示)*", "(-test|-demo)*$", "^tmp-|^(test|demo)*",
	} {
		testkit.Equal(t, pattern, warningsAbout(t, pattern), fmt.Sprintf(want, pattern))
	}
}

func TestNoSignIsStrayInAPatternThatNeedsACharacterOrIsWrittenAsACatchAll(t *testing.T) {
	for _, pattern := range []string{
		"^test-|^dev-", "^shop(-test|)$", "(^|-)test(-|$)", "(?:|test)-", "^(test|dev|)[a-z]", "^(test|)$", "^$|^test", "^(test|demo)*-", "^(test|demo)*$",
		".", "^", ".*", `.*|a\|`, ".*|[||]", "^shop(-test|)$|.*", "^([a-z]+-)*", "^([^-]*)(-|$)",
		"^[^-]*(-|_|$)", "^.*(-prod)*$", "^(team-)*.*$",
	} {
		testkit.Equal(t, pattern, warningsAbout(t, pattern), "")
	}
}
