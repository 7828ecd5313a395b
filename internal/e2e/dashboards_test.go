//go:build e2e

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// verifyDashboards holds both dashboards against the truth about the demo's projects.
func verifyDashboards(server prometheus) {
	projects := simulator.DemoProjects()
	server.await("count(max by (project_id) (codearts_repo_project_up))", len(projects))
	g := grafana{prometheus: server, span: time.Minute, step: time.Second}
	g.board = loadDashboard(g.t, "overview.json")
	verifyOverview(g, projects)
	g.board = loadDashboard(g.t, "project.json")
	verifyDetail(g, projects)
}

// awaitLine waits until a line of the panel starts with prefix.
func (g grafana) awaitLine(title, prefix string) {
	g.t.Helper()
	eventually(g.t, title+" shows "+prefix, func() bool {
		return slices.ContainsFunc(g.show(title), func(line string) bool { return strings.HasPrefix(line, prefix) })
	})
}

func verifyOverview(g grafana, projects []simulator.Project) {
	readable := slices.DeleteFunc(slices.Clone(projects), func(p simulator.Project) bool { return p.Forbidden })
	syncing := func(names ...string) int {
		return count(readable, func(p simulator.Project) bool {
			return slices.ContainsFunc(p.Roles, func(role simulator.Role) bool { return slices.Contains(names, role.Name) && p.Synced(role) })
		})
	}
	for _, shown := range [][2]string{
		{"Projects read", fmt.Sprint(len(readable), " in")},
		{"Exporters", "✓ up"},
		{"In violation", "3 in red"},
		{"Not read", "1 in purple"},
		{"Incomplete", "? none known"},
		{"Lost", "0 in"},
		{"Config warnings", "✓ no warnings"},
		{"Excused", "1 in orange"},
		{"Excused over time", "excused: "},
		{"Compliant", "7 in green"},
		{"No policy", "1 in"},
		{"Discovery", "✓ complete"},
		{"Sync on", fmt.Sprint(count(readable, func(p simulator.Project) bool { return p.Sync }), " in")},
		{"All roles on", "1 in orange"},
		{"Violations over time", "in violation: "},
		{"Projects that sync each role", fmt.Sprint("Developer: ", syncing("Developer", "开发人员"))},
		{"Projects that sync each role", fmt.Sprint("Viewer: ", syncing("Viewer", "浏览者"))},
		{"Exceptions", "search | search | Viewer | "},
		{"API errors by reason", "forbidden: "},
		{"API requests", "member_setting: "},
		{"API latency", "median: "},
	} {
		g.awaitLine(shown[0], shown[1])
	}
	testkit.Lacks(g.t, g.show("Credential expires in")[0], "known", "red") // The demo's credential has an expiry.
	g.want("Policy violations",
		"data-platform | data | Developer | ✕ is not on, expected on",
		"hackathon | labs | (all-roles switch) | ✕ is on, expected off",
		"hackathon | labs | Viewer | ✕ is on, expected off",
		"storefront | web | Viewer | ✕ is on, expected off")
	rows := g.show("Projects")
	testkit.Equal(g.t, "rows", len(rows), len(projects))
	testkit.Contains(g.t, strings.Join(rows, "\n"),
		"hackathon | labs | ✕ violation | default | ● on | ▲ on | 10 |\n",
		"hr-portal | people | ? could not be read | default | ? unknown | ? unknown | ? unknown | forbidden\n",
		"legacy-erp | finance | ✓ compliant | default | ● on | – not reported | 3 |\n",
		"signing-service | security | ✓ compliant | locked | ○ off | ○ off | 0 |\n",
		"mobile-app | mobile | – no policy | – | ● on | ○ off | ")
}

func verifyDetail(g grafana, projects []simulator.Project) {
	ids := g.projects()
	testkit.Equal(g.t, "options of the project variable", len(ids), len(projects))
	for _, project := range projects {
		g.project = ids[project.Name]
		testkit.Equal(g.t, "id of "+project.Name, g.project, project.ID)
		if project.Forbidden {
			g.want("Current error", "forbidden in purple")
			g.want("Sync", "? could not be read in purple")
			continue
		}
		g.want("Current error", "none in text")
		testkit.Equal(g.t, "roles of "+project.Name, len(g.show("Roles")), len(project.Roles))
	}
	g.project = ids["search"]
	g.want("Verdict", "✓ compliant in green")
	g.want("Policy", "default in text")
	g.want("All roles", "○ off in #8e8e8e")
	g.want("Policy checks",
		"(main switch) | on | ● on | ✓ as expected",
		"Developer | on | ● on | ✓ as expected",
		"Viewer | off | ● on | ! excused",
		"(all-roles switch) | off | ○ off | ✓ as expected")
	g.awaitLine("Roles", "Project manager | 项目经理 | ○ off | ● on | Jan 5 09:00 | built-in | ")
	g.awaitLine("Exceptions", "Viewer | ")
	g.awaitLine("History", "Viewer: ● on")
}

func count(projects []simulator.Project, holds func(simulator.Project) bool) (total int) {
	for _, project := range projects {
		if holds(project) {
			total++
		}
	}
	return total
}
