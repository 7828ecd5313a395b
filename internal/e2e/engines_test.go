//go:build e2e

package e2e

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/testkit"
)

// This file has Prometheus evaluate the rules as other engines do.

func TestTheRulesPassTheirTestsWhenTheyAreGivenALabel(t *testing.T) {
	t.Parallel()
	rules := regexp.MustCompile(`(?m)^( +)- record: .*$`).ReplaceAllString(shippedRules(t), "$0\n$1  labels: {namespace: monitoring}")
	runRuleTests(t, rules, time.Minute)
}

// In reverse, each rule sees the last round of those above it, as on vmalert, or when a scrape lands in the middle of a round.
func TestTheRulesPassTheirTestsInReverseOrder(t *testing.T) {
	t.Parallel()
	var file struct {
		Groups []struct {
			Name  string
			Rules []yaml.Node
		}
	}
	testkit.Must(t, yaml.Unmarshal([]byte(shippedRules(t)), &file))
	slices.Reverse(file.Groups[0].Rules)
	rules, err := yaml.Marshal(file)
	testkit.Must(t, err)
	runRuleTests(t, string(rules), 15*time.Second)
}

func shippedRules(t *testing.T) string {
	t.Helper()
	return testkit.Read(t, filepath.Join(shipped, "rules.yml"))
}

// runRuleTests holds rules to the numbers of alerts and series in rules_test.yml. It looks in the last round of each minute,
// by when a late result has arrived. What was wrongly forgotten does not come back.
func runRuleTests(t *testing.T, rules string, round time.Duration) {
	t.Helper()
	var written struct {
		Tests []struct {
			promtoolTest `yaml:",inline"`
			Alerts       []struct {
				At        string `yaml:"eval_time"`
				Alertname string
				Expected  []yaml.Node `yaml:"exp_alerts"`
			} `yaml:"alert_rule_test"`
		}
	}
	testkit.Must(t, yaml.Unmarshal([]byte(testkit.Read(t, filepath.Join(shipped, "rules_test.yml"))), &written))
	file := promtoolFile{RuleFiles: []string{testkit.File(t, "rules.yml", rules)}, Interval: fmt.Sprint(round.Seconds(), "s")}
	for _, test := range written.Tests {
		// The others count rounds.
		test.Checks = slices.DeleteFunc(test.Checks, func(check promtoolCheck) bool {
			return strings.Contains(check.Expr, "count_over_time") && check.Samples != nil
		})
		for _, alert := range test.Alerts {
			test.Checks = append(test.Checks, promtoolCheck{
				fmt.Sprintf(`count(ALERTS{alertname=%q,alertstate="firing"}) or vector(0)`, alert.Alertname), alert.At, []promtoolSample{{"{}", len(alert.Expected)}},
			})
		}
		for i := range test.Checks {
			test.Checks[i].At += fmt.Sprint((time.Minute - round).Seconds(), "s")
		}
		file.Tests = append(file.Tests, test.promtoolTest)
	}
	content, err := yaml.Marshal(file)
	testkit.Must(t, err)
	run(t, "promtool", "test", "rules", testkit.File(t, "tests.yml", string(content)))
}
