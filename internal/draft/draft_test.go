package draft

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/reader"
	"codearts_repo_exporter/internal/roster"
	"codearts_repo_exporter/internal/survey"
	"codearts_repo_exporter/internal/testkit"
)

const on, off = client.On, client.Off

var now = time.Date(2026, time.December, 1, 12, 0, 0, 0, time.UTC)

type project struct {
	name string
	client.Settings
}

// syncing has the built-in roles, and a custom one for each other name.
func syncing(name string, ticked ...string) project {
	p := project{name, client.Settings{Sync: on, AllRoles: off}}
	for _, role := range slices.Concat(client.BuiltInRoles(), ticked) {
		if !slices.ContainsFunc(p.Roles, func(r client.Role) bool { return r.Name == role }) {
			p.Roles = append(p.Roles, client.Role{ID: "id of " + role, Name: role, Tick: map[bool]client.Switch{true: on, false: off}[slices.Contains(ticked, role)]})
		}
	}
	return p
}

func (p project) switched(sync, allRoles client.Switch) project {
	p.Sync, p.AllRoles = sync, allRoles
	return p
}

func id(position int) string { return fmt.Sprintf("%032d", position) }

func drafted(t *testing.T, text string, projects ...project) *Draft {
	t.Helper()
	given, err := load(text)
	testkit.Must(t, err)
	found := roster.Found{HasList: true, WasComplete: true}
	for i, p := range projects {
		found.Projects = append(found.Projects, client.Project{ID: id(i), Name: p.name})
	}
	var results []survey.Result
	for i, p := range roster.Join(given, found).Projects {
		settings := projects[i].Settings
		results = append(results, survey.Result{Project: p, Reading: reader.Reading{Settings: settings}, Verdict: p.Policy.Judge(settings, p.Exceptions, now)})
	}
	d, err := New(given, results, Until{now.AddDate(0, 1, 0), "2026-12-31"}, now)
	testkit.Must(t, err)
	return d
}

func TestATenantWithNoPolicy(t *testing.T) {
	chinese := syncing("订单", "Developer")
	chinese.Roles[6].Name = "开发人员"
	d := drafted(t, "discovery: {} # all of them\n",
		syncing("a", "Developer"), chinese, syncing("b", "Developer"),
		syncing("vendor-1", "Developer", "Contractor"), syncing("vendor-2", "Developer", "Contractor"),
		syncing("open", "Developer").switched(on, on), syncing("locked", "Developer").switched(off, off), syncing("odd", "Viewer"))
	testkit.Golden(t, "testdata/draft.yml", d.Text)
	testkit.Golden(t, "testdata/glance.txt", d.Glance())
}

func TestOnlyProjectsThatTakeTheDefaultDecideIt(t *testing.T) {
	d := drafted(t, "discovery:\nassign: [{name: oss, policy: none}]\n", syncing("oss-1", "Viewer"), syncing("oss-2", "Viewer"), syncing("shop", "Tester"))
	testkit.Contains(t, d.Text, "roles: {Tester: true}")
	testkit.Lacks(t, d.Text, "exceptions")
}

func TestAllRolesAsTheCommonSettingGetsAWarning(t *testing.T) {
	d := drafted(t, "discovery:\n", syncing("a").switched(on, on), syncing("b").switched(on, on), syncing("c", "Developer"))
	testkit.Contains(t, d.Text, "# WARNING", "all_roles: true", "other_roles: false", "setting: all_roles")
	testkit.Contains(t, d.Glance(), "WARNING", "1 exception.")
}

func TestAPolicyAndExceptionsThatAreThereStay(t *testing.T) {
	given := fmt.Sprintf(`discovery:
policies: {default: {roles: {Viewer: false}}}
exceptions:
  - {project: %s, role: Viewer, until: 2026-01-01, reason: over}
  - {project: %s, setting: all_roles, until: 2026-01-01, reason: over}
  - {project: %s, role: 浏览者, until: 2027-01-01, reason: holds}
`, id(0), id(1), id(2))
	d := drafted(t, given, syncing("a", "Viewer"), syncing("b").switched(on, on), syncing("c", "Viewer"), syncing("d").switched(on, on))
	testkit.Equal(t, "additions", strings.TrimPrefix(d.Text, given),
		"  - {project: "+id(3)+`, setting: all_roles, until: "2026-12-31", reason: "Found on 2026-12-01; nobody has reviewed it"} # d`+"\n")
	testkit.Contains(t, d.Glance(), `Not renewed: line 4: the exception for the role "Viewer" in a ran out on 2026-01-01.`,
		"Not renewed: line 5: the exception for all_roles in b", "Added 1 exception. In violation under the draft: 2 projects.")
}

func TestAViolatorOfWhichSomethingIsUnknownIsNotExcused(t *testing.T) {
	unsure := syncing("unsure", "Viewer")
	unsure.Roles[1].Tick = client.Unknown
	d := drafted(t, "discovery:\n", syncing("a"), unsure)
	testkit.Lacks(t, d.Text, "exceptions")
	testkit.Contains(t, d.Glance(), "also Product manager (unknown), Viewer: unsure", "Incomplete, and so not excused:\n     1  unsure\n")
	testkit.Equal(t, "whole", d.IsWhole(), false)
}

func TestAGlanceAtAThousandProjectsFitsTwoScreensAndShowsTheWideOpenOne(t *testing.T) {
	projects := []project{syncing("wide-open").switched(on, on)}
	for i := range 999 {
		ticked := []string{"Developer", "Developer", "Tester", "Viewer", fmt.Sprint("Vendor ", i)}[i%5]
		projects = append(projects, syncing(fmt.Sprint("project-number-", i), ticked))
	}
	glance := drafted(t, "discovery:\n", projects...).Glance()
	testkit.Contains(t, glance, "ALL ROLES are synced: wide-open", "more groups")
	testkit.Equal(t, "fits 80 lines", strings.Count(glance, "\n") <= 80, true)
}
