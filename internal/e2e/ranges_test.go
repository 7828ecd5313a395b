//go:build e2e

package e2e

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/common/model"

	"codearts_repo_exporter/internal/testkit"
)

// inVictoriaMetrics serves the history from there.
func (h *history) inVictoriaMetrics(t *testing.T) prometheus {
	t.Helper()
	address := startStorage(t, "-retentionPeriod=100y", "-search.disableCache")
	server := connect(t, address)
	inMilliseconds := strings.ReplaceAll(h.String(), "\n", "000\n")
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, "http://"+address+"/api/v1/import/prometheus", strings.NewReader(inMilliseconds))
	testkit.Must(t, err)
	response, err := http.DefaultClient.Do(request)
	testkit.Must(t, err)
	testkit.Must(t, response.Body.Close())
	eventually(t, "the history can be queried", func() bool {
		fetch(t.Context(), http.DefaultClient, "http://"+address+"/internal/force_flush")
		value, _, _, err := server.Query(t.Context(), `sum(count_over_time({job!=""}[1h]))`, minute(finalMinute))
		samples, _ := value.(model.Vector)
		return err == nil && len(samples) == 1 && int(samples[0].Value) == strings.Count(h.String(), "\n")
	})
	return server
}

func TestEveryQueryRunsOverThirtyDaysOnBothEngines(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, finalMinute).project("shop", "violation").
		with("member_setting_changed_timestamp_seconds", roleOf("shop", "Viewer")+`,setting="role"`, minute(0).Unix())
	overview, detail := h.open(t, "shop")
	for _, engine := range []prometheus{overview.prometheus, h.inVictoriaMetrics(t)} {
		for _, g := range []*grafana{&overview, &detail} {
			g.prometheus = engine
			g.span = 30 * 24 * time.Hour
			g.step = 30 * time.Minute // Grafana's, for a panel of some 1,500 pixels.
			for _, p := range g.board.Panels {
				g.show(p.Title) // It fails the test if a query does.
			}
		}
		overview.want("In violation", "1 in red")
		overview.want("Changed lately", "Mar 2 10:00 | shop | Viewer | ● on | 1")
		detail.wantProjects("shop")
	}
}

func TestAChangeThatTheStepsOfALongRangeMissIsStillCounted(t *testing.T) {
	t.Parallel()
	const changed = "member_setting_changed_timestamp_seconds"
	labels := roleOf("shop", "Viewer") + `,setting="role"`
	var h history
	h.exporter("a", 0, finalMinute).project("shop", "violation")
	h.of("codearts_repo", "a", 0, 24).with(changed, labels, minute(0).AddDate(0, -1, 0).Unix())
	h.of("codearts_repo", "a", 25, finalMinute).with(changed, labels, minute(25).Unix())
	overview, _ := h.open(t, "shop")
	overview.span = 7 * 24 * time.Hour
	overview.step = 20 * time.Minute // The last is in minute 20.
	for _, engine := range []prometheus{overview.prometheus, h.inVictoriaMetrics(t)} {
		overview.prometheus = engine
		overview.want("Changed lately", "Mar 2 10:25 | shop | Viewer | ● on | 1")
	}
}
