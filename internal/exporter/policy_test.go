package exporter

import (
	"testing"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestPoliciesAreJudgedOnlyWhereProjectsAreRead(t *testing.T) {
	projects := []simulator.Project{simulator.NewProject("a").WithTick("Viewer", true).InChinese(), simulator.NewProject("b")}
	scenario(t, projects, func(t *testing.T, r *rig) {
		testkit.Write(t, r.options.ConfigFile, listing(projects)+"policies: {default: {roles: {viewer: no, Tster: no}}}")
		scraped := r.start().wantAllUp()
		scraped.want(1, "policy_violation", "project_id", projects[0].ID, "setting", "role", "role_name", "浏览者", "expected", "off")
		scraped.want(0, "policy_violation", "project_id", projects[1].ID)

		r.api.SetFaults(simulator.OnProject(projects[0].ID, simulator.Hang))
		r.scrape().wantNone("policy_violation", "project_id", projects[0].ID)
		testkit.Equal(t, "warnings", r.logged("role=Tster nearest=Tester"), 1)

		var status string
		atMost(t, "time for the status page", timed(func() { status = r.get("/status").Body.String() }), budget)
		testkit.Contains(t, status, "<b>0</b> in violation", "<b>1</b> unreadable", "<b>1</b> compliant", "Raise the timeout", "did you mean")
		testkit.Lacks(t, status, "simulated")
	})
}
