package exporter

import (
	"os"
	"syscall"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

const reloadGauge = "exporter_config_last_reload_successful"

// reload writes the config and sends SIGHUP.
func (r *rig) reload(config string) {
	testkit.Write(r.t, r.options.ConfigFile, config)
	r.hangUps <- syscall.SIGHUP
	advance(0)
}

func TestARemovedProjectLosesItsSeriesAndState(t *testing.T) {
	scenario(t, simulator.NewProjects(2), func(t *testing.T, r *rig) {
		r.start().wantAllUp()
		removed := r.projects[1].ID
		testkit.Write(t, r.options.ConfigFile, listing(r.projects[:1]))
		advance(time.Hour)
		r.wantAllUp() // With an interval of 0, only SIGHUP reloads.

		r.reload(listing(r.projects[:1]))
		testkit.Lacks(t, r.scrape().text, removed)

		r.reload(listing(r.projects))
		r.api.SetFaults(simulator.Always(unavailable))
		scraped := r.scrape()
		scraped.wantNone("project_last_success_timestamp_seconds", "project_id", removed)
		testkit.Equal(t, "last successes", len(scraped.find("project_last_success_timestamp_seconds")), 1)
	})
}

func TestABadFileKeepsTheOldConfig(t *testing.T) {
	scenario(t, simulator.NewProjects(2), func(t *testing.T, r *rig) {
		r.options.ReloadInterval, r.options.ProjectIDs = 10*time.Second, []string{r.projects[0].ID}
		good := listing(r.projects)
		r.start()
		for i, spoil := range []func(){
			func() { testkit.Write(t, r.options.ConfigFile, good[:len(good)-9]) },
			func() { testkit.Write(t, r.options.ConfigFile, "") },
			func() { testkit.Must(t, os.Remove(r.options.ConfigFile)) },
		} {
			spoil()
			advance(time.Minute)
			r.wantAllUp().want(0, reloadGauge)
			testkit.Equal(t, "errors logged", r.logged("level=error"), i+1)

			testkit.Write(t, r.options.ConfigFile, good)
			advance(11 * time.Second)
			r.wantAllUp().want(1, reloadGauge)
		}
	})
}

func TestAFileBeingWrittenIsNotLoadedEvenIfItIsValid(t *testing.T) {
	scenario(t, simulator.NewProjects(3), func(t *testing.T, r *rig) {
		r.options.ReloadInterval = 10 * time.Second
		r.start()
		testkit.Write(t, r.options.ConfigFile, listing(r.projects[:1]))
		advance(10 * time.Second)
		testkit.Write(t, r.options.ConfigFile, listing(r.projects[:2]))
		advance(time.Second)
		r.wantAllUp()
		advance(10 * time.Second)
		testkit.Equal(t, "projects", r.scrape().sum("project_up"), 2)
	})
}

func TestAReloadForgetsWhatWasNotedAboutTheOldPolicies(t *testing.T) {
	scenario(t, named("a"), func(t *testing.T, r *rig) {
		const typo = "no project read under it has"
		flawed := listing(r.projects) + "policies: {default: {all_roles: false, roles: {Veiwer: false}}}\n" +
			"exceptions: [{project: " + r.projects[0].ID + ", setting: all_roles, until: 2099-01-01, reason: x}]"
		testkit.Equal(t, "warnings of the flawed config", r.startWith(flawed).scrape().sum("exporter_config_warnings"), 2)

		r.api.SetFaults(simulator.Always(unavailable)) // No new reading can then clear them.
		r.reload(listing(r.projects))
		testkit.Equal(t, "warnings of the corrected config", r.scrape().sum("exporter_config_warnings"), 0)

		r.api.SetFaults(nil)
		r.reload(flawed)
		r.scrape()
		testkit.Equal(t, "lines about the typo, which is new to each config", r.logged(typo), 2)
	})
}

func TestAScrapeUnderWayDoesNotWriteTheOldConfigsWarningsBack(t *testing.T) {
	exception := "exceptions: [{project: " + simulator.ID("b") + ", role: x, until: 2099-01-01, reason: x}]"
	for name, c := range map[string]struct{ before, after string }{
		"a typo is corrected":     {"policies: {default: {roles: {Veiwer: false}}}", listing(named("a", "b"))},
		"an exception is removed": {exception, listing(named("a", "b"))},
		"its project is removed":  {exception, listing(named("a"))},
	} {
		subScenario(t, name, named("a", "b"), func(t *testing.T, r *rig) {
			go r.startWith(listing(r.projects) + c.before).get("/metrics")
			advance(time.Millisecond)
			r.reload(c.after)
			advance(time.Minute)
			testkit.Equal(t, "warnings", r.scrape().sum("exporter_config_warnings"), 0)
			testkit.Equal(t, "lines", r.logged("level=warn"), 0)
		})
	}
}

func TestAScrapeUnderWayIsNoRoundOfTheNewConfig(t *testing.T) {
	scenario(t, []simulator.Project{simulator.NewProject("a"), simulator.NewProject("b").WithTick("Rare", false)}, func(t *testing.T, r *rig) {
		r.start().api.SetFaults(simulator.OnProject(r.projects[1].ID, simulator.Hang))
		go r.get("/metrics")
		advance(time.Second)
		r.reload(listing(r.projects) + "policies: {default: {roles: {Rare: false}}}")
		r.get("/probe?project=" + r.projects[0].ID)
		advance(time.Minute)
		testkit.Equal(t, "warnings", len(r.parts.Notices().Warnings), 0)
	})
}

func TestANoteIsLoggedAtTheStartAndWhenAReloadChangesIt(t *testing.T) {
	scenario(t, named("a"), func(t *testing.T, r *rig) {
		losing := func(role string) string {
			return listing(r.projects) + "policies: {base: &base {roles: {" + role + ": false}}, default: {<<: *base, roles: {Tester: false}}}"
		}
		r.startWith(losing("Viewer"))
		testkit.Equal(t, "lines at the start", r.logged(`does not inherit \"Viewer\"`), 1)
		r.reload(losing("Viewer") + " # unchanged")
		r.reload(losing("Participant"))
		testkit.Equal(t, "lines about the first role", r.logged(`does not inherit \"Viewer\"`), 1)
		testkit.Equal(t, "lines about the second", r.logged(`does not inherit \"Participant\"`), 1)
		testkit.Equal(t, "warnings", r.scrape().sum("exporter_config_warnings"), 0)
	})
}
