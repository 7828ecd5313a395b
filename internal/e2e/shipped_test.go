//go:build e2e

package e2e

import (
	"net/http"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	promapi "github.com/prometheus/client_golang/api/prometheus/v1"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

const (
	shipped        = "../../deploy/prometheus"
	alertingPage   = "../../docs/alerting.md"
	kubernetesPage = "../../docs/kubernetes.md"
)

// run runs a tool in the folder of the shipped files and returns its output. It fails the test if the tool fails.
func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir = shipped
	output, err := command.CombinedOutput()
	if err != nil {
		t.Errorf("%s %s: %v\n%.4000s", program, args, err, output)
	}
	return string(output)
}

func TestShippedPrometheusFilesPassPromtool(t *testing.T) {
	t.Parallel()
	run(t, "promtool", "check", "config", "prometheus.yml", "prometheus-sharded.yml", "../compose/prometheus.yml")
	run(t, "promtool", "test", "rules", "rules_test.yml")
}

func TestTheAlertmanagerExampleRoutesByTeam(t *testing.T) {
	t.Parallel()
	testkit.Contains(t, run(t, "amtool", "check-config", "alertmanager.yml"), "1 templates")
	for labels, receiver := range map[string]string{
		"alertname=CodeArtsRepoPolicyViolation team=billing":   "billing",
		"alertname=CodeArtsRepoProjectUnreadable team=billing": "billing",
		"alertname=CodeArtsRepoPolicyViolation team=web":       "platform",
		"alertname=CodeArtsRepoReadsFailing":                   "platform",
	} {
		run(t, "amtool", strings.Fields("config routes test --config.file=alertmanager.yml --verify.receivers="+receiver+" "+labels)...)
	}
}

// startShipped runs Prometheus on a shipped config and the shipped rules, sped up, with more replacements as old, new pairs.
func startShipped(t *testing.T, name string, replacements ...string) prometheus {
	t.Helper()
	faster := strings.NewReplacer("interval: 1m", "interval: 1s", "[30m:1m]", "[6s:200ms]")
	rules := testkit.File(t, "rules.yml", faster.Replace(testkit.Read(t, filepath.Join(shipped, "rules.yml"))))
	replacements = append(replacements, "interval: 1m", "interval: 3s", "timeout: 10s", "timeout: 3s", "rules.yml", rules)
	return startPrometheus(t, strings.NewReplacer(replacements...).Replace(testkit.Read(t, filepath.Join(shipped, name))))
}

// Static labels stand in for Kubernetes' discovery, which has a target for each container of a pod.
func TestTheManualsRelabelingRenamesTheJobOfOurPodsAlone(t *testing.T) {
	t.Parallel()
	relabeling := testkit.Example(t, kubernetesPage, "## Scraping by pod annotations")
	exporter := startServer(t, binary, "--demo")
	server := startPrometheus(t, `
scrape_configs:
- job_name: kubernetes-pods
  scrape_interval: 2s
  static_configs:
  - targets: ['`+exporter.address+`']
    labels: {__meta_kubernetes_pod_annotation_prometheus_io_port: '19810', __meta_kubernetes_pod_container_name: app}
  - targets: ['`+exporter.address+`']
    labels: {__meta_kubernetes_pod_annotation_prometheus_io_port: '19810', __meta_kubernetes_pod_container_name: codearts-repo-exporter}
  - targets: ['127.0.0.1:1']
    labels: {__meta_kubernetes_pod_annotation_prometheus_io_port: '8080'}
  relabel_configs:
  `+strings.ReplaceAll(relabeling, "\n", "\n  "))
	server.await(`sum(up{job="codearts_repo"})`, 1)
	server.await(`sum(up{job="kubernetes-pods"})`, 0)
	server.await("count(up)", 2)
}

func TestDashboardsAndRulesWithTwoReplicas(t *testing.T) {
	t.Parallel()
	first, second := startServer(t, binary, "--demo"), startServer(t, binary, "--demo")
	server := startShipped(t, "prometheus.yml", "localhost:19810", first.address+`", "`+second.address)
	server.await("count(codearts_repo_project_up)", 2*len(simulator.DemoProjects()))
	verifyDemo(server)
}

func TestShardingScrapesEachProjectOnce(t *testing.T) {
	t.Parallel()
	replicas := []*process{startServer(t, binary, "--demo", "--web.probe-only"), startServer(t, binary, "--demo", "--web.probe-only")}
	for _, replica := range replicas {
		// After a 503, Prometheus would wait a minute to ask again.
		eventually(t, "there is a list", func() bool {
			status, _ := replica.get(t.Context(), "/sd")
			return status == http.StatusOK
		})
	}
	server := startShipped(t, "prometheus-sharded.yml", "exporter-0:19810", replicas[0].address, "exporter-1:19810", replicas[1].address)
	projects := len(simulator.DemoProjects())
	server.await("count(count by (project_id) (codearts_repo_project_up) == 1)", projects)
	server.await("sum(up)", projects+len(replicas))
	server.await(`count(codearts_repo_api_requests_total{operation="member_setting"} > 0)`, len(replicas))
	targets, err := server.Targets(t.Context())
	testkit.Must(t, err)
	testkit.Equal(t, "targets", len(targets.Active), projects+len(replicas))
	verifyDemo(server)
}

// verifyDemo holds the dashboards and rules against the truth about the demo's projects.
func verifyDemo(server prometheus) {
	verifyDashboards(server)
	server.await(`count(ALERTS{alertname="CodeArtsRepoProjectUnreadable",alertstate="firing",project_name="hr-portal",team="people"})`, 1)
	server.await(`count(ALERTS{alertname="CodeArtsRepoPolicyViolation",alertstate="firing",team=~"web|data|labs"})`, 4)
	// The policy of hackathon checks its all-roles switch.
	server.await(`absent(ALERTS{alertname=~"CodeArtsRepo(AllRolesSynced|ReadsFailing|NoProjects|ExceptionExpiring)"})`, 1)
	server.await(`absent(ALERTS{alertname="CodeArtsRepoSettingChanged",project_name!="mobile-app"})`, 1)
	rules, err := server.Rules(server.t.Context(), nil)
	testkit.Must(server.t, err)
	for _, rule := range rules.Groups[0].Rules {
		switch rule := rule.(type) {
		case promapi.AlertingRule:
			testkit.Equal(server.t, "error of "+rule.Name, rule.LastError, "")
		case promapi.RecordingRule:
			testkit.Equal(server.t, "error of "+rule.Name, rule.LastError, "")
		}
	}
}
