//go:build e2e

package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

const longRoleName = "Outsourced developers of the second vendor, who may only read the code 外包开发人员（只读）"

// teamsPage is the status page of a tenant with two teams, in a browser.
type teamsPage struct {
	browser
	url, configFile, config string
}

func openTeamsPage(t *testing.T) teamsPage {
	t.Helper()
	lake := simulator.NewProject("data-lake").WithTick(longRoleName, false)
	lake.Roles = append(lake.Roles, simulator.Role{ID: simulator.ID("namesake"), Name: "Developer", Type: simulator.Custom, Ticked: true})
	closed, lapsed := simulator.NewProject("data-closed"), simulator.NewProject("data-lapsed")
	closed.Forbidden = true
	lapsed.Forbidden = true
	excused := simulator.NewProject("data-excused").WithTick("Viewer", true)
	cloud := simulator.New(lake, closed, lapsed, excused, simulator.NewProject("data-old"),
		simulator.NewProject("web-shop").WithTick("Viewer", true), simulator.NewProject("web-old"))
	config := fmt.Sprintf(`discovery: {scope: tenant, exclude: [old$]}
policies:
  default: {roles: {Committer: any, Developer: any}, other_roles: false}
  spare: {all_roles: false}
assign: [{name: '^([a-z]+)-', labels: {team: $1}}]
exceptions:
  - {project: %[1]s, role: Tester, until: %[4]s, reason: Load test}
  - {project: %[2]s, setting: forbidden, until: 2020-01-01, reason: Access requested}
  - {project: %[3]s, role: Viewer, until: %[4]s, reason: Audit}
`, closed.ID, lapsed.ID, excused.ID, time.Now().AddDate(0, 0, 3).Format(time.DateOnly))
	configFile := testkit.File(t, "config.yml", config)
	exporter := startExporter(t, cloud, "--config.file="+configFile, "--config.reload-interval=100ms")
	return teamsPage{browser: startBrowser(t), url: "http://" + exporter.address + "/status", configFile: configFile, config: config}
}

func (p teamsPage) open(query string) {
	p.t.Helper()
	p.do(chromedp.Navigate(p.url + "?" + query))
}

// colourOf takes the start of a line under a project.
func (p teamsPage) colourOf(text string) string {
	p.t.Helper()
	return p.evaluate(fmt.Sprintf("getComputedStyle([...document.querySelectorAll('.why li')].find(e => e.innerText.startsWith(%q))).color", text))
}

func TestASearchThatFindsNothingIsNoAllClear(t *testing.T) {
	p := openTeamsPage(t)
	for query, wantTeams := range map[string]string{"team=dta": "data|web", "name=nope": ""} {
		p.open(query)
		testkit.Equal(t, "tiles for "+query, p.texts(".summary li"), "")
		testkit.Contains(t, p.texts("#no-match"), "Nothing matches")
		testkit.Equal(t, "teams offered for "+query, p.texts("#no-match .team"), wantTeams)
	}

	p.open("team=data")
	p.do(chromedp.SendKeys(chromedp.CSS("[name=name]"), "web-shop"), chromedp.Click(chromedp.CSS("button")), chromedp.WaitVisible(chromedp.CSS("#no-match")))
	p.lookAt("no-match")
	p.do(chromedp.WaitVisible(chromedp.CSS("[name=team]")))
	testkit.Equal(t, "the team in the form", p.evaluate("document.querySelector('[name=team]').value"), "data")
	p.evaluate("document.querySelector('[name=team]').select()")
	p.do(chromedp.KeyEvent("\b"), chromedp.Click(chromedp.CSS("button")), chromedp.WaitVisible(chromedp.CSS("#matches")))
	testkit.Equal(t, "projects once the team is cleared", p.texts("tbody th bdi"), "web-shop")
}

func TestATeamsPageIsAboutThatTeam(t *testing.T) {
	p := openTeamsPage(t)
	p.open("team=data")
	p.do(chromedp.Click(chromedp.CSS("#excluded summary")), chromedp.Click(chromedp.CSS(".custom summary")))
	p.lookAt("team")
	text := p.texts("main")
	testkit.Lacks(t, text, "web-")
	testkit.Contains(t, p.texts(".summary li"), "1\nexcluded", "2\nexceptions end within 7 days")
	testkit.Equal(t, "excluded projects", p.texts("#excluded bdi"), "data-old")
	testkit.Contains(t, p.texts("table ~ .notice"), `the policy "spare" applies to no project`)
	testkit.Equal(t, "advice on violations", strings.Count(text, "in the project's Repo settings"), 1)
	testkit.Contains(t, text, "Custom role Developer is on, expected off")

	ending := p.texts("li:has(.ending)")
	testkit.Equal(t, "lines that are marked as ending", strings.Count(ending, "Ends within 7 days"), 2)
	testkit.Contains(t, ending, "Load test", "Audit")
	finding := p.evaluate("getComputedStyle(document.querySelector('tbody.unreadable .status b')).color")
	testkit.Equal(t, "colour of an exception that ran out", p.colourOf("Reading it is forbidden; its exception ran out"), finding)
	testkit.Equal(t, "that is the colour of an excuse too", p.colourOf("Ends within 7 days") == finding, false)

	p.do(chromedp.EmulateViewport(360, 900))
	testkit.Contains(t, p.texts(".custom li"), longRoleName)
	const cutOff = "[...document.querySelectorAll('.custom ul, .custom li')].filter(e => e.scrollWidth > e.clientWidth).length"
	testkit.Equal(t, "custom roles that are cut off", p.evaluate(cutOff), "0")
}

func TestAFailedReloadIsOnThePageUntilItIsCorrected(t *testing.T) {
	p := openTeamsPage(t)
	awaitNotice := func(isThere bool) {
		eventually(t, fmt.Sprint("the notice is there: ", isThere), func() bool {
			p.open("team=web")
			return (p.texts("#reload") != "") == isThere
		})
	}
	testkit.Write(t, p.configFile, p.config+"  - {project: "+simulator.ID("web-shop")+", role: Viewer, ends: 2099-01-01, reason: x}\n")
	awaitNotice(true)
	testkit.Contains(t, p.texts("#reload"), "the last valid one is in use", `line 10: unknown key "ends"`)
	p.lookAt("reload")

	testkit.Write(t, p.configFile, p.config)
	awaitNotice(false)
}
