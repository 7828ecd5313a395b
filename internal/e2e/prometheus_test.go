//go:build e2e

package e2e

import (
	"net/http"
	"testing"
	"time"

	"github.com/prometheus/client_golang/api"
	promapi "github.com/prometheus/client_golang/api/prometheus/v1"
	"github.com/prometheus/common/model"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

type prometheus struct {
	promapi.API
	t *testing.T
}

func startPrometheus(t *testing.T, config string, args ...string) prometheus {
	t.Helper()
	server := startServer(t, "prometheus", append(args, "--config.file="+testkit.File(t, "prometheus.yml", config), "--storage.tsdb.path="+t.TempDir())...)
	return connect(t, server.address)
}

// connect waits until the server at address is ready.
func connect(t *testing.T, address string) prometheus {
	t.Helper()
	eventually(t, address+" is ready", func() bool {
		status, _ := fetch(t.Context(), http.DefaultClient, "http://"+address+"/-/ready")
		return status == http.StatusOK
	})
	client, err := api.NewClient(api.Config{Address: "http://" + address})
	testkit.Must(t, err)
	return prometheus{promapi.NewAPI(client), t}
}

func (p prometheus) query(expression string) model.Vector {
	p.t.Helper()
	value, _, _, err := p.Query(p.t.Context(), expression, time.Time{})
	vector, isVector := value.(model.Vector)
	if err != nil || !isVector {
		p.t.Fatalf("%s: got %v, %v", expression, value, err)
	}
	return vector
}

// await waits until expression is one sample with this value.
func (p prometheus) await(expression string, value int) {
	p.t.Helper()
	eventually(p.t, expression+" is "+model.SampleValue(value).String(), func() bool {
		result := p.query(expression)
		return len(result) == 1 && result[0].Value == model.SampleValue(value)
	})
}

func TestPrometheusSeesAFlippedSwitch(t *testing.T) {
	t.Parallel()
	project := simulator.NewProject("payments")
	cloud := simulator.New(project)
	exporter := startExporter(t, cloud, "--codearts.project="+project.ID)
	server := startPrometheus(t, `
scrape_configs:
  - job_name: codearts_repo
    scrape_interval: 2s
    static_configs: [{targets: ['`+exporter.address+`']}]
`)
	viewer := `codearts_repo_member_role_sync_effective{role_name="Viewer",project_id="` + project.ID + `"}`
	server.await(viewer, 0)
	cloud.Put(project.WithTick("Viewer", true))
	server.await(viewer, 1)

	cloud.SetFaults(simulator.Always(simulator.Error(http.StatusForbidden, "CH.004403")))
	server.await(`codearts_repo_project_error{reason="forbidden"} and on () absent(codearts_repo_member_sync_enabled)`, 1)
	server.await("up", 1)
}
