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

// unreadable has no settings, and fails to be read.
var unreadable = project{name: "unreadable"}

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

var forAMonth = Until{End: now.AddDate(0, 1, 0), Shown: "2026-12-31"}

func drafted(t *testing.T, text string, projects ...project) *Draft {
	t.Helper()
	return draftedWith(t, Options{Until: forAMonth}, text, projects...)
}

// said is all that the draft has for standard error.
func said(d *Draft) string {
	return d.Glance() + d.Changes()
}

func draftedWith(t *testing.T, options Options, text string, projects ...project) *Draft {
	t.Helper()
	d, err := tryDraft(t, options, text, projects...)
	testkit.Must(t, err)
	return d
}

func tryDraft(t *testing.T, options Options, text string, projects ...project) (*Draft, error) {
	t.Helper()
	given, err := load(text)
	testkit.Must(t, err)
	found := roster.Found{HasList: true, WasComplete: true, IsExhaustive: true}
	for i, p := range projects {
		found.Projects = append(found.Projects, client.Project{ID: id(i), Name: p.name})
	}
	var results []survey.Result
	list := roster.Join(given, found)
	for i := range projects {
		p, settings := list.Projects[i], projects[i].Settings
		reading := reader.Reading{Settings: settings}
		if projects[i].name == unreadable.name {
			reading.Err = &client.Error{Reason: client.ReasonTimeout}
		}
		results = append(results, survey.Result{Project: p, Reading: reading, Verdict: p.Judge(settings, reading.Err, now)})
	}
	ofUnlisted := map[string]*client.Error{}
	for _, unlisted := range options.SeeminglyDeleted(list) {
		ofUnlisted[unlisted] = readUnlisted(t, unlisted)
	}
	return New(list, results, ofUnlisted, options, now)
}

func TestATenantWithNoPolicy(t *testing.T) {
	chinese := syncing("订单", "Developer")
	chinese.Roles[6].Name = "开发人员"
	d := drafted(t, "discovery: {} # all of them\n",
		syncing("a", "Developer"), chinese, syncing("b", "Developer"),
		syncing("vendor-1", "Developer", "Contractor"), syncing("vendor-2", "Developer", "Contractor"),
		syncing("open", "Developer").switched(on, on), syncing("locked", "Developer").switched(off, off), syncing("odd", "Viewer"))
	testkit.Golden(t, "testdata/draft.yml", d.Text)
	testkit.Golden(t, "testdata/glance.txt", said(d))
}

func TestOnlyProjectsThatTakeTheDefaultDecideIt(t *testing.T) {
	d := drafted(t, "discovery:\nassign: [{name: oss, policy: none}]\n", syncing("oss-1", "Viewer"), syncing("oss-2", "Viewer"), syncing("shop", "Tester"))
	testkit.Contains(t, d.Text, "roles: {Tester: true}")
	testkit.Lacks(t, d.Text, "exceptions")
}

func TestAllRolesAsTheCommonSettingGetsAWarning(t *testing.T) {
	for open, want := range map[int]string{2: "all_roles: any", 9: "all_roles: true"} {
		d := drafted(t, "discovery:\n", append(many(open, syncing("a").switched(on, on)), syncing("c", "Developer"))...)
		testkit.Contains(t, d.Text, "# WARNING", want, "other_roles: false")
		testkit.Contains(t, said(d), "WARNING", "syncs Project manager, Developer\n", "under the draft: 0 projects")
		testkit.Equal(t, "whole", d.IsWhole(), true)
	}
}

func many(count int, p project) []project {
	return slices.Repeat([]project{p}, count)
}

func TestAPolicyRequiresWhatNineInTenHave(t *testing.T) {
	usual, locked, open := syncing("usual", "Committer", "Developer"), syncing("locked").switched(off, off), syncing("open").switched(on, on)
	for name, c := range map[string]struct {
		projects []project
		want     string
	}{
		"all alike":                 {many(3, usual), "sync_enabled: true all_roles: false roles: {Committer: true, Developer: true}"},
		"all off":                   {many(3, locked), "sync_enabled: false all_roles: false"},
		"all off, with all roles":   {many(3, locked.switched(off, on)), "sync_enabled: false all_roles: true"},
		"nine in ten":               {append(many(9, usual), locked), "sync_enabled: true all_roles: false roles: {Committer: true, Developer: true}"},
		"eight in nine":             {append(many(8, usual), locked), "all_roles: false roles: {Committer: any, Developer: any}"},
		"one role is rarer":         {append(many(8, usual), syncing("b", "Developer")), "sync_enabled: true all_roles: false roles: {Committer: any, Developer: true}"},
		"most are off":              {append(many(8, locked), usual), "all_roles: false roles: {Committer: any, Developer: any}"},
		"nine in ten are off":       {append(many(9, locked), usual), "sync_enabled: false all_roles: false roles: {Committer: any, Developer: any}"},
		"a few that sync all roles": {slices.Concat(many(3, locked), many(2, open), many(1, usual)), "all_roles: false roles: {Committer: any, Developer: any}"},
	} {
		_, rest, _ := strings.Cut(drafted(t, "discovery:\n", c.projects...).Text, "default:")
		got, _, _ := strings.Cut(rest, "other_roles: false")
		testkit.Equal(t, name, strings.Join(strings.Fields(got), " "), c.want)
	}
}

func TestTheGlanceComparesWithTheGroupOfThePolicy(t *testing.T) {
	locked := many(3, syncing("locked").switched(off, off))
	glance := drafted(t, "discovery:\n", append(locked, syncing("a", "Developer"), syncing("b", "Developer", "Viewer"))...).Glance()
	testkit.Contains(t, glance, "group:\n     1  syncs Project manager, Developer\n     1  also Viewer: b\n     3  sync is off\n")
	glance = drafted(t, "discovery:\n", append(locked, syncing("a"))...).Glance()
	testkit.Contains(t, glance, "group:\n     1  syncs Project manager\n     3  sync is off\n")
}

func TestExceptionsThatRanOutOrEndSoonAreCountedAndFewAreNamed(t *testing.T) {
	given := "discovery:\npolicies: {default: {other_roles: false}}\nexceptions:\n"
	for i := range 500 {
		given += fmt.Sprintf("- {project: %s, role: Viewer, until: %s, reason: x}\n", id(i), []string{"2026-01-01", "2026-01-01", "2026-12-07", "2026-12-08"}[i%4])
	}
	glance := drafted(t, given, append(many(496, syncing("p", "Viewer")), many(4, syncing("fixed"))...)...).Changes()
	testkit.Contains(t, glance, "not renewed:\n   248  p (Viewer)", "and 238 more", "7 days:\n   124  ", "draft --prune removes:\n     4  fixed (Viewer)")
	testkit.Equal(t, "names", strings.Count(glance, "(Viewer)"), 24)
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
	testkit.Contains(t, d.Changes(), "not renewed:\n     2  a (Viewer), b (all_roles)\n", "by editing its until; draft never does",
		"In violation under the draft: 2 projects.\nAdded 1, removed 0 exceptions.\n")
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

func TestACustomRoleWithABuiltInNameIsNotDrafted(t *testing.T) {
	p := syncing("a", "Developer")
	p.Roles = append(p.Roles, client.Role{ID: "c1", Name: "Viewer", Type: "project-customized", Tick: on})
	d := drafted(t, "discovery:\n", p)
	testkit.Contains(t, d.Text, "roles: {Developer: true}\n", `role: "c1"`, "} # a; Viewer (custom)\n")
	testkit.Contains(t, d.Changes(), "the role Viewer (custom): a\n")
}

func TestAProjectThatItsExceptionWouldLeaveIncompleteGetsNone(t *testing.T) {
	open := syncing("open").switched(on, on)
	open.Roles[9].Tick = client.Unknown
	d := drafted(t, "discovery:\npolicies: {default: {all_roles: false, roles: {Viewer: false}}}\n", open)
	testkit.Lacks(t, d.Text, "exceptions")
	testkit.Contains(t, said(d), "an exception would hide:\n     1  open\n", "In violation under the draft: 1 project.")
	testkit.Equal(t, "whole", d.IsWhole(), false)
}

// Without its error, a draft would replace the config with nothing.
func TestAnEditThatCannotBeMadeIsAnError(t *testing.T) {
	idle := "{project: " + id(0) + ", role: Tester, until: 2027-01-01, reason: x}"
	for name, c := range map[string]struct {
		options      Options
		config, want string
	}{
		"pruning":           {options: Options{Prune: true}, config: noRoles + "exceptions:\n- &a " + idle + "\n- {<<: *a, role: Viewer}", want: "cannot remove exceptions"},
		"adding exceptions": {options: Options{Until: forAMonth}, config: noRoles + "<<: {exceptions: [" + idle + "]}", want: "cannot add to exceptions"},
		"adding a policy":   {config: "discovery:\n<<: {policies: {spare: {all_roles: no}}}", want: "cannot add to policies"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := tryDraft(t, c.options, c.config, syncing("shop", "Viewer"))
			testkit.Refused(t, err, c.want)
		})
	}
}

func TestTheGlanceNamesAsManyProjectsAsFitAndCountsTheRest(t *testing.T) {
	projects := slices.Concat(many(400, syncing("usual")), many(300, syncing("a", "Viewer")), many(20, syncing("b", "Tester")))
	glance := drafted(t, "discovery:\n", projects...).Glance()
	testkit.Contains(t, strings.Join(strings.Fields(glance), " "), "a, and 120 more 20 also Tester: b,")
	testkit.Equal(t, "lists that are cut short", strings.Count(glance, " more"), 1)
}
