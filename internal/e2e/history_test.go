//go:build e2e

package e2e

import (
	"cmp"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// This file makes up the past of a Prometheus, for states that would take too long to reach with running exporters.

// finalMinute ends each history, which has a scrape in every minute from 0 on.
const finalMinute = 30

var historyStart = time.Date(2026, time.March, 2, 10, 0, 0, 0, time.UTC)

func minute(n int) time.Time { return historyStart.Add(time.Duration(n) * time.Minute) }

// history is a list of samples in OpenMetrics.
type history struct{ strings.Builder }

// scrapes is those of one target, from one minute to another.
type scrapes struct {
	*history
	target   string
	from, to int
}

func (h *history) of(job, instance string, from, to int) scrapes {
	return scrapes{h, fmt.Sprintf("job=%q,instance=%q", job, instance), from, to}
}

// exporter answers in these minutes.
func (h *history) exporter(instance string, from, to int) scrapes {
	return h.of("codearts_repo", instance, from, to).up(1).with("exporter_build_info", "", 1).with("exporter_config_warnings", `kind="unknown_role"`, 0)
}

func (h *history) down(instance string, from int) {
	h.of("codearts_repo", instance, from, finalMinute).up(0)
}

func (s scrapes) add(name, labels string, value func(at time.Time) int64) scrapes {
	for n := s.from; n <= s.to; n++ {
		fmt.Fprintf(s.history, "%s{%s} %d %d\n", name, strings.Trim(s.target+","+labels, ","), value(minute(n)), minute(n).Unix())
	}
	return s
}

func (s scrapes) up(value int64) scrapes {
	return s.add("up", "", func(time.Time) int64 { return value })
}

func (s scrapes) with(family, labels string, value int64) scrapes {
	return s.add("codearts_repo_"+family, labels, func(time.Time) int64 { return value })
}

func idOf(project string) string { return fmt.Sprintf("project_id=%q", simulator.ID(project)) }

func roleOf(project, name string) string {
	return fmt.Sprintf("%s,role_id=%q,role_name=%q", idOf(project), simulator.ID(name), name)
}

// project adds one that syncs its viewers if it is in violation. A name like web/shop also gives it a team.
func (s scrapes) project(name, status string) scrapes {
	team := ""
	if before, after, hasTeam := strings.Cut(name, "/"); hasTeam {
		team, name = fmt.Sprintf(",team=%q", before), after
	}
	id := idOf(name)
	// Users may have labels of these names too.
	s.with("project_info", fmt.Sprintf(`%s,project_name=%q,policy="mine",status="mine"%s`, id, name, team), 1)
	policy := "default"
	if status == "no_policy" {
		policy = ""
	}
	s.with("project_status", fmt.Sprintf("%s,policy=%q,status=%q", id, policy, status), 1)
	if status == "unreadable" {
		return s.with("project_up", id, 0).with("project_error", id+`,reason="timeout"`, 1)
	}
	s.with("project_up", id, 1).with("member_sync_enabled", id, 1).with("member_sync_all_roles_enabled", id, 0)
	s.add("codearts_repo_project_last_success_timestamp_seconds", id, func(at time.Time) int64 { return at.Unix() + 1 })
	var synced int64
	if status == "violation" {
		synced = 1
	}
	if status != "no_policy" {
		s.with("policy_violation", roleOf(name, "Viewer")+`,setting="role",expected="off"`, synced)
	}
	return s.role(name, "Viewer", synced)
}

func (s scrapes) role(project, name string, synced int64) scrapes {
	labels := roleOf(project, name)
	return s.with("member_role_sync_enabled", labels, synced).with("member_role_sync_effective", labels, synced)
}

// open serves the history, and returns both dashboards at its end. The second shows the named project.
func (h *history) open(t *testing.T, project string) (overview, detail grafana) {
	t.Helper()
	// A series' samples must be in order, and every time has as many digits.
	lines := slices.Collect(strings.Lines(h.String()))
	slices.SortStableFunc(lines, func(a, b string) int {
		return cmp.Compare(a[strings.LastIndex(a, " "):], b[strings.LastIndex(b, " "):])
	})
	samples, folder := testkit.File(t, "samples.txt", strings.Join(lines, "")+"# EOF\n"), t.TempDir()
	if output, err := exec.CommandContext(t.Context(), "promtool", "tsdb", "create-blocks-from", "openmetrics", samples, folder).CombinedOutput(); err != nil {
		t.Fatalf("promtool: %v\n%s", err, output)
	}
	// Made-up samples have no staleness markers, so a short lookback ends each series instead.
	server := startServer(t, "prometheus", "--config.file="+testkit.File(t, "prometheus.yml", "{}"), "--storage.tsdb.path="+folder, "--query.lookback-delta=30s")
	overview = grafana{prometheus: connect(t, server.address), end: minute(finalMinute), span: time.Hour, step: time.Minute}
	detail = overview
	overview.board, detail.board, detail.project = loadDashboard(t, "overview.json"), loadDashboard(t, "project.json"), simulator.ID(project)
	return overview, detail
}
