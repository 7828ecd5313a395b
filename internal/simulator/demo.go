package simulator

import (
	_ "embed"
	"slices"
	"strings"
	"time"
)

//go:embed demo.yml
var demoConfig string

// DemoConfig is the exporter's config for the demo's projects. Its exception has a month to run.
func DemoConfig() string {
	return strings.Replace(demoConfig, "IN_A_MONTH", time.Now().UTC().AddDate(0, 1, 0).Format(time.DateOnly), 1)
}

const changingProject = "mobile-app"

// NewDemo returns a simulator with the demo's projects. One of them follows the clock, so that two demos agree.
func NewDemo() *Server {
	s := New(DemoProjects()...)
	s.latency = 30 * time.Millisecond
	s.evolve = func(project *Project, now time.Time) {
		if project.Name == changingProject {
			tester := slices.IndexFunc(project.Roles, func(role Role) bool { return role.Name == "Tester" })
			isOddMinute := now.Unix()/60%2 == 1
			project.Roles[tester].Ticked = isOddMinute
			project.Roles[tester].Updated = now.Truncate(time.Minute)
		}
	}
	return s
}

// DemoProjects returns the demo's projects as they start.
func DemoProjects() []Project {
	openToAll := NewProject("hackathon")
	openToAll.AllRoles = new(true)
	locked := NewProject("signing-service")
	locked.Sync = false
	olderReply := NewProject("legacy-erp")
	olderReply.AllRoles = nil
	forbidden := NewProject("hr-portal")
	forbidden.Forbidden = true
	projects := []Project{
		NewProject("payments").WithTick("Security auditor", false),
		NewProject("storefront").WithTick("Viewer", true),
		NewProject("data-platform").WithTick("Developer", false),
		NewProject("search").WithTick("Tester", true).WithTick("Viewer", true),
		NewProject("订单中心").WithTick("外包开发", false).InChinese(),
		NewProject("物流平台").WithTick("Tester", true).InChinese(),
		NewProject("partner-hub").WithRoleCount(112),
		NewProject(changingProject),
		openToAll, locked, olderReply, forbidden,
	}
	for i, project := range projects {
		for j, role := range project.Roles {
			if role.Ticked {
				project.Roles[j].Updated = created.Add(time.Duration(i*211+j*37) * time.Hour)
			}
		}
	}
	return projects
}
