package main

import "github.com/grafana/grafana-foundation-sdk/go/table"

func changesTable() *table.PanelBuilder {
	const key = "project_id, role_name"
	// Looking at the whole range finds what an exporter has forgotten in a restart.
	changed := series("member_setting_changed_timestamp_seconds")
	stamps := changed + "[$__range]"
	const start = "time() - $__range_s"
	latest := and("project_id", infix(">", merged(settingKey, "max_over_time("+stamps+")"), start), remembered(team.scraped()))
	cell := func(label, values string) string {
		return asLabel(label, merged(key, switchesNamed(and(settingKey, values, latest))))
	}
	// Replicas see one change at different times, so each is counted alone. A series is born with a change.
	// A stamp only rises, so resets() counts its changes. In VictoriaMetrics, changes() would count the birth again.
	// The step grows with the range, since VictoriaMetrics refuses a subquery of many steps.
	born := "min_over_time(" + stamps + ") > bool " + start
	counted := infix("+", "resets((-"+changed+")[$__range:$__interval])", born)
	// The steps miss a change before the first of them, or after the last. Each row has had at least one.
	changes := union(infix(">", counted, "0"), "present_over_time("+stamps+")")
	names := oneEach("project_name", first("project_id", team.scraped(), remembered(team.scraped())))
	when := asLabel("when", times("1000", merged(key, switchesNamed(latest)))) // Grafana takes milliseconds.
	return grid{
		title: "Changed lately",
		description: "Each switch and tick that an exporter saw change in the time range, with its latest change. " +
			"It does not see a change that is undone between two reads, or made while it restarts.",
		rows:  join("project_id", when, "project_name", names),
		cells: []string{cell("times", changes), cell("now", team.settings("member_role_sync_enabled"))},
		columns: []column{
			{title: "When", label: "when", width: 170, isTime: true},
			projectColumn,
			settingColumn,
			{title: "Now", label: "now", width: 125, states: states(on, off, blank)},
			{title: "Changes", label: "times", width: 105},
			hiddenIDColumn,
		},
		order: []order{{Field: "When", Descending: true}, {Field: "Project"}},
		notes: []note{
			{condition: call("absent", team.read()), text: "? No change was seen, but no project is read", colour: unknownColour},
			{condition: team.unread(), text: "? No change was seen, but some projects are not read", colour: unknownColour},
			{condition: otherwise, text: "No change was seen in this time range", colour: "text"},
		},
	}.panel().Interval(scrapeInterval) // the least that $__interval may be
}
