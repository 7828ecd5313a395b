package collector

import (
	"slices"

	"github.com/prometheus/client_golang/prometheus"
)

const prefix = "codearts_repo_"

// metric declares one family. docs/metrics.md is generated from these.
type metric struct {
	name, kind, help string
	labels           []string
	desc             *prometheus.Desc
}

var (
	byProject = []string{"project_id"}
	byRole    = []string{"project_id", "role_id", "role_name"}
)

// table lists every family in the order of its declaration.
var table []metric

var (
	syncEnabled = declare("member_sync_enabled", "gauge", byProject,
		"Whether the main switch, which copies project members into all repositories, is on.")
	allRolesEnabled = declare("member_sync_all_roles_enabled", "gauge", byProject,
		"Whether the all-roles switch is on. Absent where the API leaves it out.")
	roleEnabled = declare("member_role_sync_enabled", "gauge", byRole,
		"Whether the role's own box is ticked.")
	roleEffective = declare("member_role_sync_effective", "gauge", byRole,
		"Whether the role is synced: main switch AND (all roles OR own tick OR built-in Project manager).")
	roleUpdated = declare("member_role_updated_timestamp_seconds", "gauge", byRole,
		"When the role's setting was last changed, in Unix time.")
	roleInfo = declare("member_role_info", "gauge", slices.Concat(byRole, []string{"role_type", "role_chinese_name"}),
		"The role's type and Chinese name. Always 1.")
	settingChanged = declare("member_setting_changed_timestamp_seconds", "gauge", []string{"project_id", "setting", "role_id", "role_name"},
		"When the exporter last saw a switch or a tick change, in Unix time. Only for those that it has seen change since it started.")

	projectStatus = declare("project_status", "gauge", []string{"project_id", "policy", "status"},
		"The project's verdict, as check and the status page give it. One series for each project, always 1.")
	policyViolation = declare("policy_violation", "gauge", []string{"project_id", "setting", "role_id", "role_name", "expected"},
		"Whether a setting differs from what the project's policy expects, with no exception that holds. There is a series for each thing checked.")
	exceptionExpiry = declare("policy_exception_expiry_timestamp_seconds", "gauge", []string{"project_id", "setting", "role_name"},
		"When an exception ends, in Unix time. Absent once it has.")

	projectInfo = declare("project_info", "gauge", []string{"project_id", "project_name"},
		"The project's name, or its id where none is known, and its labels from the config file. Always 1.")
	projectLost = declare("project_lost_timestamp_seconds", "gauge", []string{"project_id", "project_name"},
		"When a discovered project left the list with no change to the config, in Unix time. It has the labels of project_info, and stays for a day or until the project returns.")
	projectUp = declare("project_up", "gauge", byProject,
		"Whether every page of the project's settings was read.")
	projectError = declare("project_error", "gauge", []string{"project_id", "reason"},
		"Why the project could not be read. Always 1, and absent while the project is up.")
	projectAPIErrors = declare("project_api_errors", "gauge", byProject,
		"Failed API requests in the project's latest read, retried ones included.")
	projectLastSuccess = declare("project_last_success_timestamp_seconds", "gauge", byProject,
		"When the project was last read in full, in Unix time. Absent before the first success.")

	apiRequests = declare("api_requests_total", "counter", []string{"operation"},
		"API requests sent, retries included.")
	apiErrors = declare("api_errors_total", "counter", []string{"operation", "reason"},
		"API requests that failed, retried ones included.")
	apiDuration = declare("api_request_duration_seconds", "histogram", []string{"operation"},
		"Time from sending an API request to having read its reply.")
	authExpiry = declare("auth_expiry_timestamp_seconds", "gauge", nil,
		"When the credential in use expires, in Unix time. Absent where that is not known.")
	authRefused = declare("auth_refused", "gauge", nil,
		"Whether Huawei Cloud refuses the credential or its login. A refusal by single projects does not count.")
	discoveryUp = declare("discovery_up", "gauge", nil,
		"Whether the latest listing of projects was complete. Absent while discovery is off.")
	discoveryProjects = declare("discovery_projects", "gauge", nil,
		"Projects that listings have found and the filters select. Absent until one has reached its end.")
	configReloaded = declare("exporter_config_last_reload_successful", "gauge", nil,
		"Whether the config file was valid when it was last read. If not, the last valid one is in use.")
	configWarnings = declare("exporter_config_warnings", "gauge", []string{"kind"},
		"Warnings about a config that is valid, but probably not what was meant.")
)

func declare(name, kind string, labels []string, help string) metric {
	declared := metric{name: prefix + name, kind: kind, help: help, labels: labels, desc: prometheus.NewDesc(prefix+name, help, labels, nil)}
	table = append(table, declared)
	return declared
}
