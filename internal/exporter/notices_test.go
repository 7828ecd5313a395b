package exporter

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestAProjectIsLostOnlyIfTheConfigDidNotDropIt(t *testing.T) {
	const (
		rest    = ", exclude: [-old$]}\nassign: [{name: '^(\\w+)-', labels: {team: $1}}]\n"
		members = "discovery: {scope: member" + rest
		tenant  = "discovery: {scope: tenant" + rest
	)
	shop := simulator.NewProject("web-shop").WithTick("Viewer", true)
	left, renamed := shop, shop
	left.Forbidden, renamed.Name = true, "web-shop-old"
	for name, c := range map[string]struct {
		config string
		event  func(*rig)
		lost   int
	}{
		"its manager removes the user": {members, func(r *rig) { r.api.Put(left) }, 1},
		"it is renamed into exclude":   {members, func(r *rig) { r.api.Put(renamed) }, 1},
		"it is deleted":                {tenant, func(r *rig) { r.api.Delete(shop.ID) }, 1},
		"it goes around a reload":      {members, func(r *rig) { r.api.Put(left); r.reload(members + "# edited") }, 1},
		"the tenant still lists it":    {tenant, func(r *rig) { r.api.Put(left) }, 0},
		"the config lists it":          {members + "projects: [" + shop.ID + "]", func(r *rig) { r.api.Put(left) }, 0},
		"the config excludes it":       {members, func(r *rig) { r.reload(strings.Replace(members, "-old$", "shop", 1)) }, 0},
		"the config narrows the scope": {tenant, func(r *rig) { r.api.Put(left); r.reload(members) }, 0},
		"the listing fails":            {members, func(r *rig) { r.api.SetFaults(simulator.Always(simulator.Drop)) }, 0},
	} {
		subScenario(t, name, []simulator.Project{shop, simulator.NewProject("bank")}, func(t *testing.T, r *rig) {
			testkit.Write(t, r.options.ConfigFile, c.config)
			r.start().scrape()
			c.event(r)
			advance(11 * time.Minute)
			series := `codearts_repo_project_lost_timestamp_seconds{project_id="` + shop.ID + `",project_name="web-shop",team="web"} `
			testkit.Equal(t, "series", strings.Count(r.get("/metrics").Body.String(), series), c.lost)
			testkit.Equal(t, "on /status", strings.Count(r.get("/status").Body.String(), "<bdi>web-shop</bdi> <small>"+shop.ID+", since"), c.lost)
			testkit.Equal(t, "in the log", r.logged(`no longer checked" project_id=`+shop.ID+" project_name=web-shop"), c.lost)
		})
	}
}

func TestAProjectIsLostForADayOrUntilItReturns(t *testing.T) {
	scenario(t, simulator.NewProjects(3), func(t *testing.T, r *rig) {
		testkit.Write(t, r.options.ConfigFile, "discovery: {refresh_interval: 1h}")
		r.routes.ProbeOnly = true
		r.start()
		lostAfter := func(wait time.Duration) int {
			advance(wait)
			return strings.Count(r.get("/metrics").Body.String(), "project_lost_timestamp_seconds{")
		}
		testkit.Equal(t, "at first", lostAfter(time.Minute), 0)
		r.api.Delete(r.projects[0].ID)
		r.api.Delete(r.projects[1].ID)
		testkit.Equal(t, "after the next listing", lostAfter(time.Hour), 2)
		r.api.Put(r.projects[0])
		testkit.Equal(t, "once one is back", lostAfter(time.Hour), 1)
		r.api.Delete(r.projects[0].ID)
		testkit.Equal(t, "once it has gone again", lostAfter(22*time.Hour), 2)
		testkit.Equal(t, "a day after the first loss", lostAfter(time.Hour), 1)
	})
}

func TestWarningsAreCountedByKindWhileTheyHold(t *testing.T) {
	shop := simulator.NewProject("shop")
	const good = "policies: {default: {roles: {Viewer: false}}}\n"
	for kind, text := range map[string]string{
		"unknown_role":     strings.Replace(good, "Viewer", "Veiwer", 1),
		"empty_policy":     "policies: {default: {}}\n",
		"unused_policy":    strings.Replace(good, "default", "baseline", 1),
		"unused_rule":      good + "assign: [{name: x, labels: {team: x}}]\n",
		"broad_pattern":    good + "discovery: {exclude: ['test|']}\n",
		"unused_exception": good + "exceptions: [{project: " + shop.ID + ", role: Viewer, until: 2099-01-01, reason: x}]\n",
	} {
		subScenario(t, kind, []simulator.Project{shop}, func(t *testing.T, r *rig) {
			r.start().reload(text + listing(r.projects))
			scraped := r.scrape()
			testkit.Equal(t, "of this kind", scraped.sum("exporter_config_warnings", "kind", kind), 1)
			testkit.Equal(t, "of any kind", scraped.sum("exporter_config_warnings"), 1)
			r.api.SetFaults(simulator.Always(simulator.Drop))
			testkit.Equal(t, "in an outage", r.scrape().sum("exporter_config_warnings"), 1)
			r.api.SetFaults(nil)
			r.reload(good + listing(r.projects))
			testkit.Equal(t, "once corrected", r.scrape().sum("exporter_config_warnings"), 0)
		})
	}
}

func TestProbesFindATypoOnceAllHaveHadTheirTurn(t *testing.T) {
	scenario(t, []simulator.Project{simulator.NewProject("a"), simulator.NewProject("b").WithTick("Rare", false)}, func(t *testing.T, r *rig) {
		testkit.Write(t, r.options.ConfigFile, "policies: {default: {roles: {Veiwer: false, Rare: false}}}\n"+listing(r.projects))
		r.routes.ProbeOnly = true
		r.start().get("/probe?project=" + r.projects[0].ID)
		testkit.Equal(t, "after one probe", r.scrape().sum("exporter_config_warnings"), 0)
		advance(5 * time.Minute)
		r.get("/probe?project=" + r.projects[1].ID)
		testkit.Equal(t, "after a round", r.scrape().sum("exporter_config_warnings"), 1)
	})
}

func TestAuthRefusedIsAboutTheCredentialAlone(t *testing.T) {
	projects := simulator.NewProjects(5)
	refusal := simulator.Error(http.StatusUnauthorized, "DEV.00000003")
	for name, c := range map[string]struct {
		prepare func(*rig)
		want    int
	}{
		"a good key":       {func(*rig) {}, 0},
		"a wrong key":      {func(r *rig) { testkit.Write(t, r.options.Auth.CredentialsFile, ini("wrong")) }, 1},
		"a wrong password": {func(r *rig) { r.usePassword("wrong") }, 1},
		"every login's token": {func(r *rig) {
			r.usePassword(simulator.Password)
			r.api.SetFaults(simulator.OnOperation(simulator.MemberSetting, refusal))
		}, 1},
		"one project refuses":   {func(r *rig) { r.api.SetFaults(simulator.OnProject(projects[2].ID, refusal)) }, 0},
		"the API is down":       {func(r *rig) { r.api.SetFaults(simulator.Always(simulator.Drop)) }, 0},
		"IAM is down":           {func(r *rig) { r.usePassword(simulator.Password); r.api.SetFaults(simulator.Always(simulator.Drop)) }, 0},
		"before the first list": {func(r *rig) { testkit.Write(t, r.options.ConfigFile, "discovery:"); r.useToken("wrong") }, 1},
	} {
		subScenario(t, name, projects, func(t *testing.T, r *rig) {
			c.prepare(r)
			r.start()
			for range 20 {
				testkit.Equal(t, "auth_refused", r.scrape().sum("auth_refused"), c.want)
				advance(time.Minute)
			}
		})
	}
}

func TestAuthRefusedFollowsAReplacedKey(t *testing.T) {
	scenario(t, simulator.NewProjects(5), func(t *testing.T, r *rig) {
		r.start()
		for _, step := range []struct {
			secret string
			want   int
		}{{simulator.SecretKey, 0}, {"wrong", 1}, {simulator.SecretKey, 0}, {"wrong", 1}, {"other", 1}, {simulator.SecretKey, 0}} {
			testkit.Write(t, r.options.Auth.CredentialsFile, ini(step.secret))
			advance(10 * time.Minute)
			testkit.Equal(t, "auth_refused with the key "+step.secret, r.scrape().sum("auth_refused"), step.want)
		}
	})
}

func TestAProjectRenamedIntoExcludeIsLostUnderItsNewNameAndItsOwnTeam(t *testing.T) {
	scenario(t, named("web-shop", "data-lake", "bank"), func(t *testing.T, r *rig) {
		r.startWith("discovery: {exclude: [^old]}\nassign: [{name: '^(\\w+)-', labels: {team: $1}}]").scrape()
		renamed := r.projects[0]
		renamed.Name = "old-shop"
		r.api.Put(renamed)
		advance(11 * time.Minute)
		testkit.Contains(t, r.logs.String(), `now called \"old-shop\"`)
		testkit.Lacks(t, r.logs.String(), "a member again")
		r.api.Delete(r.projects[1].ID)
		advance(11 * time.Minute)
		web, data := r.get("/status?team=web").Body.String(), r.get("/status?team=data").Body.String()
		testkit.Contains(t, web, "now called &#34;old-shop", `id="lost"`)
		testkit.Lacks(t, web, "a member again", "data-lake")
		testkit.Contains(t, data, "a member again", "data-lake", `id="lost"`)
		testkit.Contains(t, r.get("/status").Body.String(), "<b>2</b> lost")
		r.api.Delete(renamed.ID)
		advance(11 * time.Minute)
		testkit.Lacks(t, r.get("/status").Body.String(), "old-shop")
	})
}

func TestAnExceptionForAForbiddenProjectIsUnusedOnlyWhileItIsRead(t *testing.T) {
	scenario(t, named("hr", "shop"), func(t *testing.T, r *rig) {
		readable, denied := r.projects[0], r.projects[0]
		denied.Forbidden = true
		r.startWith("discovery: {scope: tenant}\npolicies: {default: {all_roles: false}}\n" +
			"exceptions: [{project: " + denied.ID + ", setting: forbidden, until: 2000-01-02, reason: Asked}]")
		for i, project := range []simulator.Project{denied, readable, denied} {
			r.api.Put(project)
			scraped, page := r.scrape(), r.get("/status").Body.String()
			testkit.Equal(t, "unused", scraped.sum("exporter_config_warnings"), i%2)
			testkit.Equal(t, "unreadable", scraped.sum("project_status", "status", "unreadable"), 1-i%2)
			testkit.Equal(t, "on the page", strings.Count(page, "excused until 2000-01-02: Asked")+strings.Count(page, "1 of them excused"), 2-2*(i%2))
			scraped.want(946857600, expiryGauge, "setting", "forbidden")
			testkit.Contains(t, page, "<b>1</b> exception ends within 7 days")
		}
		testkit.Contains(t, r.logs.String(), `forbidden excuses nothing in project `+denied.ID+` (\"hr\"): correct it, or remove it with draft --prune`)
	})
}
