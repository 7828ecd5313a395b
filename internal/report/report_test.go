package report

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mattn/go-runewidth"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/reader"
	"codearts_repo_exporter/internal/roster"
	"codearts_repo_exporter/internal/survey"
	"codearts_repo_exporter/internal/testkit"
)

func result(id, name string, rules *policy.Policy, roles ...client.Role) survey.Result {
	settings := client.Settings{Sync: client.On, Roles: roles}
	return survey.Result{
		Project: config.Project{ID: strings.Repeat(id, 32), Name: name, Policy: rules},
		Reading: reader.Reading{Settings: settings}, Verdict: rules.Judge(settings, nil, time.Time{}),
	}
}

// excepted judges a result again at the start of 2026, with exceptions for the roles that its keys name.
func excepted(judged survey.Result, reason string, lastDays map[string]string) survey.Result {
	for role, until := range lastDays {
		day, _ := time.Parse(time.DateOnly, until)
		judged.Project.Exceptions = append(judged.Project.Exceptions,
			&policy.Exception{Setting: policy.SettingRole, Role: role, Until: until, End: day.AddDate(0, 0, 1), Reason: reason})
	}
	judged.Verdict = judged.Project.Policy.Judge(judged.Settings, judged.Project.Exceptions, time.Unix(1767225600, 0))
	return judged
}

func failed(id, name string, failure *client.Error) survey.Result {
	unread := result(id, name, nil)
	unread.Reading, unread.Status = reader.Reading{Err: failure}, policy.Unreadable
	return unread
}

// denied is forbidden, and has an exception for that which ends at end.
func denied(id, name string, end time.Time) survey.Result {
	unread := failed(id, name, &client.Error{Reason: client.ReasonForbidden, Message: "No.", Fix: "Ask."})
	unread.Project.Exceptions = []*policy.Exception{{Setting: policy.SettingForbidden, End: end, Until: end.Format(time.RFC3339), Reason: "SEC-144"}}
	unread.NoteFailure(unread.Err, unread.Project.Exceptions, time.Unix(1767225600, 0))
	return unread
}

func of(results []survey.Result, warnings ...config.Warning) *Report {
	return New(results, &roster.List{Config: new(config.Config), Projects: make([]config.Project, len(results)), Excluded: []client.Project{{ID: strings.Repeat("9", 32), Name: "sandbox"}}}, survey.Notices{Warnings: warnings}, false)
}

func example() *Report {
	rules := &policy.Policy{Name: "default", Sync: client.On, Roles: []policy.RoleRule{
		{Key: "Developer", Expected: client.On}, {Key: "Viewer", Expected: client.Off}, {Key: "Veiwer", Expected: client.Off},
	}}
	developer := client.Role{ID: "d", Name: "开发人员", Type: "template-customized-inst", Tick: client.On, Updated: time.Unix(1767225600, 0)}
	r := of([]survey.Result{
		result("a", "订单中心", rules, developer, client.Role{ID: "v", Name: "浏览者", Tick: client.Off}),
		result("b", "", nil),
		failed("c", "hr", &client.Error{Reason: client.ReasonForbidden, Status: 401, Code: "CH.080401", Message: "No.", RequestID: "r-1", Fix: "Ask."}),
		denied("6", "asked for", time.Unix(1767225601, 0).UTC()), denied("7", "never granted", time.Unix(1767225600, 0).UTC()),
		result("d", "no tick", rules, developer, client.Role{ID: "v", Name: "Viewer"}),
		excepted(result("f", "audited", rules, client.Role{ID: "v", Name: "Viewer", Tick: client.On}, client.Role{ID: "d", Name: "Developer", Tick: client.Off}), "SEC-142", map[string]string{"Viewer": "2026-01-01", "Developer": "2025-12-31"}),
		excepted(result("8", "excused", rules, developer, client.Role{ID: "v", Name: "Viewer", Tick: client.On}), "SEC-143", map[string]string{"Viewer": "2026-01-01"}),
		result("e", "shop", rules, client.Role{ID: "v", Name: "Viewer", Tick: client.On}),
	}, config.UnknownRole.Warning(policy.Typo{Policy: "default", Key: "Veiwer", Nearest: "Viewer"}.String()))
	r.projects[0].Project.Labels, r.projects[1].Project.Labels = map[string]string{"team": "web"}, map[string]string{"status": "=live"}
	r.at = time.Unix(1767225600, 0).UTC()
	return r
}

func writers(r *Report) map[string]func(io.Writer) error {
	return map[string]func(io.Writer) error{
		"txt": func(w io.Writer) error { return r.WriteTable(w, false) }, "json": r.WriteJSON, "csv": r.WriteCSV, "prom": r.WriteComments,
	}
}

func render(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var text strings.Builder
	testkit.Must(t, write(&text))
	return text.String()
}

func TestGoldenOutput(t *testing.T) {
	for format, write := range writers(example()) {
		testkit.Golden(t, "testdata/report."+format, strings.ReplaceAll(render(t, write), "\r\n", "\n"))
	}
}

func TestTheTableIsAlignedAndColouredOnRequest(t *testing.T) {
	table := render(t, writers(example())["txt"])
	header, _, _ := strings.Cut(table, "ID ")
	for _, id := range []string{"aaaa", "cccc", "eeee"} {
		before, _, _ := strings.Cut(table, id)
		testkit.Equal(t, "column of "+id, runewidth.StringWidth(before[strings.LastIndex(before, "\n")+1:]), len(header))
	}
	testkit.Contains(t, render(t, func(w io.Writer) error { return example().WriteTable(w, true) }), "\x1b[31mviolation")
}

func TestTheTablePrintsEverySyncedRole(t *testing.T) {
	var roles []client.Role
	for _, name := range client.BuiltInRoles() {
		roles = append(roles, client.Role{Name: name, Tick: client.On})
	}
	testkit.Contains(t, render(t, writers(of([]survey.Result{result("a", "open", nil, roles...)}))["txt"]), strings.Join(client.BuiltInRoles(), ", ")+"\n")
}

func TestTheTableNamesTheExcludedProjectsAndFoldsALongList(t *testing.T) {
	r := of(nil)
	r.list.Excluded = append([]client.Project{{ID: "no-name"}, {Name: "a\x1b"}}, slices.Repeat([]client.Project{{Name: "sandbox"}}, 40)...)
	table := render(t, writers(r)["txt"])
	testkit.Contains(t, table, "so not checked: no-name, a", "sandbox, and 12 more, which --output=json names\nProjects: 0.")
	testkit.Equal(t, "sandboxes named", strings.Count(table, "sandbox"), 28)
	testkit.Lacks(t, table, "\x1b")
}

func hostile(text string) *Report {
	return of([]survey.Result{
		result("a", text, &policy.Policy{OtherRoles: client.Off}, client.Role{ID: text, Name: text, ChineseName: text, Type: text, Tick: client.On}),
		excepted(result("c", text, &policy.Policy{OtherRoles: client.Off}, client.Role{ID: "r", Name: text, Tick: client.On}), text, map[string]string{"r": "2027-01-01"}),
		failed("b", text, &client.Error{Code: text, Message: text, RequestID: text}),
	})
}

func TestNoControlCharacterGetsThrough(t *testing.T) {
	const text = "a\x1b[2J\a\u009b\u202e\x7f\rb\nc"
	for format, write := range writers(hostile(text)) {
		output := render(t, write)
		testkit.Lacks(t, output, "\x1b", "\a", "\u009b", "\u202e", "\x7f", "\rb", "b\nc")
		if format == "json" {
			var decoded jsonReport
			testkit.Must(t, json.Unmarshal([]byte(output), &decoded))
			testkit.Equal(t, "name", decoded.Projects[0].Name, text)
		}
	}
}

func TestNoCellRunsAsAFormula(t *testing.T) {
	for _, text := range []string{"=1+1", "+1", "-1", "@SUM(A1)", "  =1", "\t=1", "＝1", "a;=1"} {
		output, hasMark := strings.CutPrefix(render(t, hostile(text).WriteCSV), "\ufeff")
		testkit.Equal(t, "byte-order mark", hasMark, true)
		rows, err := csv.NewReader(strings.NewReader(output)).ReadAll()
		testkit.Must(t, err)
		for _, row := range rows {
			for cell := range strings.SplitSeq(strings.Join(row, ";"), ";") {
				if strings.IndexAny(strings.TrimSpace(cell), "=+-@＝") == 0 {
					t.Errorf("the cell %q would run", cell)
				}
			}
		}
	}
}

func TestAFailedListingAddsOneRowToTheCSV(t *testing.T) {
	rowsOf := func(r *Report) [][]string {
		rows, err := csv.NewReader(strings.NewReader(render(t, r.WriteCSV))).ReadAll()
		testkit.Must(t, err)
		return rows
	}
	r := example()
	whole := rowsOf(r)
	r.DiscoveryError = &client.Error{Reason: client.ReasonForbidden, Status: 403, Message: "No;=1\x1b", RequestID: "=r-2", Fix: "Ask."}
	rows := rowsOf(r)
	want := make([]string, len(whole[0]))
	want[slices.Index(whole[0], "error")] = `Discovery failed, so projects may be missing: forbidden: HTTP 403: No;'=1\x1b`
	want[slices.Index(whole[0], "request_id")] = "'=r-2"
	want[slices.Index(whole[0], "fix")] = "Ask."
	testkit.Equal(t, "the first row", strings.Join(rows[1], "|"), strings.Join(want, "|"))
	testkit.Equal(t, "the other rows are those of a whole listing", slices.EqualFunc(slices.Delete(rows, 1, 2), whole, slices.Equal), true)
}

func TestTheBriefNamesTheFirstProjectsThatFail(t *testing.T) {
	brief := example().Brief()
	testkit.Contains(t, brief, `violation: project `+strings.Repeat("e", 32)+` ("shop"): Role Viewer is on, expected off`, `"hr"`, `"never granted"`, `"no tick"`, "Projects: 9.")
	testkit.Equal(t, "lines", strings.Count(brief, "\n"), 6)
	brief = of(slices.Repeat([]survey.Result{failed("a", "\x1b", &client.Error{Message: "\x1b"})}, 12)).Brief()
	testkit.Equal(t, "projects named", strings.Count(brief, "unreadable: project"), 10)
	testkit.Contains(t, brief, "and 2 more")
	testkit.Lacks(t, brief, "\x1b")
}

func TestThePageFoldsManyWarningsAboutExceptions(t *testing.T) {
	for count, want := range map[int]string{3: `id="unused" open>`, 4: `id="unused">`} {
		r := of(nil, append(slices.Repeat([]config.Warning{config.ExceptionWarning("a", "idle")}, count), config.UnknownRole.Warning("typo"))...)
		page := render(t, func(w io.Writer) error { return r.WriteHTML(w, roster.Search{}) })
		testkit.Contains(t, page, want, "Warning: typo")
		testkit.Equal(t, "warnings", strings.Count(page, "<li>idle"), count)
	}
}

func TestATeamsPageHasOnlyItsOwnWarningsAboutExceptions(t *testing.T) {
	shop := result("a", "shop", nil)
	r := of([]survey.Result{shop}, config.ExceptionWarning(shop.Project.ID, "of the shop"), config.ExceptionWarning("b", "of the bank"), config.UnknownRole.Warning("typo"))
	page := render(t, func(w io.Writer) error { return r.WriteHTML(w, roster.Search{Team: "web"}) })
	testkit.Contains(t, page, "of the shop", "Warning: typo")
	testkit.Lacks(t, page, "of the bank")
}

func TestWhatIsExcusedComesBetweenTheProblemsAndTheRest(t *testing.T) {
	noViewer := &policy.Policy{Roles: []policy.RoleRule{{Key: "Viewer", Expected: client.Off}}}
	viewer := func(tick client.Switch) client.Role { return client.Role{ID: "v", Name: "Viewer", Tick: tick} }
	forAYear := map[string]string{"Viewer": "2027-01-01"}
	allRoles := result("1", "e: all roles", noViewer, viewer(client.Off))
	allRoles.Settings.AllRoles = client.On
	r := of([]survey.Result{
		result("1", "a: no policy", nil),
		result("1", "b: clean", noViewer, viewer(client.Off)),
		denied("1", "c: forbidden", time.Unix(1767225601, 0)),
		excepted(result("1", "d: one role", noViewer, viewer(client.On)), "x", forAYear),
		excepted(allRoles, "x", forAYear),
		result("1", "f: incomplete", noViewer, viewer(client.Unknown)),
		denied("1", "g: ran out", time.Unix(0, 0)),
		result("1", "h: violation", noViewer, viewer(client.On)),
	})
	var order string
	for _, p := range r.projects {
		order += p.Project.Name[:1]
	}
	testkit.Equal(t, "order", order, "hgfedcba")
}

func TestATeamsPageHasOnTopOnlyTheWarningsThatMayHideAProject(t *testing.T) {
	r := of([]survey.Result{result("a", "shop", nil)}, config.NamelessProject.Warning("no name"), config.UnknownRole.Warning("typo"))
	for search, wantTypoOnTop := range map[roster.Search]bool{{}: true, {Team: "web"}: false} {
		top, _, _ := strings.Cut(render(t, func(w io.Writer) error { return r.WriteHTML(w, search) }), "<table>")
		testkit.Contains(t, top, "Warning: no name")
		testkit.Equal(t, "the operator's warning is on top for "+search.Team, strings.Contains(top, "Warning: typo"), wantTypoOnTop)
	}
}

func TestAPageWithNoProjectHasNoTiles(t *testing.T) {
	for search, wantNotice := range map[roster.Search]bool{{}: false, {Team: "dta"}: true, {Text: "nope"}: true} {
		page := render(t, func(w io.Writer) error { return of(nil).WriteHTML(w, search) })
		testkit.Lacks(t, page, "in violation")
		testkit.Equal(t, "says that nothing matches", strings.Contains(page, "Nothing matches"), wantNotice)
	}
}
