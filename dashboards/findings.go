package main

import "github.com/grafana/grafana-foundation-sdk/go/table"

func violationsTable() *table.PanelBuilder {
	rows := union(switchesNamed(series("policy_violation")+" == 1"), labelled(team.unreadViolators(), "role_name", "(violation when last read)"))
	return grid{
		title: "Policy violations", description: "Each setting that differs from its project's policy, and each project that did when it was last read.",
		rows: team.named(merged("project_id, role_name, expected", rows)),
		columns: []column{
			projectColumn, teamColumn, settingColumn,
			{title: "Finding", label: "expected", width: 200, states: states(
				state{value: "off", text: "✕ is on, expected off", colour: "red"},
				state{value: "on", text: "✕ is not on, expected on", colour: "red"},
				state{value: "", text: "? not read now", colour: unknownColour},
			)},
			hiddenIDColumn,
		},
		order: []order{{Field: "Project"}, {Field: settingColumn.title}},
		notes: []note{
			{condition: call("absent", team.read()), text: "? No project is read, so nothing is checked", colour: unknownColour},
			// The verdict stands even where policy_violation is dropped.
			{condition: team.only(team.withStatus("violation")), text: "✕ There are violations, but Prometheus has no details", colour: "red"},
			{condition: otherwise, text: "– No violation is known. The tiles above say what was checked.", colour: "text"},
		},
	}.panel()
}

// checksTable is everything that the chosen project's policy checks.
func checksTable() *table.PanelBuilder {
	const key = "setting, role_id, role_name"
	checks := asLabel("result", merged(key+", expected", series("policy_violation", chosen.rest)))
	checks = first(key, join(key, checks, "actual", asLabel("actual", chosen.settings("member_role_sync_effective"))), checks)
	// An excused finding has the same value as one that is as expected, so only the setting itself tells them apart.
	rows := "label_join(" + switchesNamed(checks) + `, "result", " ", "result", "expected", "actual")`
	// A result is whether it is violated, what is expected, and the actual value if there is one.
	var results []state
	for _, r := range []struct {
		text, colour string
		cases        []string
	}{
		{text: inViolation.text, colour: inViolation.colour, cases: []string{"1 on 0", "1 on 1", "1 on ", "1 off 0", "1 off 1", "1 off "}},
		{text: "? left out by the API", colour: incomplete.colour, cases: []string{"0.5"}},
		{text: "! excused", colour: excusedColour, cases: []string{"0 on 0", "0 off 1"}},
		{text: "– no violation", colour: "text", cases: []string{"0 on ", "0 off "}},
		{text: "✓ as expected", colour: "green", cases: []string{"0 on 1", "0 off 0"}},
	} {
		for _, value := range r.cases {
			results = append(results, state{value: value, text: r.text, colour: r.colour})
		}
	}
	// What is unknown has no series, so one row stands for all of it. Its result sorts between a violation and a pass.
	unknowns := asLabel("result", "0.5 * group("+chosen.withStatus("incomplete")+")")
	rows = union(rows, labelled(unknowns, "role_name", "(other checks)"))
	return grid{
		title: "Policy checks", description: "Each thing that the project's policy checks. The exporter's /status page has the reason for each exception.",
		rows: rows,
		columns: []column{
			settingColumn,
			{title: "Expected", label: "expected", width: 110},
			{title: "Actual", label: "actual", width: 130, states: states(on, off, blankIsNotReported)},
			{title: "Result", label: "result", width: 165, states: states(results...)},
			{title: "Role ID", label: "role_id", isHidden: true},
			{title: "Setting", label: "setting", isHidden: true},
		},
		order: []order{{Field: "Result", Descending: true}, {Field: settingColumn.title}},
		notes: []note{
			{condition: chosen.withStatus("no_policy"), text: "– The project has no policy, so nothing is checked", colour: grey},
			{condition: chosenIsRead, text: "? The project is checked, but Prometheus has no details", colour: unknownColour},
			{condition: otherwise, text: "? The project is not read, so nothing is checked", colour: unknownColour},
		},
	}.panel()
}

// exceptionsTable starts with the project's columns, if it is given any.
func exceptionsTable(s scope, project ...column) *table.PanelBuilder {
	ends := call("min by (project_id, role_name) ", switchesNamed(series("policy_exception_expiry_timestamp_seconds", s.rest)))
	rows := asLabel("ends", times("1000", ends))
	if project == nil {
		rows = merged("role_name, ends", rows)
	} else {
		rows = s.named(rows)
	}
	return grid{
		title: "Exceptions", description: "The exceptions that hold, the first to end on top. From then on, a setting that still differs is a violation.",
		rows:    rows,
		columns: append(project, settingColumn, column{title: "Ends", label: "ends", minWidth: 170, isTime: true}),
		order:   []order{{Field: "Ends"}},
		notes: []note{
			{condition: s.scraped(), text: "No exceptions", colour: "text"},
			{condition: otherwise, text: "? Not scraped, so exceptions are unknown", colour: unknownColour},
		},
	}.panel()
}
