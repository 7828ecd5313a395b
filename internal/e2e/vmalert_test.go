//go:build e2e

package e2e

import (
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/prometheus/common/model"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// freeAddress is for a program that does not say which port it has taken.
func freeAddress(t *testing.T) string {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	testkit.Must(t, err)
	defer listener.Close()
	return listener.Addr().String()
}

// startStorage runs VictoriaMetrics by itself, and returns its address.
func startStorage(t *testing.T, args ...string) string {
	t.Helper()
	address := freeAddress(t)
	startProcess(t, "victoria-metrics", append(args, "-httpListenAddr="+address, "-storageDataPath="+t.TempDir())...)
	return address
}

// startVictoriaMetrics has it scrape with the shipped config, and vmalert evaluate the shipped rules, both sped up.
func (s *stack) startVictoriaMetrics() {
	t := s.t
	config := strings.Replace(spedUp(t, "prometheus.yml"), usualTarget, s.front(), 1)
	address := startStorage(t, "-search.latencyOffset=1s",
		"-promscrape.config="+testkit.File(t, "prometheus.yml", config), "-promscrape.config.strictParse=false")
	s.prometheus = connect(t, address)
	notified := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	t.Cleanup(notified.Close)
	startProcess(t, "vmalert", "-httpListenAddr=127.0.0.1:0", "-rule="+testkit.File(t, "rules.yml", spedUp(t, "rules.yml")), "-notifier.url="+notified.URL,
		"-datasource.url=http://"+address, "-remoteWrite.url=http://"+address, "-remoteWrite.flushInterval=200ms", "-datasource.queryStep=10s")
}

// It runs apart from the tests that keep the processors busy.
func TestVmalertStartsQuietlyAndHoldsAViolation(t *testing.T) {
	open := simulator.NewProject("web-open")
	open.AllRoles = new(true)
	s := &stack{
		prometheus: prometheus{t: t}, cloud: simulator.New(violator, open, simulator.NewProject("web-shop")),
		config: testkit.File(t, "config.yml", audit+"exceptions: [{project: "+open.ID+", setting: all_roles, until: 2999-01-01, reason: x}]"),
	}
	s.startVictoriaMetrics()
	const violations = `count(last_over_time(ALERTS{alertname="CodeArtsRepoPolicyViolation",team="billing"}[6s]))`
	s.await(violations, 1)
	s.pass(3)
	s.cloud.SetFaults(func(call simulator.Call) simulator.Fault {
		if call.ProjectID == violator.ID || call.ProjectID == open.ID {
			return simulator.Error(http.StatusForbidden, "CH.004403")
		}
		return nil
	})
	s.pass(12)
	s.await(violations, 1)
	testkit.Equal(t, "other alerts", s.query(`last_over_time(ALERTS{alertname=~".*(SettingChanged|AllRolesSynced)"}[1h])`).String(), "")

	s.cloud.Put(ledger.WithTick("Tester", true))
	s.cloud.SetFaults(nil)
	s.await(`count(ALERTS{alertname="CodeArtsRepoSettingChanged",role_name="Tester"})`, 1)
	s.await("absent("+violations+")", 1)
	testkit.Equal(t, "alerts about the correction", s.query(`last_over_time(ALERTS{alertname="CodeArtsRepoSettingChanged",role_name="Viewer"}[1h])`).String(), "")
	overview := grafana{prometheus: s.prometheus, board: loadDashboard(t, "overview.json"), span: time.Hour, step: time.Minute}
	testkit.Contains(t, strings.Join(overview.show("Changed lately"), "\n")+"\n", " | billing-ledger | Viewer | ○ off | 1\n")
}

// The long violation comes first: VictoriaMetrics takes up to 10 seconds to find a new series, which is 5 rounds here.
func TestVmalertEndsALongViolationAtOnceAndHoldsOneThatOneScrapeSaw(t *testing.T) {
	const violation = `ALERTS{alertname="CodeArtsRepoPolicyViolation"}`
	s := &stack{prometheus: prometheus{t: t}, cloud: simulator.New(violator), config: testkit.File(t, "config.yml", audit)}
	// At this speed, writing a sample takes a round or two.
	wantOutlastedByRounds := func(least, most model.SampleValue) {
		t.Helper()
		const recorded = "project_setting:codearts_repo_policy_violation:last_known"
		seconds := s.query("max(tlast_over_time(" + violation + "[1h])) - max(tlast_over_time(" + recorded + "[1h]))")[0].Value
		rounds := seconds * speedUp / 60
		testkit.Equal(t, fmt.Sprint(rounds, " rounds are from ", least, " to ", most), rounds >= least && rounds <= most, true)
	}
	s.startVictoriaMetrics()
	s.await("count(last_over_time("+violation+"[6s]))", 1)
	s.pass(7)
	s.cloud.Put(ledger)
	s.pass(8)
	wantOutlastedByRounds(0, 3)

	s.flashViewer(ledger)
	s.pass(15)
	wantOutlastedByRounds(4, 8)
	testkit.Equal(t, "changes", s.query(`last_over_time(ALERTS{alertname="CodeArtsRepoSettingChanged"}[1h])`).String(), "")
}

func TestVmalertHoldsARefusedKeyAcrossFailedScrapes(t *testing.T) {
	s := &stack{prometheus: prometheus{t: t}, cloud: simulator.New(ledger), config: testkit.File(t, "config.yml", audit), fails: oneInFive}
	s.startVictoriaMetrics()
	const fired = `count by (alertname) (last_over_time(ALERTS{alertstate="firing"}[1h]))`
	s.pass(18)
	testkit.Equal(t, "alerts while all is well", s.query(fired).String(), "")

	s.cloud.SetFaults(simulator.Always(simulator.Error(http.StatusUnauthorized, "APIGW.0301")))
	s.await(`count(ALERTS{alertname="CodeArtsRepoCredentialRefused",alertstate="firing"})`, 1)
	s.pass(12)
	// Two of the last ten scrapes have failed. An alert that either had ended would have been pending again.
	s.await(`count_over_time(up[20s]) - sum_over_time(up[20s])`, 2)
	s.await(`count(last_over_time(ALERTS{alertname="CodeArtsRepoCredentialRefused",alertstate="firing"}[6s]))`, 1)
	s.await(`absent(last_over_time(ALERTS{alertname="CodeArtsRepoCredentialRefused",alertstate="pending"}[20s]))`, 1)
	testkit.Equal(t, "alerts that have fired", len(s.query(fired)), 1)
}

func TestVmalertHoldsExporterDownWhileMostScrapesFail(t *testing.T) {
	var hasRecovered atomic.Bool
	s := &stack{
		prometheus: prometheus{t: t}, cloud: simulator.New(ledger), config: testkit.File(t, "config.yml", audit),
		fails: func(scrape int64) bool { return scrape%3 != 1 && !hasRecovered.Load() },
	}
	s.startVictoriaMetrics()
	const down = `count(last_over_time(ALERTS{alertname="CodeArtsRepoExporterDown",alertstate="firing"}[6s]))`
	s.await(down, 1)
	s.pass(9)
	// Three of those scrapes were good. An alert that one had ended would have been pending again.
	testkit.Equal(t, "pending alerts", s.query(`last_over_time(ALERTS{alertname="CodeArtsRepoExporterDown",alertstate="pending"}[14s])`).String(), "")
	s.await(down, 1)

	hasRecovered.Store(true)
	s.await("absent("+down+")", 1)
}
