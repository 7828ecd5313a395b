package roster

import (
	"fmt"
	"strings"
	"testing"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/testkit"
)

// meantPatterns are RE2 on purpose. A warning about one would turn a harmless check --strict red.
var meantPatterns = []string{
	// An optional last character.
	`^sandbox-?`,
	`^prod-?`,
	`^tmp_?`,
	`sandbox-?`,
	`^tests?`,
	`(?i)^SANDBOX-?`,
	`^sandbox-?|^tmp-?`,
	`^测试-?`,
	`^(test|demo)-?`,
	`^dev-?$`,

	// A word, or a part of a name.
	`test`,
	`^test-`,
	`-sandbox$`,
	`^shop$`,
	`^test-|^dev-`,
	`^(test|dev)-`,
	`-(test|dev)$`,
	`(?i)TEST`,
	`^tests?-`,
	`^[Tt]est`,
	`\btest\b`,
	`^v1\.2`,
	`\Qv1.2\E`,
	`^支付`,
	`测试|演示`,

	// A word between separators or ends.
	`(^|-)test(-|$)`,
	`(^|[-_])tmp([-_]|$)`,
	`^test(-|$)`,
	`^prod($|-)`,
	`(?:^|-)demo`,
	`^shop(-test|)$`,
	`^(|legacy-)shop`,
	`^(legacy-|)shop(-test|)$`,

	// Repeats.
	`^test-.*`,
	`.*-sandbox$`,
	`^.*test.*$`,
	`^test.*$`,
	`^sandbox-?\d*`,
	`^sandbox[0-9]*`,
	`^sandbox[-_]*`,
	`^sandbox\w*`,
	`^sandbox-*\d+$`,
	`^sandbox-{0,}`,
	`^go*gle$`,
	`^tmp-\d{2,4}$`,
	`^test(-[a-z]+)*`,
	`^shop(-test|-dev)*`,
	`^(legacy-|old-)*shop`,
	`^(test|demo)+`,
	`^(test|demo)*-?shop`,
	`^(test|demo)*$`,
	`^[[:alpha:]]*-test`,
	`^支付\p{Han}*`,
	`^sandbox\pL*`,
	`^sandbox\x2d*`,

	// A team's name, in a last rule.
	`^([a-z]+)(-|$)`,
	`^([a-z]+)($|[-_])`,
	`^([^-]+)(-|$)`,
	`^([^-]*)(-|$)`,
	`^([a-z]*)(-|$)`,
	`^(?P<team>[^-_]*)(?:[-_]|$)`,
	`^(\w+)(-.*|)$`,
	`^(\pL+)(-|$)`,
	`^(.*?)(-prod|-test)?$`,
	`^(.+?)(-prod|-test|)$`,
	`^([a-z]+)?(-|$)`,
	`^([a-z]{0,20})(-|$)`,
	`^(.+?)(-prod|-test)*$`,
	`^(legacy-|old-)*(.*)`,
	`^(legacy-|)([a-z]+)`,
	`^([^-－_]+)[-－_]`,

	// Catch-alls.
	`.`,
	`.*`,
	`.+`,
	`^`,
	`^.*$`,
	`(.*)`,
	`^(.*)$`,
	`(?s).*`,
	`[a-z]*`,
	`\w*`,
	`^([a-z]+-)*`,
	`^$|.*`,
	`^test-|.*`,
}

// mixedNames have a match for each of the meantPatterns, and many that only just match.
const mixedNames = `sandbox sandbox1 sandbox-1 sandbox-pay sandboxes my-sandbox prod prod-pay production tmp tmp-1 tmp-2024 tmp_old
	test tests test-shop Test-bank testing latest-billing demo demo-shop dev dev-shop shop shop-test shop-dev legacy-shop
	google v1.2 支付 支付-网关 支付网关 测试 测试-商城`

func TestAPatternThatIsMeantGetsNoWarning(t *testing.T) {
	var projects []client.Project
	for i, name := range strings.Fields(mixedNames) {
		projects = append(projects, client.Project{ID: fmt.Sprintf("%032x", i), Name: name})
	}
	for _, pattern := range meantPatterns {
		for place, text := range map[string]string{
			"in exclude": "discovery: {exclude: ['%s']}",
			"in a rule":  "discovery:\nassign: [{name: '%s', policy: none}]",
		} {
			warnings := Join(parse(t, fmt.Sprintf(text, pattern)), complete(projects)).Warnings
			testkit.Equal(t, pattern+" "+place, strings.Join(config.Texts(warnings), "\n"), "")
		}
	}
}
