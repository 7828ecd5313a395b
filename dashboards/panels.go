package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

// state is how one value is shown: always in words, with a colour only to help.
type state struct{ value, text, colour string }

var (
	unreadable  = state{"-1", "? could not be read", "purple"}
	notReported = state{"-2", "– not reported", "text"}

	switchStates   = states(state{"1", "● on", "blue"}, state{"0", "○ off", "#8e8e8e"}, unreadable, notReported)
	allRolesStates = states(state{"1", "▲ on", "orange"}, state{"0", "○ off", "#8e8e8e"}, unreadable, notReported)
	readStates     = states(state{"1", "✓ read", "green"}, state{"0", unreadable.text, unreadable.colour})
	countStates    = states(unreadable, notReported)
)

func states(all ...state) []dashboard.ValueMapping {
	options := map[string]dashboard.ValueMappingResult{}
	for _, s := range all {
		options[s.value] = dashboard.ValueMappingResult{Text: &s.text, Color: &s.colour}
	}
	return []dashboard.ValueMapping{{ValueMap: &dashboard.ValueMap{Type: dashboard.MappingTypeValueToText, Options: options}}}
}

// colours is base for all values, or only for those below the first step.
func colours(base string, steps ...dashboard.Threshold) *dashboard.ThresholdsConfigBuilder {
	return dashboard.NewThresholdsConfigBuilder().Mode(dashboard.ThresholdsModeAbsolute).
		Steps(append([]dashboard.Threshold{{Color: base}}, steps...))
}

func from(value float64, colour string) dashboard.Threshold {
	return dashboard.Threshold{Value: &value, Color: colour}
}

func lastValue() *common.ReduceDataOptionsBuilder {
	return common.NewReduceDataOptionsBuilder().Calcs([]string{"lastNotNull"})
}

func tile(title, description, expression string) *stat.PanelBuilder {
	return bareTile(title, description).WithTarget(query("A", expression).Instant())
}

func bareTile(title, description string) *stat.PanelBuilder {
	return stat.NewPanelBuilder().Title(title).Description(description).Span(4).Height(4).
		Unit("none").NoValue("no data").Thresholds(colours("text")).
		Orientation(common.VizOrientationAuto).GraphMode(common.BigValueGraphModeNone).ReduceOptions(lastValue())
}

// scrapeInterval is the shipped one. Grafana assumes 15s, and its rates would then span too few samples.
const scrapeInterval = "1m"

type line struct{ legend, expression string }

func graph(title, description, unit string, lines ...line) *timeseries.PanelBuilder {
	panel := timeseries.NewPanelBuilder().Title(title).Description(description).Span(8).Height(9).Unit(unit).Min(0).
		Legend(common.NewVizLegendOptionsBuilder().ShowLegend(true).DisplayMode(common.LegendDisplayModeTable).
			Placement(common.LegendPlacementBottom).Calcs([]string{"lastNotNull", "max"})).
		Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeMulti).Sort(common.SortOrderDescending))
	for i, l := range lines {
		panel.WithTarget(query(refID(i), l.expression).LegendFormat(l.legend).Range().Interval(scrapeInterval))
	}
	return panel
}
