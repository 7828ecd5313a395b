// Package deploy_test checks the files that ship beside the program.
package deploy_test

import (
	"reflect"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/testkit"
)

type ruleFile struct {
	Groups []struct {
		Name, Interval string
		Rules          []struct {
			Record, Alert, Expr, For string
			Labels, Annotations      map[string]string
		}
	}
}

func decode[T any](t *testing.T, path string) (content T) {
	t.Helper()
	testkit.Must(t, yaml.Unmarshal([]byte(testkit.Read(t, path)), &content))
	return content
}

func TestThePrometheusRuleHoldsTheRules(t *testing.T) {
	const path = "kubernetes/prometheusrule.yml"
	// The PodMonitor is the sidecar's last object. Its metadata is copied, so that both have the same release label.
	_, monitor, _ := strings.Cut(testkit.Read(t, "kubernetes/sidecar.yml"), "kind: PodMonitor\n")
	metadata, _, _ := strings.Cut(monitor, "spec:\n")
	testkit.Contains(t, metadata, "    release: ")
	indented := regexp.MustCompile(`(?m)^.`).ReplaceAllString(testkit.Read(t, "prometheus/rules.yml"), "  $0")
	testkit.Golden(t, path, `# Generated from deploy/prometheus/rules.yml by "make generate".
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
`+metadata+`    # The monitoring add-on of Huawei's CCE loads only rules with this label.
    role: operator-prometheus
spec:
`+indented)

	object, rules := decode[struct{ Spec ruleFile }](t, path), decode[ruleFile](t, "prometheus/rules.yml")
	testkit.Equal(t, "its spec equals the rule file", reflect.DeepEqual(object.Spec, rules), true)
}

func TestEveryAlertIsTestedAndExplained(t *testing.T) {
	type check struct {
		Alertname string
		Expected  yaml.Node `yaml:"exp_alerts"`
	}
	type testFile struct {
		Tests []struct {
			Checks []check `yaml:"alert_rule_test"`
		}
	}
	fires, rests := map[string]bool{}, map[string]bool{}
	for _, test := range decode[testFile](t, "prometheus/rules_test.yml").Tests {
		for _, c := range test.Checks {
			if c.Expected.IsZero() {
				rests[c.Alertname] = true
			} else {
				fires[c.Alertname] = true
			}
		}
	}
	alerts := 0
	for _, rule := range decode[ruleFile](t, "prometheus/rules.yml").Groups[0].Rules {
		if rule.Alert == "" {
			continue
		}
		alerts++
		testkit.Equal(t, rule.Alert+" has a test that fires", fires[rule.Alert], true)
		testkit.Equal(t, rule.Alert+" has a test that does not", rests[rule.Alert], true)
		testkit.Equal(t, rule.Alert+" has a description", rule.Annotations["description"] != "", true)
		testkit.Contains(t, testkit.Read(t, "../docs/troubleshooting.md"), "### "+rule.Alert)
	}
	testkit.Equal(t, "alerts", alerts, len(fires))
}

func TestEachRecordedSeriesSaysWhatItMeans(t *testing.T) {
	rules := testkit.Read(t, "prometheus/rules.yml")
	explained := regexp.MustCompile(`#.*\n +- record:`).FindAllString(rules, -1)
	testkit.Equal(t, "recorded series with a comment", len(explained), strings.Count(rules, "- record:"))
}

func TestEveryJobHonoursTheExportersLabelsAndHasItsOwnInterval(t *testing.T) {
	for _, path := range []string{"prometheus/prometheus.yml", "prometheus/prometheus-sharded.yml", "compose/prometheus.yml"} {
		text := testkit.Read(t, path)
		jobs := strings.Count(text, "job_name:")
		testkit.Equal(t, "jobs that honour labels in "+path, strings.Count(text, "honor_labels: true"), jobs)
		testkit.Equal(t, "jobs with an interval in "+path, strings.Count(text, "\n    scrape_interval: "), jobs)
	}
	testkit.Contains(t, testkit.Read(t, "kubernetes/sidecar.yml"), "honorLabels: true")
}

func TestEachRecordedSeriesIsReadByAnotherRule(t *testing.T) {
	rules := decode[ruleFile](t, "prometheus/rules.yml").Groups[0].Rules
	for _, recorded := range rules {
		if recorded.Record == "" {
			continue
		}
		isRead := false
		for _, other := range rules {
			isRead = isRead || other.Record != recorded.Record && strings.Contains(other.Expr+other.Annotations["summary"], recorded.Record)
		}
		testkit.Equal(t, recorded.Record+" is read", isRead, true)
	}
}
