package main

import (
	"fmt"
	"slices"

	"github.com/grafana/grafana-foundation-sdk/go/bargauge"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/table"
)

func overview() *board {
	up, sync := perProject("project_up"), perProject("member_sync_enabled")
	latency := func(quantile string) string {
		return "histogram_quantile(" + quantile + ", sum by (le) (rate(codearts_repo_api_request_duration_seconds_bucket[$__rate_interval])))"
	}
	return newBoard(overviewUID, "CodeArts Repo / Overview", "Which project members are copied into repositories, across all projects.",
		tile("In violation", "Projects with a setting that differs from their policy.", "sum("+perProject("policy_violation")+")").
			NoValue("not checked").Thresholds(colours("text", from(1, "red"))).Span(3),
		tile("Projects read", "Projects that at least one exporter read in full.", "sum("+up+")").Span(3),
		tile("Could not be read", "Projects that no exporter could read. Their settings are unknown, and are in no other count.",
			"sum(1 - "+up+")").Thresholds(colours("text", from(1, unreadable.colour))),
		tile("Sync on", "Projects whose main switch is on.", "sum("+sync+")").Span(3),
		tile("All roles on", "Projects whose all-roles switch is on. With the main switch, it syncs every member.",
			"sum("+perProject("member_sync_all_roles_enabled")+" or 0 * "+sync+")").Thresholds(colours("text", from(1, "orange"))).Span(3),
		tile("Discovery", "Whether every exporter's latest listing of projects was complete. If not, new projects go unwatched.",
			"min(codearts_repo_discovery_up)").NoValue("not in use").Mappings(states(state{"1", "✓ complete", "green"}, state{"0", "✕ failing", "red"})),
		tile("Credential expires in", "The soonest expiry among the exporters. It is known for a password login and for pod identity, which renew themselves.",
			"min(codearts_repo_auth_expiry_timestamp_seconds) - time()").
			Unit("s").NoValue("not known").Thresholds(colours("red", from(900, "text"))),
		violationsTable(),
		projectsTable(),
		rolesChart(),
		changesTable(),
		graph("API errors by reason", "Failed requests of all exporters, retried ones included.", "reqps",
			line{"{{reason}}", "sum by (reason) (rate(codearts_repo_api_errors_total[$__rate_interval])) > 0 or on () " +
				labelled("sum(rate(codearts_repo_api_errors_total[$__rate_interval]))", "reason", "none")}),
		graph("API requests", "Requests that all exporters send together, which is what the API's limit sees.", "reqps",
			line{"{{operation}}", "sum by (operation) (rate(codearts_repo_api_requests_total[$__rate_interval]))"}),
		graph("API latency", "Time from sending a request to having read its reply.", "s",
			line{"median", latency("0.5")}, line{"99th percentile", latency("0.99")}),
	)
}

func violationsTable() *table.PanelBuilder {
	return grid("Policy violations", "Each setting that differs from its project's policy. Projects that could not be read are not judged.",
		slices.Concat([]column{projectColumn}, checkColumns(named(perCheck("")+" == 1")), []column{idColumn})...,
	).Height(7).SortBy(sortedBy("Project", false))
}

func projectsTable() *table.PanelBuilder {
	status := "0 * (" + currentError("") + ") or on (project_id) " + perProject("project_up")
	return grid("Projects", "One row for each project. Click a name for its roles and history.",
		projectColumn,
		column{title: "Status", query: named(status), states: readStates},
		column{title: "Reason", label: "reason"},
		column{title: "Sync", query: orUnknown(perProject("member_sync_enabled"), ""), states: switchStates},
		column{title: "All roles", query: orUnknown(perProject("member_sync_all_roles_enabled"), ""), states: allRolesStates},
		column{title: "Roles synced", query: orUnknown("sum by (project_id) ("+perRole("member_role_sync_effective")+")", ""), states: countStates},
		idColumn,
	).Height(12).SortBy(sortedBy("Status", false))
}

func rolesChart() *bargauge.PanelBuilder {
	counts := "sum by (role_name) (max by (project_id, role_name) (codearts_repo_member_role_sync_effective))"
	return bargauge.NewPanelBuilder().Title("Projects that sync each role").
		Description("By effective state, for the 25 most synced roles. Names are as the API gives them, in English or Chinese.").
		Span(10).Height(12).Unit("none").Min(0).Thresholds(colours("blue")).ReduceOptions(lastValue()).
		Orientation(common.VizOrientationHorizontal).DisplayMode(common.BarGaugeDisplayModeBasic).
		WithTarget(query("A", "sort_desc(topk(25, "+counts+" > 0))").LegendFormat("{{role_name}}").Instant())
}

func changesTable() *table.PanelBuilder {
	// count_values turns the current state into a label, which leaves the value free for the time.
	withState := func(when, state, key string) string {
		return fmt.Sprintf(`%s * on (%s) group_left (state) count_values by (%[2]s) ("state", max by (%[2]s) (codearts_repo_%s))`, when, key, state)
	}
	flip := func(metric, title string) string {
		before := "last_over_time(" + perProject(metric) + "[1h:5m] offset 5m)"
		when := "max_over_time(timestamp(" + perProject(metric) + " != " + before + ")[$__range:5m])"
		return labelled(withState(when, metric, "project_id"), "role_name", title)
	}
	roles := withState(perRole("member_role_updated_timestamp_seconds"), "member_role_sync_enabled", "project_id, role_id, role_name")
	all := roles + " or " + flip("member_sync_enabled", "(main switch)") + " or " + flip("member_sync_all_roles_enabled", "(all-roles switch)")
	return grid("Changed lately", "The 20 latest changes. A role's time is the API's own. A switch has none, so its flips are found in the time range, to 5 minutes.",
		column{title: "When", query: named("1000 * topk(20, max by (project_id, role_name, state) (" + all + "))"), unit: "dateTimeFromNow"},
		projectColumn,
		column{title: "Role or switch", label: "role_name"},
		column{title: "Now", label: "state", states: switchStates},
		idColumn,
	).Span(14).Height(12).SortBy(sortedBy("When", true))
}
