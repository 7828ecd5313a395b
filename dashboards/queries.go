package main

import (
	"fmt"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
)

var datasource = common.DataSourceRef{Type: new("prometheus"), Uid: new("${datasource}")}

// Every query first merges the exporter's replicas with max, so that nothing is counted twice.
const names = `topk by (project_id) (1, max by (project_id, project_name) (codearts_repo_project_info))`

func perProject(selector string) string {
	return "max by (project_id) (codearts_repo_" + selector + ")"
}

func perRole(selector string) string {
	return "max by (project_id, role_id, role_name) (codearts_repo_" + selector + ")"
}

func perCheck(filter string) string {
	return "max by (project_id, setting, role_name, expected) (codearts_repo_policy_violation" + filter + ")"
}

func named(expression string) string {
	return "(" + expression + ") * on (project_id) group_left (project_name) " + names
}

func labelled(expression, label, value string) string {
	return fmt.Sprintf(`label_replace(%s, %q, %q, "", "")`, expression, label, value)
}

// orUnknown fills a gap with -1 where the project could not be read, and -2 where the API left the value out.
func orUnknown(expression, filter string) string {
	return expression + " or (-1 - " + perProject("project_up"+filter) + ")"
}

// currentError is one series with the reason for each project that no replica can read.
func currentError(filter string) string {
	return "topk by (project_id) (1, max by (project_id, reason) (codearts_repo_project_error" + filter + "))" +
		" and on (project_id) (" + perProject("project_up"+filter) + " == 0)"
}

func query(refID, expression string) *prometheus.DataqueryBuilder {
	return prometheus.NewDataqueryBuilder().RefId(refID).Expr(expression).Datasource(datasource)
}

// refID names a panel's queries A, B, C and so on.
func refID(position int) string {
	return "ABCDEFGH"[position : position+1]
}
