//go:build e2e

package e2e

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

var binary string

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "e2e")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	binary = filepath.Join(folder, "codearts_repo_exporter")
	if output, err := exec.CommandContext(context.Background(), "go", "build", "-o", binary, "../..").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("building the exporter: %v\n%s", err, output))
	}
	testkit.Isolate()
	m.Run()
}

// process is a running server.
type process struct {
	*exec.Cmd
	address string
	output  testkit.Buffer
}

// Both the exporter and Prometheus log this through the exporter toolkit. Prometheus 3 adds a component.
var listening = regexp.MustCompile(`msg="Listening on" (?:component=\w+ )?address=(127\.0\.0\.1:\d+)`)

// startServer runs program on a free loopback port until the test ends. A missing program fails the test.
func startServer(t *testing.T, program string, args ...string) *process {
	t.Helper()
	p := startProcess(t, program, append(args, "--web.listen-address=127.0.0.1:0")...)
	p.awaitListening(t)
	return p
}

func (p *process) awaitListening(t *testing.T) {
	t.Helper()
	eventually(t, p.Path+" listens", func() bool { return listening.MatchString(p.output.String()) })
	p.address = listening.FindStringSubmatch(p.output.String())[1]
}

func startProcess(t *testing.T, program string, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), program, args...)}
	p.Stdout, p.Stderr = &p.output, &p.output
	p.Cancel = func() error { return p.Process.Signal(syscall.SIGTERM) }
	p.WaitDelay = 10 * time.Second
	testkit.Must(t, p.Start())
	t.Cleanup(func() {
		_ = p.Wait()
		if t.Failed() {
			t.Logf("%s said:\n%s", program, p.output.String())
		}
	})
	return p
}

// startExporter runs the exporter against api, with signed requests.
func startExporter(t *testing.T, api *simulator.Server, args ...string) *process {
	t.Helper()
	endpoint, stop, err := api.Listen(t.Context())
	testkit.Must(t, err)
	t.Cleanup(stop)
	keys := testkit.File(t, "credentials.csv", "User Name,Access Key Id,Secret Access Key\nexporter,"+simulator.AccessKey+","+simulator.SecretKey)
	return startServer(t, binary, append(args, "--codearts.endpoint="+endpoint, "--codearts.projects-endpoint="+endpoint, "--auth.credentials-file="+keys)...)
}

// eventually polls another process, which no fake clock can reach.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	ticks, limit := time.NewTicker(100*time.Millisecond), time.After(90*time.Second)
	defer ticks.Stop()
	for !holds() {
		select {
		case <-ticks.C:
		case <-limit:
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// fetch returns status 0 and the error's text if there is no answer.
func fetch(ctx context.Context, client *http.Client, url string) (status int, body string) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return 0, err.Error()
	}
	response, err := client.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		return 0, err.Error()
	}
	return response.StatusCode, string(content)
}

func (p *process) get(ctx context.Context, path string) (status int, body string) {
	return fetch(ctx, http.DefaultClient, "http://"+p.address+path)
}
