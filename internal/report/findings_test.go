package report

import (
	"io"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/reader"
	"codearts_repo_exporter/internal/roster"
	"codearts_repo_exporter/internal/survey"
	"codearts_repo_exporter/internal/testkit"
)

const on, off = client.On, client.Off

func judged(rules *policy.Policy, settings client.Settings, exceptions ...*policy.Exception) *Report {
	watched := config.Project{ID: "a", Policy: rules, Exceptions: exceptions}
	return of([]survey.Result{{Project: watched, Reading: reader.Reading{Settings: settings}, Verdict: watched.Judge(settings, nil, time.Now())}})
}

func expecting(role string, expected client.Switch) *policy.Policy {
	return &policy.Policy{Roles: []policy.RoleRule{{Key: role, Expected: expected}}}
}

func TestEveryKindOfFindingIsExplained(t *testing.T) {
	roles := []client.Role{{ID: "v", Name: "Viewer", Tick: off}, {ID: "t", Name: "Tester", Tick: off}}
	usual := client.Settings{Sync: on, AllRoles: off, Roles: roles}
	open := client.Settings{Sync: on, AllRoles: on, Roles: roles}
	forADay := &policy.Exception{Setting: policy.SettingAllRoles, End: time.Now().Add(24 * time.Hour), Until: "tomorrow", Reason: "SEC-1"}
	for name, c := range map[string]struct {
		report         *Report
		wantInWords    string // in the table, in JSON and on the page
		wantInCSV      string
		wantInTheTable string
	}{
		"the main switch": {
			report: judged(&policy.Policy{Sync: off}, usual), wantInWords: "Sync is on, expected off", wantInCSV: `"Sync is on, expected off",,,,v,Viewer,,,off,off,,,,`,
		},
		"a required role that does not exist": {
			report: judged(expecting("Auditor", on), usual), wantInWords: "Role Auditor is missing, expected on", wantInCSV: ",Auditor,,,missing,missing,on,yes,",
		},
		"a role that is synced, though it is not listed": {
			report: judged(expecting("Participant", off), open), wantInWords: "Role Participant is on (the API does not list it)", wantInCSV: ",Participant,,,missing,on,off,yes,",
		},
		"an excused switch, and the roles that follow from it": {
			report:         judged(&policy.Policy{AllRoles: off, Roles: expecting("Viewer", off).Roles}, open, forADay),
			wantInWords:    "The all-roles switch is on, expected off; excused until tomorrow: SEC-1",
			wantInCSV:      `,off,no,excused until tomorrow: SEC-1,"The all-roles switch is on, expected off; excused until tomorrow: SEC-1"`,
			wantInTheTable: "The same exception covers the roles Viewer\n",
		},
		"a policy that awaits the project's name": {
			report: judged(&policy.Policy{Undecided: true}, usual), wantInWords: "Nothing was checked: its policy depends on its name", wantInCSV: ",incomplete,",
		},
	} {
		t.Run(name, func(t *testing.T) {
			write := writers(c.report)
			testkit.Contains(t, render(t, write["txt"]), c.wantInWords, c.wantInTheTable)
			testkit.Contains(t, render(t, write["json"]), c.wantInWords)
			testkit.Contains(t, render(t, func(w io.Writer) error { return c.report.WriteHTML(w, roster.Search{}) }), c.wantInWords)
			testkit.Contains(t, render(t, write["csv"]), c.wantInCSV)
		})
	}
}

func TestTheSummaryCountsTheExceptionsThatEndWithinAWeek(t *testing.T) {
	endingIn := func(days int) *policy.Exception {
		return &policy.Exception{Setting: policy.SettingSync, End: time.Now().AddDate(0, 0, days)}
	}
	r := judged(&policy.Policy{Sync: off}, client.Settings{Sync: on}, endingIn(-1), endingIn(6), endingIn(8))
	testkit.Contains(t, r.SummaryLine(), "Exceptions that end within 7 days: 1.")
}

func describeCells(cells []pageCell) string {
	var all []string
	for _, cell := range cells {
		text := cell.Label + " " + cell.State
		switch {
		case cell.State == "none":
			continue
		case cell.Violation:
			text += " and wrong"
		case cell.Excused:
			text += " and excused"
		}
		all = append(all, text)
	}
	return strings.Join(all, ", ")
}

func TestThePagesMatrixHasEachSwitchAndRoleInItsPlace(t *testing.T) {
	const custom = "project-customized"
	rules := &policy.Policy{Sync: off, AllRoles: off, OtherRoles: off, Roles: []policy.RoleRule{{Key: "Tester", Expected: off}, {Key: "Agent"}}}
	r := judged(rules, client.Settings{Sync: on, AllRoles: off, Roles: []client.Role{
		{ID: "1", Name: "Intern", Type: custom, Tick: off},
		{ID: "2", Name: "Agent", Type: custom, Tick: on},
		{ID: "3", Name: "Viewer", Type: custom, Tick: on},
		{ID: "4", Name: "浏览者", Tick: off},
		{ID: "5", Name: "Developer", Tick: on},
	}}, &policy.Exception{Setting: policy.SettingRole, Role: "Developer", End: time.Now().Add(time.Hour)})
	row := r.projects[0].asRow(append([]string{"Sync", "All roles"}, client.BuiltInRoles()...), r.at)
	testkit.Equal(t, "the columns", describeCells(row.Cells), "Sync on and wrong, All roles off, Developer on and excused, Tester unknown, Viewer off")
	testkit.Equal(t, "the custom roles", describeCells(row.Custom), "Viewer on and wrong, Agent on, Intern off")
	testkit.Equal(t, "custom roles that are synced", row.CustomSynced, 2)
}

func TestACustomRoleIsToldFromTheBuiltInOneOfItsName(t *testing.T) {
	r := judged(&policy.Policy{Roles: []policy.RoleRule{{Key: "Developer"}}, OtherRoles: off}, client.Settings{Sync: on, AllRoles: off, Roles: []client.Role{
		{ID: "d", Name: "Developer", Tick: on},
		{ID: "c", Name: "Developer", Type: "project-customized", Tick: on},
	}})
	testkit.Contains(t, render(t, writers(r)["txt"]), "Developer, Developer (custom)\n", "- Custom role Developer is on, expected off\n")
}

func TestEachExceptionThatIsCountedAsEndingIsShownAsEnding(t *testing.T) {
	endingIn := func(days int, role string) *policy.Exception {
		return &policy.Exception{Setting: policy.SettingRole, Role: role, End: time.Now().AddDate(0, 0, days), Reason: "for " + role}
	}
	for name, settings := range map[string]client.Settings{
		"it excuses a role":       {Sync: on, AllRoles: off, Roles: []client.Role{{ID: "v", Name: "Viewer", Tick: on}}},
		"it excuses nothing":      {Sync: off},
		"its project is not read": {},
	} {
		t.Run(name, func(t *testing.T) {
			r := judged(&policy.Policy{OtherRoles: off}, settings, endingIn(3, "Viewer"), endingIn(8, "Tester"))
			page := render(t, func(w io.Writer) error { return r.WriteHTML(w, roster.Search{}) })
			testkit.Contains(t, page, "<b>1</b> exception ends", "for Viewer")
			testkit.Equal(t, "marks on the page", strings.Count(page, `class="ending"`), 1)
			testkit.Equal(t, "marks in the table", strings.Count(render(t, writers(r)["txt"]), "(ends within 7 days)"), 1)
		})
	}
}
