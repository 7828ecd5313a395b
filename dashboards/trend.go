package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

type properties = []dashboard.DynamicConfigValue

// noLine is for an area whose line would hide another's wherever its own series has no value.
var noLine = dashboard.DynamicConfigValue{Id: "custom.lineWidth", Value: 0}

func coloured(colour string) dashboard.DynamicConfigValue {
	return dashboard.DynamicConfigValue{Id: "color", Value: dashboard.FieldColor{Mode: dashboard.FieldColorModeIdFixed, FixedColor: &colour}}
}

// violationsGraph stacks the unreadable projects on the violators.
func violationsGraph() *timeseries.PanelBuilder {
	// Prometheus sorts these by name, which puts the violators at the bottom.
	const violators, unread = "in violation", "not readable"
	// A project that passes adds 0 to the violators. One query for both lines reads the long series only once.
	passed := "0 * " + series("project_status", `status=~"compliant|incomplete"`)
	blind := unless("project_id", union(team.withStatus("unreadable"), "sgn("+team.lost()+")"), team.withStatus("no_policy"))
	shares := first("project_id", labelled(merged("project_id", union(team.withStatus("violation"), passed)), "line", violators),
		labelled(merged("project_id", blind), "line", unread))
	counts := call("sum by (line) ", and("project_id", shares, union(team.scraped(), team.lost())))
	return trend("Violations over time", "Projects in violation, and on top of them those that could not be read or are lost. In a gap, nothing was checked.",
		line{legend: "{{line}}", expression: counts}).
		OverrideByName(violators, properties{coloured(inViolation.colour)}).
		OverrideByName(unread, properties{coloured(unknownColour), noLine})
}

// excusedGraph has an axis of its own, since a baseline can excuse a hundred projects for each violator.
func excusedGraph() *timeseries.PanelBuilder {
	const excused = "excused"
	counts := union(count(team.only(exceptionEnds)), times("0", count(team.scraped())))
	return trend("Excused over time", "Projects that have an exception that holds, forbidden ones included. It should shrink.",
		line{legend: excused, expression: counts}).
		OverrideByName(excused, properties{coloured(excusedColour)})
}

// trend shows counts of projects, and shades each outage, so that going blind does not look like a fix.
func trend(title, description string, counts line) *timeseries.PanelBuilder {
	outage := line{legend: "an exporter is down", expression: "group(" + shippedJob + " == 0)"}
	return graph(title, description, "none", counts, outage).
		NoValue("Nothing was checked in this time range").Decimals(0).AxisSoftMax(4).
		LineInterpolation(common.LineInterpolationStepAfter).FillOpacity(50).ShowPoints(common.VisibilityModeNever).
		Stacking(common.NewStackingConfigBuilder().Mode(common.StackingModeNormal).Group("A")).
		Legend(common.NewVizLegendOptionsBuilder().ShowLegend(true).DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)).
		OverrideByName(outage.legend, properties{
			coloured(grey), noLine,
			// On a hidden axis of its own, it fills the whole height.
			{Id: "unit", Value: "bool"}, {Id: "max", Value: 1}, {Id: "custom.axisPlacement", Value: common.AxisPlacementHidden},
			{Id: "custom.stacking", Value: common.StackingConfig{Mode: new(common.StackingModeNone)}},
		})
}
