package collector

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	dto "github.com/prometheus/client_model/go"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/survey"
)

// sink turns values into series.
type sink struct {
	metrics chan<- prometheus.Metric
	commonLabels
}

func (s sink) project(result survey.Result) {
	project := labelSet{label("project_id", result.Project.ID)}
	s.boolean(projectInfo, true, s.infoLabels(result.Project))
	s.boolean(projectStatus, true, project.with(s.label("policy", result.Project.PolicyName()), s.label("status", string(result.Status))))
	s.boolean(projectUp, result.Err == nil, project)
	s.gauge(projectAPIErrors, float64(result.FailedRequests), project)
	s.timestamp(projectLastSuccess, result.LastSuccess, project)
	for _, change := range result.Changes {
		labels := project.with(s.label("setting", change.Setting), label("role_id", change.RoleID), s.label("role_name", change.RoleName))
		s.timestamp(settingChanged, change.At, labels)
	}
	for _, expiry := range result.Expiries {
		s.timestamp(exceptionExpiry, expiry.End, project.with(s.label("setting", expiry.Setting), s.label("role_name", expiry.RoleName)))
	}
	if result.Err != nil {
		s.boolean(projectError, true, project.with(s.label("reason", string(result.Err.Reason))))
		return
	}
	s.setting(syncEnabled, result.Settings.Sync, project)
	s.setting(allRolesEnabled, result.Settings.AllRoles, project)
	for _, role := range result.Settings.Roles {
		labels := project.with(label("role_id", role.ID), s.label("role_name", role.Name))
		s.setting(roleEnabled, role.Tick, labels)
		s.setting(roleEffective, result.Settings.Effective(role), labels)
		s.timestamp(roleUpdated, role.Updated, labels)
		s.boolean(roleInfo, true, labels.with(s.label("role_type", role.Type), s.label("role_chinese_name", role.ChineseName)))
	}
	for _, f := range result.Findings {
		if f.Actual != client.Unknown {
			labels := project.with(
				s.label("setting", f.Setting),
				label("role_id", f.RoleID),
				s.label("role_name", f.RoleName),
				s.label("expected", policy.Word(f.Expected)),
			)
			s.boolean(policyViolation, f.Violated(), labels)
		}
	}
}

func (s sink) infoLabels(project config.Project) labelSet {
	info := labelSet{label("project_id", project.ID), label("project_name", project.DisplayName())}
	for name, value := range project.Labels {
		info = info.with(s.label(name, value))
	}
	return info
}

func (s sink) gauge(family metric, value float64, labels labelSet) {
	s.metrics <- &sample{desc: family.desc, labels: labels, gauge: &dto.Gauge{Value: &value}}
}

var booleans = map[bool]*dto.Gauge{false: {Value: new(0.0)}, true: {Value: new(1.0)}}

func (s sink) boolean(family metric, value bool, labels labelSet) {
	s.metrics <- &sample{desc: family.desc, labels: labels, gauge: booleans[value]}
}

// setting sends nothing for a switch that is unknown, so that it never reads as off.
func (s sink) setting(family metric, state client.Switch, labels labelSet) {
	if state != client.Unknown {
		s.boolean(family, state == client.On, labels)
	}
}

func (s sink) timestamp(family metric, at time.Time, labels labelSet) {
	if !at.IsZero() {
		s.gauge(family, float64(at.UnixMilli())/1000, labels)
	}
}
