package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/statetimeline"
	"github.com/grafana/grafana-foundation-sdk/go/table"
)

const chosen = `{project_id="$project"}`

var (
	chosenUp       = perProject("project_up" + chosen)
	chosenSync     = orUnknown(perProject("member_sync_enabled"+chosen), chosen)
	chosenAllRoles = orUnknown(perProject("member_sync_all_roles_enabled"+chosen), chosen)
)

func project() *board {
	reason := currentError(chosen) + " or on (project_id) " + labelled("0 * "+chosenUp, "reason", "none")
	return newBoard(projectUID, "CodeArts Repo / Project", "One project's switches and roles, now and over time.",
		tile("Status", "Whether at least one exporter read the project in full.", chosenUp).Mappings(readStates).Span(5),
		bareTile("Current error", "Why the project cannot be read. The exporter's log has the request id and the fix.").
			WithTarget(query("A", reason).LegendFormat("{{reason}}").Instant()).
			TextMode(common.BigValueTextModeName).Thresholds(colours("text", from(1, unreadable.colour))).Span(5),
		tile("Sync", "The main switch. With it off, no role is synced.", chosenSync).Mappings(switchStates).Span(5),
		tile("All roles", "The all-roles switch, which overrides the ticks.", chosenAllRoles).Mappings(allRolesStates).Span(5),
		tile("Last read", "When the project was last read in full.", "1000 * "+perProject("project_last_success_timestamp_seconds"+chosen)).
			Unit("dateTimeFromNow").NoValue("not yet"),
		grid("Policy", "Each thing that the project's policy checks. It is empty with no policy, and while the project cannot be read.",
			checkColumns("max without (project_id) ("+perCheck(chosen)+")")...).Height(7).SortBy(sortedBy("Result", true)),
		rolesTable(),
		timeline(),
	).WithVariable(dashboard.NewQueryVariableBuilder("project").Label("Project").Datasource(datasource).
		Query(dashboard.StringOrMap{String: new("query_result(" + names + ")")}).
		Regex(`/project_id="(?<value>[0-9a-f]+)",\s*project_name="(?<text>.*)"/`).
		Refresh(dashboard.VariableRefreshOnTimeRangeChanged).Sort(dashboard.VariableSortAlphabeticalCaseInsensitiveAsc))
}

func rolesTable() *table.PanelBuilder {
	byRole := func(metric string) string {
		return "max by (role_id) (codearts_repo_" + metric + chosen + ")"
	}
	info := "topk by (role_id) (1, max by (role_id, role_name, role_chinese_name, role_type) (codearts_repo_member_role_info" + chosen + "))"
	orNotReported := " or -2 * " + byRole("member_role_info")
	return grid("Roles", "Synced is the effective state: main switch AND (all roles OR tick OR built-in Project manager). "+
		"The table is empty while the project cannot be read.",
		column{title: "Role", label: "role_name"},
		column{title: "Chinese name", label: "role_chinese_name"},
		column{title: "Tick", query: byRole("member_role_sync_enabled") + orNotReported, states: switchStates},
		column{title: "Synced", query: info + " * on (role_id) group_left () (" + byRole("member_role_sync_effective") + orNotReported + ")", states: switchStates},
		column{title: "Changed", query: "1000 * " + byRole("member_role_updated_timestamp_seconds"), unit: "dateTimeFromNow"},
		column{title: "Type", label: "role_type", states: states(
			state{"template-customized-inst", "built-in", "text"},
			state{"project-customized", "custom", "text"}, state{"template-project-customized", "custom", "text"})},
		column{title: "Role ID", label: "role_id"},
	).Height(13).SortBy(sortedBy("Synced", true))
}

func timeline() *statetimeline.PanelBuilder {
	const effective = "codearts_repo_member_role_sync_effective" + chosen
	roles := "max by (role_name) (" + effective + ") or (0 * max by (role_name) (last_over_time(" + effective + "[$__range])) - 1" +
		" and on () (" + chosenUp + " == 0))"
	// A project can have hundreds of roles, so those that were off throughout are left out.
	everSynced := "max by (role_name) (max_over_time(" + effective + "[$__range] @ end())) == 1"
	return statetimeline.NewPanelBuilder().Title("History").
		Description("The switches, and each role that was synced at some time in the range. A gap means that no exporter was scraped.").
		Span(24).Height(12).Unit("none").Mappings(switchStates).
		ColorScheme(dashboard.NewFieldColorBuilder().Mode(dashboard.FieldColorModeIdFixed).FixedColor("text")).
		ShowValue(common.VisibilityModeAlways).MergeValues(true).FillOpacity(70).RowHeight(0.85).
		Legend(common.NewVizLegendOptionsBuilder().ShowLegend(true).DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)).
		Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeSingle).Sort(common.SortOrderNone)).
		WithTarget(query("A", chosenSync).LegendFormat("(main switch)").Range()).
		WithTarget(query("B", chosenAllRoles).LegendFormat("(all-roles switch)").Range()).
		WithTarget(query("C", "("+roles+") and on (role_name) ("+everSynced+")").LegendFormat("{{role_name}}").Range())
}
