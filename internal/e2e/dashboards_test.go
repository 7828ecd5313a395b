//go:build e2e

package e2e

import (
	"fmt"
	"net/http"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	promapi "github.com/prometheus/client_golang/api/prometheus/v1"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

const shipped = "../../deploy/prometheus"

func TestShippedPrometheusFilesPassPromtool(t *testing.T) {
	t.Parallel()
	for _, args := range []string{"check config prometheus.yml prometheus-sharded.yml ../compose/prometheus.yml", "test rules rules_test.yml"} {
		command := exec.CommandContext(t.Context(), "promtool", strings.Fields(args)...)
		command.Dir = shipped
		if output, err := command.CombinedOutput(); err != nil {
			t.Errorf("promtool %s: %v\n%s", args, err, output)
		}
	}
}

// startShipped runs Prometheus on a shipped config and the shipped rules, sped up, with more replacements as old, new pairs.
func startShipped(t *testing.T, name string, replacements ...string) prometheus {
	t.Helper()
	rules := testkit.File(t, "rules.yml", strings.ReplaceAll(testkit.Read(t, filepath.Join(shipped, "rules.yml")), "interval: 1m", "interval: 1s"))
	replacements = append(replacements, "interval: 1m", "interval: 3s", "timeout: 10s", "timeout: 3s", "rules.yml", rules)
	return startPrometheus(t, strings.NewReplacer(replacements...).Replace(testkit.Read(t, filepath.Join(shipped, name))))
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
	verifyOverview(grafana{prometheus: server}, simulator.DemoProjects())
	verifyDetail(server, simulator.DemoProjects())
	server.await(`count(ALERTS{alertname="CodeArtsRepoAllRolesSynced",alertstate="firing",project_name="hackathon"})`, 1)
	server.await(`count(ALERTS{alertname="CodeArtsRepoProjectUnreadable",project_name="hr-portal"})`, 1)
	server.await(`count(ALERTS{alertname="CodeArtsRepoPolicyViolation",alertstate="firing"})`, 4)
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

func verifyOverview(g grafana, projects []simulator.Project) {
	overview := loadDashboard(g.t, "overview.json")
	readable := slices.DeleteFunc(slices.Clone(projects), func(p simulator.Project) bool { return p.Forbidden })
	for title, want := range map[string]int{
		"In violation":      3, // storefront, data-platform and hackathon
		"Projects read":     len(readable),
		"Could not be read": len(projects) - len(readable),
		"Sync on":           count(readable, func(p simulator.Project) bool { return p.Sync }),
		"All roles on":      count(readable, func(p simulator.Project) bool { return p.AllRoles != nil && *p.AllRoles }),
	} {
		g.await(overview.panel(g.t, title).Targets[0].Expr, want)
	}
	syncsViewer := func(p simulator.Project) bool {
		return slices.ContainsFunc(p.Roles, func(role simulator.Role) bool { return role.Name == "Viewer" && p.Synced(role) })
	}
	g.await(overview.panel(g.t, "Projects that sync each role").Targets[0].Expr+
		` and on (role_name) codearts_repo_member_role_info{role_name="Viewer"}`, count(readable, syncsViewer))
	for _, p := range overview.Panels {
		g.verify(p)
	}

	testkit.Equal(g.t, "violations", len(g.table(overview.panel(g.t, "Policy violations"))), 4)
	rows := g.table(overview.panel(g.t, "Projects"))
	testkit.Equal(g.t, "rows", len(rows), len(projects))
	var shown strings.Builder
	for _, r := range rows {
		fmt.Fprintf(&shown, "%s: %s %s %s %s %s\n", r["Project"], r["Status"], r["Sync"], r["All roles"], r["Roles synced"], r["Reason"])
	}
	testkit.Contains(g.t, shown.String(),
		"payments: 1 1 0 3 \n", "hackathon: 1 1 1 10 \n", "signing-service: 1 0 0 0 \n", "legacy-erp: 1 1 -2 3 \n", "hr-portal: 0 -1 -1 -1 forbidden\n")
}

func verifyDetail(server prometheus, projects []simulator.Project) {
	t := server.t
	detail := loadDashboard(t, "project.json")
	ids := grafana{prometheus: server}.options(detail)
	testkit.Equal(t, "options of the project variable", len(ids), len(projects))
	for _, project := range projects {
		g := grafana{server, ids[project.Name]}
		testkit.Equal(t, "id of "+project.Name, g.project, project.ID)
		reason := g.run(detail.panel(t, "Current error").Targets[0])[0].Metric["reason"]
		if project.Forbidden {
			testkit.Equal(t, "error", reason, "forbidden")
			testkit.Equal(t, "sync of an unreadable project", g.run(detail.panel(t, "Sync").Targets[0])[0].Value, -1)
			continue
		}
		testkit.Equal(t, "error", reason, "none")
		testkit.Equal(t, "roles of "+project.Name, len(g.table(detail.panel(t, "Roles"))), len(project.Roles))
	}
	for _, p := range detail.Panels {
		grafana{server, ids["storefront"]}.verify(p)
	}
}

func count(projects []simulator.Project, holds func(simulator.Project) bool) (total int) {
	for _, project := range projects {
		if holds(project) {
			total++
		}
	}
	return total
}
