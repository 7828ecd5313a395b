//go:build e2e

package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/prometheus/common/model"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// This file runs the whole way from the API to a receiver, with the shipped files, 30 times as fast as they say.

const speedUp = 30

var duration = regexp.MustCompile(`\b\d+[smhd]\b`)

func spedUp(t *testing.T, name string) string {
	t.Helper()
	// A thirtieth of the scrape timeout would be too short for a busy machine.
	text := strings.ReplaceAll(testkit.Read(t, filepath.Join(shipped, name)), "timeout: 10s", "timeout: 1m")
	return duration.ReplaceAllStringFunc(text, func(written string) string {
		whole, err := model.ParseDuration(written)
		testkit.Must(t, err)
		return fmt.Sprint(time.Duration(whole).Milliseconds()/speedUp, "ms")
	})
}

// stack is a simulator, an exporter, Prometheus, Alertmanager and a webhook.
type stack struct {
	prometheus
	cloud    *simulator.Server
	config   string
	exporter atomic.Pointer[process]
	messages testkit.Buffer
	fails    func(scrape int64) bool // nil if none does
}

func oneInFive(scrape int64) bool { return scrape%5 == 0 }

func (s *stack) startExporter(args ...string) *process {
	return startExporter(s.t, s.cloud, append(args, "--config.file="+s.config, "--config.reload-interval=300ms", "--codearts.rate-limit=0")...)
}

// front gives the exporter an address that outlasts a restart.
func (s *stack) front() string {
	s.exporter.Store(s.startExporter())
	proxy := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.Out.URL.Scheme, r.Out.URL.Host = "http", s.exporter.Load().address
	}}
	var scrapes atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.fails != nil && s.fails(scrapes.Add(1)) {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		proxy.ServeHTTP(w, r)
	}))
	s.t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

// start runs Prometheus on a shipped config, with replacements as old, new pairs.
func (s *stack) start(name string, replacements ...string) {
	t := s.t
	webhook := httptest.NewServer(http.HandlerFunc(s.receive))
	t.Cleanup(webhook.Close)
	program := "alertmanager"
	if _, err := exec.LookPath(program); err != nil {
		program = "prometheus-alertmanager" // As Debian calls it.
	}
	routes := strings.ReplaceAll(spedUp(t, "alertmanager.yml"), "https://chat.example", webhook.URL) + "global: {wechat_api_url: '" + webhook.URL + "'}\n"
	alertmanager := startServer(t, program, "--config.file="+testkit.File(t, "alertmanager.yml", routes), "--storage.path="+t.TempDir(), "--cluster.listen-address=")

	replacements = append(replacements, "rules.yml", testkit.File(t, "rules.yml", spedUp(t, "rules.yml")))
	alerting := strings.Replace(testkit.Example(t, alertingPage, "## Connect Alertmanager"), "localhost:9093", alertmanager.address, 1)
	config := strings.NewReplacer(replacements...).Replace(spedUp(t, name)) + alerting
	s.prometheus = startPrometheus(t, config, "--query.lookback-delta=10s", "--rules.alert.resend-delay=2s")
	s.await("group(project:codearts_repo_project_up:max)", 1)
	s.pass(2)
}

// receive notes a message as its receiver, its status, its alert, and the project or the number of alerts.
func (s *stack) receive(_ http.ResponseWriter, r *http.Request) {
	var message struct {
		Receiver, Status string
		CommonLabels     map[string]string
		Alerts           []json.RawMessage
	}
	if err := json.NewDecoder(r.Body).Decode(&message); err != nil {
		s.t.Errorf("the webhook got no message: %v", err)
	}
	about := message.CommonLabels["project_name"]
	if about == "" {
		about = fmt.Sprint("×", len(message.Alerts))
	}
	fmt.Fprintf(&s.messages, "%s: %s %s %s\n", message.Receiver, message.Status, strings.TrimPrefix(message.CommonLabels["alertname"], "CodeArtsRepo"), about)
}

// pass waits for as many scrapes as the shipped config makes in so many minutes.
func (s *stack) pass(minutes int) {
	const scrapes = `max(count_over_time(up{job="codearts_repo"}[1h])) or vector(0)`
	s.await(fmt.Sprintf("(%s) >= bool %d", scrapes, int(s.query(scrapes)[0].Value)+minutes), 1)
}

// want waits for these messages, in any order, and fails if any other has come.
func (s *stack) want(messages ...string) {
	s.t.Helper()
	eventually(s.t, fmt.Sprint(messages, " arrive"), func() bool { return strings.Count(s.messages.String(), "\n") >= len(messages) })
	got := strings.FieldsFunc(s.messages.Take(), func(r rune) bool { return r == '\n' })
	testkit.Equal(s.t, "messages", strings.Join(slices.Sorted(slices.Values(got)), "; "), strings.Join(slices.Sorted(slices.Values(messages)), "; "))
}

func (s *stack) wantQuietFor(minutes int) {
	s.t.Helper()
	s.pass(minutes)
	s.want()
}
