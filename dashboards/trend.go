package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

// violationsGraph stacks the unreadable projects on the violators and shades each outage, so that going blind does not look like a fix.
func violationsGraph() *timeseries.PanelBuilder {
	// Prometheus sorts the first two by name, which puts the violators at the bottom.
	const violators, unread, outage = "in violation", "not readable", "an exporter is down"
	// A project that passes adds 0 to the violators. One query for both lines reads the long series only once.
	passed := "0 * " + series("project_status", `status=~"compliant|incomplete"`)
	blind := unless("project_id", union(team.withStatus("unreadable"), "sgn("+team.lost()+")"), team.withStatus("no_policy"))
	shares := first("project_id", labelled(merged("project_id", union(team.withStatus("violation"), passed)), "line", violators),
		labelled(merged("project_id", blind), "line", unread))

	type properties = []dashboard.DynamicConfigValue
	coloured := func(colour string) dashboard.DynamicConfigValue {
		return dashboard.DynamicConfigValue{Id: "color", Value: dashboard.FieldColor{Mode: dashboard.FieldColorModeIdFixed, FixedColor: &colour}}
	}
	// A line would hide the violators' wherever its own series has no value.
	noLine := dashboard.DynamicConfigValue{Id: "custom.lineWidth", Value: 0}
	return graph("Violations over time", "Projects in violation, and on top of them those that could not be read or are lost. In a gap, nothing was checked.", "none",
		line{"{{line}}", call("sum by (line) ", and("project_id", shares, union(team.scraped(), team.lost())))}, line{outage, "group(" + shippedJob + " == 0)"}).
		NoValue("Nothing was checked in this time range").Decimals(0).AxisSoftMax(4).
		LineInterpolation(common.LineInterpolationStepAfter).FillOpacity(50).ShowPoints(common.VisibilityModeNever).
		Stacking(common.NewStackingConfigBuilder().Mode(common.StackingModeNormal).Group("A")).
		Legend(common.NewVizLegendOptionsBuilder().ShowLegend(true).DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)).
		OverrideByName(violators, properties{coloured(inViolation.colour)}).
		OverrideByName(unread, properties{coloured(unknownColour), noLine}).
		OverrideByName(outage, properties{coloured(grey), noLine,
			// On a hidden axis of its own, it fills the whole height.
			{Id: "unit", Value: "bool"}, {Id: "max", Value: 1}, {Id: "custom.axisPlacement", Value: common.AxisPlacementHidden},
			{Id: "custom.stacking", Value: common.StackingConfig{Mode: new(common.StackingModeNone)}},
		})
}
