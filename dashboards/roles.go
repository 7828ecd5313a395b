package main

import (
	"strings"

	"github.com/grafana/grafana-foundation-sdk/go/bargauge"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/table"
)

// spellings has the names of each built-in role, the English one first.
var spellings = [][]string{
	{"Project manager", "项目经理"}, {"Product manager", "产品经理"}, {"Test manager", "测试经理"},
	{"Operation manager", "O&M manager", "运维经理"}, {"System engineer", "系统工程师"}, {"Committer"},
	{"Developer", "开发人员"}, {"Tester", "测试人员"}, {"Participant", "参与者"}, {"Viewer", "浏览者"},
}

func inEnglish(expression string) string {
	for _, names := range spellings {
		expression = relabel(expression, "role_name", names[0], "role_name", "(?i)"+strings.Join(names, "|"))
	}
	return expression
}

func rolesChart() *bargauge.PanelBuilder {
	synced := team.only(merged("project_id, role_name", series("member_role_sync_effective")+" == 1"))
	// The spelling keeps two roles of a project apart while they are renamed: Prometheus refuses duplicates.
	synced = relabel(synced, "spelling", "$1", "role_name", "(.*)")
	counts := "count by (role_name) (" + merged("project_id, role_name", inEnglish(synced)) + ")"
	none := labelled("0 * count("+team.only(series("member_role_sync_effective"))+")", "role_name", "any role")
	return bargauge.NewPanelBuilder().Title("Projects that sync each role").
		Description("By effective state, for the 25 most synced roles of the projects read. A built-in role counts under its English name.").
		DisplayName("${__field.labels.role_name}"). // Without one, Grafana drops the name of a single bar.
		Unit("none").Min(0).NoValue(blank.text).Thresholds(colours(unknownColour, from(0, "blue"))).ReduceOptions(lastValue()).
		Orientation(common.VizOrientationHorizontal).DisplayMode(common.BarGaugeDisplayModeBasic).
		Sizing(common.BarGaugeSizingManual).MaxVizHeight(32).
		NamePlacement(common.BarGaugeNamePlacementLeft).Text(common.NewVizTextDisplayOptionsBuilder().TitleSize(12).ValueSize(14)).
		WithTarget(query(0, "sort_desc(topk(25, "+first("", counts, none)+"))").LegendFormat("{{role_name}}").Instant())
}

func rolesTable() *table.PanelBuilder {
	const key = "role_id, role_name"
	byRole := func(family string) string { return merged(key, series(family, chosen.rest)) }
	// The table does without role_info, which the manual suggests dropping.
	roles := first(key, "topk by ("+key+") (1, "+merged(key+", role_chinese_name, role_type", series("member_role_info", chosen.rest))+")",
		byRole("member_role_sync_effective"))
	return grid{
		title: "Roles", description: "Synced is the effective state: main switch AND (all roles OR tick OR built-in Project manager). Changed is the API's own time.",
		rows: roles,
		cells: []string{
			asLabel("tick", byRole("member_role_sync_enabled")),
			asLabel("synced", byRole("member_role_sync_effective")),
			asLabel("changed", times("1000", byRole("member_role_updated_timestamp_seconds"))),
		},
		columns: []column{
			{title: "Role", label: "role_name", minWidth: 150},
			{title: "Chinese name", label: "role_chinese_name", minWidth: 150},
			{title: "Tick", label: "tick", width: 125, states: states(on, off, blankIsNotReported)},
			{title: "Synced", label: "synced", width: 125, states: states(on, off, blankIsNotReported)},
			{title: "Changed", label: "changed", width: 170, isTime: true, states: states(blankIsNotReported)},
			{title: "Type", label: "role_type", width: 90, states: states(
				state{value: "template-customized-inst", text: "built-in", colour: "text"},
				state{value: "project-customized", text: "custom", colour: "text"},
				state{value: "template-project-customized", text: "custom", colour: "text"},
			)},
			{title: "Role ID", label: "role_id", width: 310},
		},
		order: []order{{Field: "Synced", Descending: true}, {Field: "Role"}},
		notes: []note{
			{condition: chosenIsRead, text: "– The project is read, but no role is reported", colour: "text"},
			{condition: otherwise, text: "? The project is not read, so its roles are unknown", colour: unknownColour},
		},
	}.panel()
}
