//go:build e2e

package e2e

import (
	"bufio"
	"crypto/tls"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/crypto/bcrypt"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestSIGTERMLetsAScrapeFinish(t *testing.T) {
	t.Parallel()
	project := simulator.NewProject("payments")
	cloud := simulator.New(project)
	exporter := startExporter(t, cloud, "--codearts.project="+project.ID)
	release := make(chan struct{})
	cloud.SetFaults(simulator.Always(func(w http.ResponseWriter, r *http.Request, normal http.HandlerFunc) {
		<-release
		normal(w, r)
	}))
	page := make(chan string, 1)
	go func() {
		_, body := exporter.get(t.Context(), "/metrics")
		page <- body
	}()
	eventually(t, "the scrape reaches the API", func() bool { return cloud.Stats().Faults > 0 })
	testkit.Must(t, exporter.Process.Signal(syscall.SIGTERM))
	eventually(t, "the drain starts", func() bool { return strings.Contains(exporter.output.String(), "Stopping") })
	close(release)
	testkit.Contains(t, <-page, `codearts_repo_project_up{project_id="`+project.ID+`"} 1`)
	testkit.Must(t, exporter.Wait())
}

func clientTrusting(certificate testkit.Certificate) *http.Client {
	return &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: certificate.Roots}}}
}

func TestWebConfigGivesTLSAndBasicAuth(t *testing.T) {
	t.Parallel()
	certificate := testkit.NewCertificate(t, "localhost")
	hash, err := bcrypt.GenerateFromPassword([]byte("open"), bcrypt.MinCost)
	testkit.Must(t, err)
	config := fmt.Sprintf("tls_server_config: {cert_file: %q, key_file: %q}\nbasic_auth_users: {prometheus: %q}", certificate.File, certificate.KeyFile, hash)
	exporter := startServer(t, binary, "--demo", "--log.level=debug", "--web.config.file="+testkit.File(t, "web.yml", config))
	client := clientTrusting(certificate)
	for user, want := range map[string]int{"": http.StatusUnauthorized, "prometheus:open@": http.StatusOK} {
		status, _ := fetch(t.Context(), client, "https://"+user+exporter.address+"/metrics")
		testkit.Equal(t, "status for "+user, status, want)
	}

	probe, err := new(net.Dialer).DialContext(t.Context(), "tcp", exporter.address)
	testkit.Must(t, err)
	testkit.Must(t, probe.Close())
	exporter.get(t.Context(), "/metrics") // Plain HTTP is a real mistake.
	for level, cause := range map[string]string{"debug": "EOF", "warn": "client sent an HTTP request"} {
		line := regexp.MustCompile(`level=` + level + ` .*TLS handshake error.*` + cause)
		eventually(t, "the log has "+line.String(), func() bool { return line.MatchString(exporter.output.String()) })
	}
}

func TestTheManualsJobScrapesWithTLSAndALoginThatStaysRequired(t *testing.T) {
	t.Parallel()
	const page = "../../docs/tls.md"
	certificate := testkit.NewCertificate(t, "codearts-repo-exporter")
	hash, err := bcrypt.GenerateFromPassword([]byte("open"), bcrypt.MinCost)
	testkit.Must(t, err)
	ours := strings.NewReplacer(
		"/etc/exporter/tls/tls.crt", certificate.File, "/etc/exporter/tls/tls.key", certificate.KeyFile, "$2y$10$...", string(hash),
		"/etc/prometheus/codearts-ca.crt", certificate.File, "/etc/prometheus/codearts-password", testkit.File(t, "password", "open\n"),
	)
	webConfig := ours.Replace(testkit.Example(t, page, "## The exporter's half"))
	path := testkit.File(t, "web.yml", webConfig)
	exporter := startServer(t, binary, "--demo", "--web.config.file="+path)
	addition := strings.ReplaceAll(ours.Replace(testkit.Example(t, page, "## With a plain Prometheus")), "\n", "\n    ")
	server := startShipped(t, "prometheus.yml", usualTarget, exporter.address, "static_configs:", addition+"static_configs:")
	server.await("sum(up)", 1)

	withoutUsers, _, _ := strings.Cut(webConfig, "basic_auth_users")
	testkit.Write(t, path, withoutUsers)
	for user, want := range map[string]int{"": http.StatusUnauthorized, "prometheus:open@": http.StatusOK} {
		status, _ := fetch(t.Context(), clientTrusting(certificate), "https://"+user+exporter.address+"/metrics")
		testkit.Equal(t, "status for "+user, status, want)
	}
	eventually(t, "the log names the restart", func() bool { return strings.Contains(exporter.output.String(), "restart the exporter") })
}

func TestABadEditOfTheWebConfigLogsNoSecret(t *testing.T) {
	t.Parallel()
	certificate := testkit.NewCertificate(t, "localhost")
	key := testkit.Read(t, certificate.KeyFile)
	withKeyFile := func(value string) string {
		return fmt.Sprintf("tls_server_config: {cert_file: %q, key_file: %q}", certificate.File, value)
	}
	client := clientTrusting(certificate)
	for scheme, edit := range map[string]struct{ before, after, secret, wantInLog string }{
		"http":  {"", "basic_auth_users: {prometheus: *hunter2}", "hunter2", "needs quotes"},
		"https": {withKeyFile(certificate.KeyFile), withKeyFile(key), "PRIVATE KEY", "key_file takes a path"},
	} {
		config := testkit.File(t, "web.yml", edit.before)
		exporter := startServer(t, binary, "--demo", "--web.config.file="+config)
		testkit.Write(t, config, edit.after)
		fetch(t.Context(), client, scheme+"://"+exporter.address+"/metrics")
		eventually(t, "the log has the cause", func() bool { return strings.Contains(exporter.output.String(), edit.wantInLog) })
		testkit.Lacks(t, exporter.output.String(), edit.secret)
	}
}

func TestTheBinaryKnowsItsVersionInAnyFolder(t *testing.T) {
	t.Parallel()
	command := exec.CommandContext(t.Context(), binary, "--version")
	command.Dir = t.TempDir()
	output, err := command.Output()
	testkit.Must(t, err)
	testkit.Contains(t, string(output), "codearts_repo_exporter, version ")
	testkit.Lacks(t, string(output), "version  ")
}

func TestTheVersionIsShownThoughAFileOfArgumentsIsMissing(t *testing.T) {
	t.Parallel()
	output, err := exec.CommandContext(t.Context(), binary, "--version", "@absent").Output()
	testkit.Must(t, err)
	testkit.Contains(t, string(output), "codearts_repo_exporter, version ")
}

func TestSIGHUPReloadsTheConfig(t *testing.T) {
	t.Parallel()
	projects := simulator.NewProjects(2)
	config := testkit.File(t, "config.yml", "projects: ["+projects[0].ID+"]")
	exporter := startExporter(t, simulator.New(projects...), "--config.file="+config, "--config.reload-interval=0")
	testkit.Write(t, config, "projects: ["+projects[1].ID+"]")
	testkit.Must(t, exporter.Process.Signal(syscall.SIGHUP))
	eventually(t, "the config is reloaded", func() bool { return strings.Contains(exporter.output.String(), "Reloaded") })
	_, page := exporter.get(t.Context(), "/metrics")
	testkit.Contains(t, page, projects[1].ID)
	testkit.Lacks(t, page, projects[0].ID)
}

func TestTheServerOutlivesTheReaderOfItsLog(t *testing.T) {
	t.Parallel()
	exporter := &process{Cmd: exec.CommandContext(t.Context(), binary, "--demo", "--log.level=debug", "--web.listen-address=127.0.0.1:0")}
	logs, err := exporter.StderrPipe()
	testkit.Must(t, err)
	testkit.Must(t, exporter.Start())
	for lines := bufio.NewScanner(logs); exporter.address == "" && lines.Scan(); {
		if match := listening.FindStringSubmatch(lines.Text()); match != nil {
			exporter.address = match[1]
		}
	}
	testkit.Must(t, logs.Close())
	status, _ := exporter.get(t.Context(), "/metrics") // At this level, each of its requests is logged.
	testkit.Equal(t, "status", status, http.StatusOK)
	testkit.Must(t, exporter.Process.Signal(syscall.SIGTERM))
	testkit.Must(t, exporter.Wait())
}

func TestAWaitingExporterListensOnlyOnceItHasItsCertificate(t *testing.T) {
	t.Parallel()
	certificate := testkit.NewCertificate(t, "localhost")
	config := testkit.File(t, "web.yml", fmt.Sprintf("tls_server_config: {cert_file: late.crt, key_file: %q}", certificate.KeyFile))
	exporter := startProcess(t, binary, "--demo", "--start.retry-interval=1h", "--web.config.file="+config, "--web.listen-address=127.0.0.1:0")
	eventually(t, "it waits", func() bool { return strings.Contains(exporter.output.String(), "will try again") })
	testkit.Lacks(t, exporter.output.String(), "Listening")

	testkit.Must(t, os.Rename(certificate.File, filepath.Join(filepath.Dir(config), "late.crt")))
	testkit.Must(t, exporter.Process.Signal(syscall.SIGHUP))
	exporter.awaitListening(t)
	client := clientTrusting(certificate)
	status, _ := fetch(t.Context(), client, "https://"+exporter.address+"/metrics")
	testkit.Equal(t, "status", status, http.StatusOK)
}

func TestSIGTERMEndsAWaitWith0(t *testing.T) {
	t.Parallel()
	exporter := startProcess(t, binary, "--demo", "--start.retry-interval=1h", "--config.file=absent.yml", "--web.listen-address=127.0.0.1:0")
	eventually(t, "it waits", func() bool { return strings.Contains(exporter.output.String(), "will try again") })
	testkit.Must(t, exporter.Process.Signal(syscall.SIGTERM))
	testkit.Must(t, exporter.Wait())
}
