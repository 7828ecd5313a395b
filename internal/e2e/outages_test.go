//go:build e2e

package e2e

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/testkit"
)

// outage is an hour of a fleet that is too large to write out in rules_test.yml.
type outage struct {
	name     string
	projects int
	reason   func(project, minute int) string // empty while the project is read
	want     []firing                         // nothing else may fire
}

// firing says that so many alerts of one name fire all the time from one minute to another, give or take one.
type firing struct {
	alert           string
	count, from, to int
}

const (
	lastMinute = 60
	forGood    = lastMinute + 2

	// excused is the reason forbidden, and gives the project an exception for that from then on.
	excused = "excused"

	fleetAlert   = "CodeArtsRepoReadsFailing"
	projectAlert = "CodeArtsRepoProjectUnreadable"
)

func when(fails bool, reason string) string {
	if fails {
		return reason
	}
	return ""
}

var outages = []outage{
	{"half are read in turns", 200, func(p, m int) string { return when((p+m)%2 == 0, "timeout") },
		[]firing{{fleetAlert, 1, 14, forGood}}},
	{"two are read in turns", 2, func(p, m int) string { return when((p+m)%2 == 0, "timeout") },
		[]firing{{fleetAlert, 1, 14, forGood}}},
	{"an outage comes and goes gradually, as with a cache", 200, func(p, m int) string { return when(m >= 5+p/20 && m < 35+p/20, "network") },
		[]firing{{fleetAlert, 1, 19, 48}}},
	{"an outage is short", 20, func(_, m int) string { return when(m >= 10 && m < 23, "network") }, nil},
	{"every other scrape fails", 20, func(_, m int) string { return when(m%2 == 0, "server_error") },
		[]firing{{fleetAlert, 1, 28, forGood}}},
	{"both of two fail", 2, func(int, int) string { return "network" }, []firing{{fleetAlert, 1, 14, forGood}}},
	{"all are forbidden", 20, func(int, int) string { return "forbidden" }, []firing{{fleetAlert, 1, 14, forGood}}},
	{"fifty of very many fail", 510, func(p, _ int) string { return when(p < 50, "server_error") },
		[]firing{{fleetAlert, 1, 14, forGood}}},
	{"a few fail by chance", 50, func(p, m int) string { return when((p+m)%25 == 0, "server_error") }, nil},
	{"the only project fails", 1, func(_, m int) string { return when(m >= 5 && m < 40, "network") },
		[]firing{{projectAlert, 1, 19, 40}}},
	{"one of two is forbidden", 2, func(p, _ int) string { return when(p == 0, "forbidden") },
		[]firing{{projectAlert, 1, 14, forGood}}},
	{"one fails for good, and later another", 20, func(p, m int) string { return when(p == 0 || p == 1 && m >= 25, "server_error") },
		[]firing{{projectAlert, 1, 14, 39}, {projectAlert, 2, 39, forGood}}},
	{"one fails for good, and all now and then", 20, func(p, m int) string { return when(p == 0 || m%10 == 5, "server_error") },
		[]firing{{projectAlert, 1, 15, forGood}}},
	{"30 are forbidden before, during and after an outage", 200, func(p, m int) string {
		if m >= 20 && m < 45 {
			return "server_error"
		}
		return when(p < 30, "forbidden")
	}, []firing{{projectAlert, 30, 14, forGood}, {fleetAlert, 1, 34, 49}}},
	{"3 are forbidden whenever a short scrape reaches them", 20, func(p, m int) string {
		if (p+m)%2 == 0 {
			return "timeout"
		}
		return when(p < 3, "forbidden")
	}, []firing{{projectAlert, 3, 15, forGood}, {fleetAlert, 1, 14, forGood}}},
	{"the credential is refused", 20, func(int, int) string { return "unauthorized" },
		[]firing{{"CodeArtsRepoCredentialRefused", 1, 5, forGood}}},
	{"most are forbidden and excused, before and after an outage", 20, func(p, m int) string {
		if m >= 20 && m < 45 {
			return "server_error"
		}
		return when(p < 15, excused)
	}, []firing{{fleetAlert, 1, 34, 49}}},
	{"most are excused, and the others lose access", 20, func(p, _ int) string { return when(p < 15, excused) + when(p >= 15, "forbidden") },
		[]firing{{fleetAlert, 1, 14, forGood}}},
	{"one is forbidden, and then excused", 20, func(p, m int) string { return when(p == 0 && m < 30, "forbidden") + when(p == 0 && m >= 30, excused) },
		[]firing{{projectAlert, 1, 14, 30}}},
	{"one is excused, and then deleted", 20, func(p, m int) string { return when(p == 0 && m < 30, excused) + when(p == 0 && m >= 30, "not_found") },
		[]firing{{projectAlert, 1, 44, forGood}}},
	{"one refuses a credential that the others accept", 20, func(p, _ int) string { return when(p == 0, "unauthorized") },
		[]firing{{projectAlert, 1, 14, forGood}}},
}

// These are the parts of promtool's test format that these tests need.
type (
	promtoolFile struct {
		RuleFiles []string `yaml:"rule_files"`
		Interval  string   `yaml:"evaluation_interval"`
		Tests     []promtoolTest
	}
	promtoolTest struct {
		Name, Interval string
		Series         []promtoolSeries `yaml:"input_series"`
		Checks         []promtoolCheck  `yaml:"promql_expr_test"`
	}
	promtoolSeries struct{ Series, Values string }
	promtoolCheck  struct {
		Expr    string
		At      string           `yaml:"eval_time"`
		Samples []promtoolSample `yaml:"exp_samples"`
	}
	promtoolSample struct {
		Labels string
		Value  int
	}
)

func TestEachOutageFiresItsAlertsAndNoOthers(t *testing.T) {
	t.Parallel()
	for _, o := range outages {
		t.Run(o.name, func(t *testing.T) {
			runOnShippedRules(t, promtoolTest{o.name, "1m", o.series(), o.checks()})
		})
	}
}

func runOnShippedRules(t *testing.T, test promtoolTest) {
	t.Helper()
	rules, err := filepath.Abs(filepath.Join(shipped, "rules.yml"))
	testkit.Must(t, err)
	content, err := yaml.Marshal(promtoolFile{[]string{rules}, "1m", []promtoolTest{test}})
	testkit.Must(t, err)
	run(t, "promtool", "test", "rules", testkit.File(t, "test.yml", string(content)))
}

func (o outage) series() (all []promtoolSeries) {
	add := func(series string, value func(minute int) string) {
		var values []string
		for minute := range lastMinute + 1 {
			values = append(values, value(minute))
		}
		all = append(all, promtoolSeries{series, strings.Join(values, " ")})
	}
	add(`up{job="codearts_repo"}`, func(int) string { return "1" })
	add("codearts_repo_auth_refused", func(minute int) string {
		if o.reason(o.projects-1, minute) == "unauthorized" { // In these outages, all others then are too.
			return "1"
		}
		return "0"
	})
	exported := strings.NewReplacer(excused, "forbidden")
	for p := range o.projects {
		reasons, expiry := map[string]bool{}, "_"
		add(fmt.Sprintf(`codearts_repo_policy_exception_expiry_timestamp_seconds{project_id="%d",setting="forbidden"}`, p), func(minute int) string {
			if o.reason(p, minute) == excused {
				expiry = "9000000"
			}
			return expiry
		})
		add(fmt.Sprintf(`codearts_repo_project_info{project_id="%d",project_name="p%[1]d"}`, p), func(int) string { return "1" })
		add(fmt.Sprintf(`codearts_repo_project_up{project_id="%d"}`, p), func(minute int) string {
			if reason := o.reason(p, minute); reason != "" {
				reasons[exported.Replace(reason)] = true
				return "0"
			}
			return "1"
		})
		for reason := range reasons {
			add(fmt.Sprintf(`codearts_repo_project_error{project_id="%d",reason=%q}`, p, reason), func(minute int) string {
				if exported.Replace(o.reason(p, minute)) == reason {
					return "1"
				}
				return "stale"
			})
		}
	}
	return all
}

// checks leaves out the minutes at which an alert starts or ends, since Prometheus 2 and 3 close a range differently.
func (o outage) checks() (all []promtoolCheck) {
	for minute := range lastMinute + 1 {
		check := promtoolCheck{Expr: `count by (alertname) (ALERTS{alertstate="firing"})`, At: fmt.Sprint(minute, "m")}
		atEdge := false
		for _, f := range o.want {
			atEdge = atEdge || max(minute-f.from, f.from-minute) <= 1 || max(minute-f.to, f.to-minute) <= 1
			if f.from <= minute && minute < f.to {
				check.Samples = append(check.Samples, promtoolSample{fmt.Sprintf("{alertname=%q}", f.alert), f.count})
			}
		}
		if !atEdge {
			all = append(all, check)
		}
	}
	return all
}
