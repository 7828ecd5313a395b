package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/table"
)

func overview() *board {
	latency := func(quantile string) string {
		return "histogram_quantile(" + quantile + ", sum by (le) (rate(codearts_repo_api_request_duration_seconds_bucket[$__rate_interval])))"
	}
	return newBoard(overviewUID, "CodeArts Repo / Overview", "Which project members are copied into repositories, across all projects.",
		exportersTile(),
		violatorsTile(),
		tile("Not read", "Projects that no exporter can read, that are lost, or whose exporter is down. Their settings are unknown.",
			union(count(team.unread()), times("0", count(team.read()))), from(1, unknownColour)).Span(3).Height(4),
		troubleTile("Incomplete", "Projects with no violation, for which the API left out something that the policy checks.",
			count(team.only(infix("==", team.judged(), incomplete.value)))).Height(4),
		excusedTile().Span(3).Height(4),
		verdictTile("Compliant", "Projects in which everything checked is as expected, or excused.", compliant).Span(3),
		verdictTile("No policy", "Projects that are read, but checked against nothing.", noPolicy).Span(3),

		discoveryTile().Span(3),
		configTile(),
		credentialTile(),
		smallTile(tile("Lost", "Discovered projects that left the list in the last day, with no change to the config. The table of projects names them.",
			union(count(unless("project_id", team.lost(), series("project_up"))), "0 * "+allExportersUp), from(1, unknownColour))).Span(3),
		smallTile(tile("Projects read", "Projects that at least one exporter read in full.",
			union(count(team.read()), times("0", count(team.watched()))))),
		smallTile(tile("Sync on", "Of the projects read, those whose main switch is on.", call("sum", team.only(team.perProject("member_sync_enabled"))))).Span(3),
		smallTile(allRolesTile()).Span(3),

		violationsTable().Span(14).Height(8),
		violationsGraph().Span(5).Height(8),
		excusedGraph().Span(5).Height(8),
		projectsTable().Height(14),
		changesTable().Span(16).Height(10),
		rolesChart().Span(8).Height(10),
		exceptionsTable(team, projectColumn, teamColumn, hiddenIDColumn).Height(6),

		graph("API errors by reason", "Failed requests of all exporters, retried ones included.", "reqps",
			line{
				legend: "{{reason}}",
				expression: first("", "sum by (reason) (rate(codearts_repo_api_errors_total[$__rate_interval])) > 0",
					labelled("sum(rate(codearts_repo_api_errors_total[$__rate_interval]))", "reason", "none")),
			}),
		graph("API requests", "Requests that all exporters send together, which is what the API's limit sees.", "reqps",
			line{legend: "{{operation}}", expression: "sum by (operation) (rate(codearts_repo_api_requests_total[$__rate_interval]))"}),
		graph("API latency", "Time from sending a request to having read its reply.", "s",
			line{legend: "median", expression: latency("0.5")}, line{legend: "99th percentile", expression: latency("0.99")}),
	)
}

func projectsTable() *table.PanelBuilder {
	cell := func(label, expression string) string { return asLabel(label, team.only(team.orUnknown(expression))) }
	return grid{
		title: "Projects", description: "One row for each project, the worst first. Click a name for its roles and history.",
		rows: team.names(),
		cells: []string{
			asLabel("verdict", team.verdict()),
			team.policy(),
			cell("sync", team.perProject("member_sync_enabled")),
			cell("all_roles", team.perProject("member_sync_all_roles_enabled")),
			cell("synced", call("sum by (project_id) ", merged("project_id, role_id, role_name", series("member_role_sync_effective")))),
			// The last choice keeps the result from being empty, which would make Grafana compare every row with every other.
			first("project_id", team.currentError(), merged("project_id", team.scraped()), labelled(merged("project_id", team.lost()), "reason", "lost")),
		},
		columns: []column{
			projectColumn,
			teamColumn,
			{title: "Verdict", label: "verdict", minWidth: 205, states: verdictStates},
			{title: "Policy", label: "policy", width: 140},
			{title: "Sync", label: "sync", width: 125, states: states(on, off, unknown, notReported, blank)},
			{title: "All roles", label: "all_roles", width: 125, states: states(allRolesOn, off, unknown, notReported, blank)},
			{title: "Roles synced", label: "synced", width: 135, states: states(unknown, notReported, blank)},
			{title: "Error", label: "reason", width: 135},
			hiddenIDColumn,
		},
		order: []order{{Field: "Verdict"}, {Field: "Project"}},
		notes: []note{{condition: otherwise, text: "? No exporter reports any project", colour: unknownColour}},
	}.panel()
}
