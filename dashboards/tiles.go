package main

import (
	"strconv"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
)

// smallTile is for the second row, which must not outshout the first.
func smallTile(panel *stat.PanelBuilder) *stat.PanelBuilder {
	return panel.Text(common.NewVizTextDisplayOptionsBuilder().ValueSize(wordSize))
}

var noneKnown = state{value: "-1", text: "? none known", colour: unknownColour}

// violatorsTile shows a green 0 only if there is nothing that could hide a violation.
func violatorsTile() *stat.PanelBuilder {
	none := state{value: "0", text: "✓ 0", colour: "green"}
	notChecked := state{value: "-2", text: "– not checked", colour: grey}
	violators := and("project_id", merged("project_id", union(team.withStatus("violation"), team.unreadViolators())), team.watched())
	doubts := union(unless("project_id", team.watched(), series("project_status", `status=~"compliant|no_policy"`)),
		series("exporter_config_warnings", `kind=~"unknown_role|broad_pattern"`)+" > 0")
	shown := union(
		call("count", violators),
		noneKnown.when(doubts),
		none.when(team.only(team.withStatus("compliant"))),
		notChecked.when(team.scraped()),
	)
	return tile("In violation", "Projects that differ from their policy. One that is no longer read still counts for a day.", shown, from(1, "red")).
		Mappings(states(none, noneKnown, notChecked)).Height(4)
}

// troubleTile shows a count, which is 0 only if every project is read.
func troubleTile(title, description, counted string) *stat.PanelBuilder {
	return tile(title, description, union(counted, noneKnown.when(team.unread()), times("0", count(team.scraped()))), from(1, "orange")).
		Mappings(states(noneKnown))
}

func allRolesTile() *stat.PanelBuilder {
	now := series("member_sync_all_roles_enabled")
	whenLastRead := unless("project_id", remembered(now)+" == 1", anyRead)
	return troubleTile("All roles on", "Projects whose all-roles switch is on, or was when they were last read. With the main switch, it syncs every member.",
		count(and("project_id", union(now+" == 1", whenLastRead), team.watched())))
}

// excusedTile goes on counting a project that an outage hides, so that an outage does not look like progress.
func excusedTile() *stat.PanelBuilder {
	lastKnown := unless("project_id", remembered(exceptionEnds)+" > time()", series("project_up"))
	excused := and("project_id", union(exceptionEnds, lastKnown), team.watched())
	return tile("Excused", "Projects that have an exception that holds, forbidden ones included. The table of exceptions says when each ends.",
		union(count(excused), times("0", count(team.scraped()))), from(1, excusedColour))
}

func verdictTile(title, description string, verdict state) *stat.PanelBuilder {
	return tile(title, description, call("sum", team.only(infix("== bool", team.judged(), verdict.value))), from(1, verdict.colour)).Height(4)
}

// ifAllExportersUp keeps good news from being shown while an exporter that may have bad news is down.
func ifAllExportersUp(goodNews string) string {
	return and("", goodNews, allExportersUp)
}

// allExportersUp is 1 if good news about the exporters can be believed, and otherwise has no result.
var allExportersUp = call("", call("min", exporters)+" == 1")

func discoveryTile() *stat.PanelBuilder {
	failing := state{value: "0", text: "✕ failing", colour: "red"}
	complete := state{value: "1", text: "✓ complete", colour: "green"}
	unused := state{value: "-2", text: "not in use", colour: "text"}
	listing := "min(" + series("discovery_up") + ")"
	return smallTile(tile("Discovery", "Whether every exporter's latest listing of projects was complete. If not, new projects go unwatched.",
		union(listing+" == 0", ifAllExportersUp(union(listing, unused.always()))))).Mappings(states(failing, complete, unused))
}

func configTile() *stat.PanelBuilder {
	failed := state{value: "-1", text: "✕ reload failed", colour: "red"}
	valid := state{value: "0", text: "✓ no warnings", colour: "text"}
	warnings := call("sum", merged("kind", series("exporter_config_warnings")))
	shown := union(
		failed.when(series("exporter_config_last_reload_successful")+" == 0"),
		warnings+" > 0",
		ifAllExportersUp(warnings),
	)
	return smallTile(tile("Config warnings", "How many warnings the config has, or that its last reload failed. The exporter's /status and its log say what to correct.",
		shown, from(1, "orange"))).
		Mappings(states(failed, valid))
}

func credentialTile() *stat.PanelBuilder {
	const soon = 15 * 60 // in seconds
	refused := state{value: "-1", text: "✕ refused", colour: "red"}
	expired := state{value: "0", text: "✕ expired", colour: "red"}
	noExpiry := state{value: "-2", text: "no expiry known", colour: "text"}
	left := "clamp_min(min(" + series("auth_expiry_timestamp_seconds") + ") - time(), 0)"
	shown := union(
		refused.when(series("auth_refused")+" == 1"),
		left+" < "+strconv.Itoa(soon),
		ifAllExportersUp(union(left, noExpiry.always())),
	)
	return smallTile(tile("Credential expires in",
		"The soonest expiry among the exporters, or that one's credential is refused. It is known for a password login and for pod identity, but not for an access key.",
		shown)).
		Unit("s").Thresholds(colours(unknownColour, from(0, "red"), from(soon, "text"))).
		Mappings(states(refused, expired, noExpiry))
}
