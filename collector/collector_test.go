package collector

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/testutil"
	dto "github.com/prometheus/client_model/go"
	"github.com/prometheus/common/expfmt"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/journal"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/reader"
	"codearts_repo_exporter/internal/roster"
	"codearts_repo_exporter/internal/survey"
	"codearts_repo_exporter/internal/testkit"
)

func example() prometheus.Collector {
	const builtIn = "template-customized-inst"
	at := time.UnixMilli(1_767_225_600_500)
	rules := &policy.Policy{Name: "default", Sync: client.On, OtherRoles: client.Off, Roles: []policy.RoleRule{{Key: "Auditor", Expected: client.On}}}
	self := NewSelf(func() State {
		lost := config.Project{ID: strings.Repeat("d", 32), Name: "gone", Labels: map[string]string{"team": "web"}}
		return State{
			AuthExpiry: at.Add(time.Hour), Discovery: roster.Discovery{Enabled: true, HasList: true, Projects: 2},
			Notices: survey.Notices{Warnings: []config.Warning{{Kind: config.UnknownRole}}, Lost: []roster.Lost{{Project: lost, At: at}}},
		}
	})
	return New(func(yield func(survey.Result) bool) {
		self.ObserveRequest(client.OperationMemberSetting, 40*time.Millisecond, "")
		self.ObserveRequest(client.OperationMemberSetting, 300*time.Millisecond, client.ReasonForbidden)
		slices.Values([]survey.Result{
			{
				Project: config.Project{ID: strings.Repeat("a", 32), Name: "payments", Labels: map[string]string{"team": "billing"}, Policy: rules,
					Exceptions: []*policy.Exception{{Setting: policy.SettingRole, Role: "浏览者", End: at.Add(time.Hour)}}},
				Changes: []journal.Change{{Setting: policy.SettingSync, At: at}, {Setting: policy.SettingRole, RoleID: "r2", RoleName: "Viewer", At: at}},
				Reading: reader.Reading{LastSuccess: at, Settings: client.Settings{Sync: client.On, AllRoles: client.Off, Roles: []client.Role{
					{ID: "r1", Name: "项目经理", ChineseName: "项目经理", Type: builtIn, Tick: client.Off, Updated: at},
					{ID: "r2", Name: "Viewer", ChineseName: "浏览者", Type: builtIn, Tick: client.On, Updated: at},
					{ID: "r3", Name: "Project manager", Type: "project-customized", Tick: client.Off},
					{ID: "r4", Name: "no \"tick\"\n\\", Type: "project-customized"},
				}}},
			},
			{
				Project: config.Project{ID: strings.Repeat("b", 32)},
				Reading: reader.Reading{LastSuccess: at, FailedRequests: 1, Settings: client.Settings{
					Sync: client.Off, Roles: []client.Role{{ID: "r1", Name: "Developer", Type: builtIn, Tick: client.On}},
				}},
			},
			{
				Project: config.Project{ID: strings.Repeat("c", 32), Policy: rules},
				Reading: reader.Reading{Err: &client.Error{Reason: client.ReasonForbidden}, FailedRequests: 1},
			},
		})(func(result survey.Result) bool {
			result.Verdict = result.Project.Policy.Judge(result.Settings, result.Project.Exceptions, at)
			return yield(result)
		})
	}, self)
}

func TestGoldenPage(t *testing.T) {
	registry := prometheus.NewPedanticRegistry()
	registry.MustRegister(example())
	families, err := registry.Gather()
	testkit.Must(t, err)
	var page strings.Builder
	for _, family := range families {
		if family.GetName() != buildInfoName { // It names the Go version.
			_, err := expfmt.MetricFamilyToText(&page, family)
			testkit.Must(t, err)
		}
	}
	testkit.Golden(t, "testdata/golden.prom", page.String())
	testkit.Contains(t, page.String(), declaredTypes()...)
	testkit.Equal(t, "families, with the build info", len(families), len(table)+1)
}

func declaredTypes() (lines []string) {
	for _, family := range table {
		lines = append(lines, "# TYPE "+family.name+" "+family.kind+"\n")
	}
	return lines
}

func TestEverySeriesHasItsDeclaredLabels(t *testing.T) {
	registry := prometheus.NewRegistry()
	registry.MustRegister(example())
	families, err := registry.Gather()
	testkit.Must(t, err)
	for _, declared := range table {
		i := slices.IndexFunc(families, func(family *dto.MetricFamily) bool { return family.GetName() == declared.name })
		for _, series := range families[i].GetMetric() {
			var names []string
			for _, pair := range series.GetLabel() {
				if pair.GetName() != "team" { // From the config file.
					names = append(names, pair.GetName())
				}
			}
			testkit.Equal(t, declared.name, strings.Join(names, " "), strings.Join(slices.Sorted(slices.Values(declared.labels)), " "))
		}
	}
}

func TestPagePassesTheLinter(t *testing.T) {
	problems, err := testutil.CollectAndLint(example())
	testkit.Must(t, err)
	for _, problem := range problems {
		t.Errorf("%s: %s", problem.Metric, problem.Text)
	}
}

func TestDiscoveryHasNoSeriesForWhatItDoesNotKnow(t *testing.T) {
	for name, c := range map[string]struct {
		discovery         roster.Discovery
		wantUp, wantCount int
	}{
		"while it is off":      {},
		"before any listing":   {discovery: roster.Discovery{Enabled: true, Err: client.Timeout()}, wantUp: 1},
		"once there is a list": {discovery: roster.Discovery{Enabled: true, HasList: true}, wantUp: 1, wantCount: 1},
	} {
		page := New(slices.Values([]survey.Result{}), NewSelf(func() State { return State{Discovery: c.discovery} }))
		testkit.Equal(t, "series of discovery_up "+name, testutil.CollectAndCount(page, discoveryUp.name), c.wantUp)
		testkit.Equal(t, "series of discovery_projects "+name, testutil.CollectAndCount(page, discoveryProjects.name), c.wantCount)
	}
}
