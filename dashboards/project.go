package main

import (
	"strings"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/statetimeline"
)

var (
	chosenIsRead   = chosen.perProject("project_up") + " == 1"
	chosenSync     = chosen.orUnknown(chosen.perProject("member_sync_enabled"))
	chosenAllRoles = chosen.orUnknown(chosen.perProject("member_sync_all_roles_enabled"))
)

func project() *board {
	return newBoard(projectUID, "CodeArts Repo / Project", "One project's verdict, switches and roles, now and over time.",
		exportersTile().Span(6),
		tile("Verdict", "How the project stands against its policy. Where replicas disagree, the worst verdict of those that read it counts.",
			chosen.verdict()).Mappings(verdictStates).Span(12).Height(4),
		labelTile("Policy", "The policy that the project is checked against.", "policy", chosen.policy()).Span(6).Height(4),

		labelTile("Current error", "Why the project cannot be read. The exporter's log has the request id and the fix.", "reason",
			first("", chosen.currentError(), labelled(times("0", chosenIsRead), "reason", "none")), from(1, unknownColour)).Span(6),
		smallTile(tile("Sync", "The main switch. With it off, no role is synced.", chosenSync)).Mappings(switchStates).Span(6),
		smallTile(tile("All roles", "The all-roles switch, which overrides the ticks.", chosenAllRoles)).
			Mappings(states(allRolesOn, off, unreadable, notReported)).Span(6),
		smallTile(tile("Last read", "When the project was last read in full.", "1000 * "+chosen.lastRead())).Unit("dateTimeFromNow").Span(6),

		checksTable().Span(15).Height(7),
		exceptionsTable(chosen).Span(9).Height(7),
		timeline(),
		rolesTable().Height(13),
	).WithVariable(projectVariable())
}

// projectVariable also offers the projects that are gone, whose history is still there.
func projectVariable() *dashboard.QueryVariableBuilder {
	names := first("project_id", team.names(), "last_over_time("+team.scraped()+"[$__range])")
	return variable("project", "Project", "query_result("+oneLine(oneEach("project_name", names))+")").
		Regex(`/project_id="(?<value>[0-9a-f]+)",\s*project_name="(?<text>.*)"/`)
}

// oneLine is for query_result, which Grafana finds by a pattern that stops at a line's end.
func oneLine(expression string) string {
	return strings.Join(strings.Fields(expression), " ")
}

func timeline() *statetimeline.PanelBuilder {
	const verdictRow = "(verdict)"
	effective := series("member_role_sync_effective", chosen.rest)
	roles := union(merged("role_name", effective),
		and("", unreadable.of(merged("role_name", "last_over_time("+effective+"[$__range])")), chosen.perProject("project_up")+" == 0"))
	// A project can have hundreds of roles, so those that were off throughout are left out.
	everSynced := merged("role_name", "max_over_time("+effective+"[$__range] @ end())") + " == 1"
	panel := statetimeline.NewPanelBuilder().Title("History").
		Description("The verdict, the switches, and each role that was synced at some time in the range. A gap means that no exporter was scraped.").
		Span(24).Height(10).Unit("none").Mappings(switchStates).
		ColorScheme(dashboard.NewFieldColorBuilder().Mode(dashboard.FieldColorModeIdFixed).FixedColor("text")).
		OverrideByName(verdictRow, []dashboard.DynamicConfigValue{{Id: "mappings", Value: verdictStates}}).
		ShowValue(common.VisibilityModeAlways).MergeValues(true).FillOpacity(70).RowHeight(0.85).
		Legend(common.NewVizLegendOptionsBuilder().ShowLegend(true).DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)).
		Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeSingle).Sort(common.SortOrderNone))
	for i, l := range []line{
		{legend: verdictRow, expression: first("project_id", chosen.judged(), times(notReadable.value, merged("project_id", chosen.withStatus("unreadable"))))},
		{legend: mainSwitch, expression: chosenSync},
		{legend: allRolesSwitch, expression: chosenAllRoles},
		{legend: "{{role_name}}", expression: and("role_name", roles, everSynced)},
	} {
		panel.WithTarget(query(i, l.expression).LegendFormat(l.legend).Range())
	}
	return panel
}
