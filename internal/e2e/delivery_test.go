//go:build e2e

package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"syscall"
	"testing"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

const audit = `
discovery: {scope: member, refresh_interval: 2s}
policies: {default: {all_roles: false, roles: {Viewer: false}}}
assign: [{name: '^([a-z]+)-', labels: {team: $1}}]
`

var (
	ledger   = simulator.NewProject("billing-ledger")
	violator = ledger.WithTick("Viewer", true)
)

const (
	toldOfViolator = "billing: firing PolicyViolation billing-ledger"
	usualTarget    = "localhost:19810"
)

// startWith runs the usual set-up with these projects too.
func (s *stack) startWith(projects ...simulator.Project) {
	s.cloud.Put(projects...)
	s.start("prometheus.yml", usualTarget, s.front())
}

// flashViewer has the next read of a project find Viewer ticked, and no later one.
func (s *stack) flashViewer(project simulator.Project) {
	ticked := simulator.New(project.WithTick("Viewer", true))
	once := map[string]simulator.Fault{project.ID: func(w http.ResponseWriter, r *http.Request, _ http.HandlerFunc) { ticked.ServeHTTP(w, r) }}
	s.cloud.SetFaults(func(call simulator.Call) simulator.Fault {
		defer delete(once, call.ProjectID)
		return once[call.ProjectID]
	})
}

var events = map[string]func(*stack){
	"nothing, then one flip": func(s *stack) {
		s.startWith()
		s.wantQuietFor(8)
		open := ledger
		open.AllRoles = new(true)
		s.cloud.Put(open)
		s.want(toldOfViolator)
		s.wantQuietFor(22)
	},
	"a violation is corrected, and returns twelve minutes later": func(s *stack) {
		s.startWith(violator)
		s.want(toldOfViolator)
		s.cloud.Put(ledger)
		s.pass(12)
		s.want("billing: resolved PolicyViolation billing-ledger")
		s.cloud.Put(violator)
		s.want(toldOfViolator)
	},
	"a role is ticked for one scrape": func(s *stack) {
		s.startWith()
		s.flashViewer(ledger)
		s.want(toldOfViolator)
		s.want("billing: resolved PolicyViolation billing-ledger")
		s.wantQuietFor(12)
	},
	"a role is ticked for one scrape, in a team that has just had a message": func(s *stack) {
		s.startWith(simulator.NewProject("billing-old").WithTick("Viewer", true))
		s.want("billing: firing PolicyViolation billing-old")
		s.flashViewer(ledger)
		const bothAreNamed = "billing: firing PolicyViolation ×2"
		s.want(bothAreNamed) // as firing
		s.want(bothAreNamed) // one as resolved
		s.wantQuietFor(12)
	},
	"a new violation is excused": func(s *stack) {
		s.startWith()
		s.cloud.Put(violator)
		s.want(toldOfViolator)
		testkit.Write(s.t, s.config, audit+"exceptions: [{project: "+ledger.ID+", role: Viewer, until: 2999-01-01, reason: x}]")
		s.want("billing: resolved PolicyViolation billing-ledger")
		s.wantQuietFor(12)
	},
	"a violation is corrected, and another role is ticked with it": func(s *stack) {
		s.startWith(violator)
		s.want(toldOfViolator)
		s.cloud.Put(ledger.WithTick("Tester", true))
		s.want("billing: resolved PolicyViolation billing-ledger", "billing: firing SettingChanged billing-ledger")
		s.await(`count(last_over_time(ALERTS{alertname="CodeArtsRepoSettingChanged"}[1h]))`, 1)
	},
	"one edit of the policy makes 150 projects violate": func(s *stack) {
		for i := range 147 {
			s.cloud.Put(simulator.NewProject(fmt.Sprint([]string{"billing", "web", "data"}[i%3], "-", i)))
		}
		s.startWith()
		testkit.Write(s.t, s.config, strings.Replace(audit, "Viewer", "Developer", 1))
		s.want("billing: firing PolicyViolation ×50", "platform: firing PolicyViolation ×50", "platform: firing PolicyViolation ×50")
		s.wantQuietFor(7)
	},
	"a project is lost": func(s *stack) {
		s.startWith()
		left := ledger
		left.Forbidden = true
		s.cloud.Put(left)
		s.want("billing: firing ProjectLost billing-ledger")
		s.wantQuietFor(20)
	},
	"a role is misspelt": func(s *stack) {
		s.startWith()
		testkit.Write(s.t, s.config, strings.Replace(audit, "Viewer", "Veiwer", 1))
		s.pass(15)
		testkit.Equal(s.t, "messages after 15 minutes", s.messages.String(), "platform: firing ConfigWarning ×1\n")
	},
	"the replies of two violators have no roles for one scrape": func(s *stack) {
		open := simulator.NewProject("web-shop")
		open.AllRoles = new(true)
		s.startWith(violator, open)
		s.want(toldOfViolator, "platform: firing PolicyViolation web-shop")
		once := map[string]simulator.Fault{
			ledger.ID: simulator.Reply(http.StatusOK, `{"sync_enabled": true, "role_sync": []}`),
			open.ID:   simulator.Reply(http.StatusOK, `{"sync_enabled": true, "sync_all_role_enabled": true, "role_sync": []}`),
		}
		s.cloud.SetFaults(func(call simulator.Call) simulator.Fault {
			defer delete(once, call.ProjectID)
			return once[call.ProjectID]
		})
		s.wantQuietFor(22)
		s.await(`count(last_over_time(codearts_repo_project_status{status="incomplete"}[1h]))`, 1)
		s.await(`count(last_over_time(ALERTS{alertstate="firing"}[1h]))`, 3)
	},
	"the probes of one shard fail": func(s *stack) {
		config := "projects:\n"
		for _, project := range simulator.NewProjects(12) {
			s.cloud.Put(project)
			config += "- " + project.ID + "\n"
		}
		testkit.Write(s.t, s.config, config)
		s.start("prometheus-sharded.yml", `replacement: "exporter-1:19810"`, `replacement: "127.0.0.1:1"`,
			"exporter-0:19810", s.startExporter("--web.probe-only").address, "exporter-1:19810", s.startExporter("--web.probe-only").address)
		s.want("platform: firing ProbesFailing ×1")
		s.wantQuietFor(20)
	},
	"the API is down, and the exporter restarts meanwhile": func(s *stack) {
		s.startWith(violator)
		s.cloud.SetFaults(simulator.Always(simulator.Error(http.StatusServiceUnavailable, "APIGW.0201")))
		s.want(toldOfViolator, "platform: firing ReadsFailing ×1")
		testkit.Must(s.t, s.exporter.Swap(s.startExporter()).Process.Signal(syscall.SIGTERM))
		s.wantQuietFor(19)
	},
	"the key is refused, and one scrape in five fails": func(s *stack) {
		s.fails = oneInFive
		s.startWith()
		s.cloud.SetFaults(simulator.Always(simulator.Error(http.StatusUnauthorized, "APIGW.0301")))
		s.want("platform: firing CredentialRefused ×1")
		s.wantQuietFor(20)
	},
	"two scrapes in three fail for 25 minutes": func(s *stack) {
		s.fails = func(scrape int64) bool { return scrape <= 25 && scrape%3 != 1 }
		s.startWith()
		s.want("platform: firing ExporterDown ×1")
		s.want("platform: resolved ExporterDown ×1")
		s.wantQuietFor(7)
	},
	"the target has labels called team and project_id": func(s *stack) {
		s.cloud.Put(violator, simulator.NewProject("web-shop").WithTick("Viewer", true))
		s.start("prometheus.yml", usualTarget+`"]`, s.front()+"\"]\n        labels: {team: billing, project_id: cloud}")
		s.want(toldOfViolator, "platform: firing PolicyViolation web-shop")
		s.wantQuietFor(7)
	},
}

// The events run side by side whatever -parallel says, since they mostly wait, and apart from the tests that keep the processors busy.
func TestEachEventSendsItsMessagesAndNoOthers(t *testing.T) {
	var running sync.WaitGroup
	for name, event := range events {
		running.Go(func() {
			t.Run(name, func(t *testing.T) {
				event(&stack{
					prometheus: prometheus{t: t}, config: testkit.File(t, "config.yml", audit),
					cloud: simulator.New(ledger, simulator.NewProject("web-shop"), simulator.NewProject("data-lake")),
				})
			})
		})
	}
	running.Wait()
}
