package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

var datasource = common.DataSourceRef{Type: new("prometheus"), Uid: new("${datasource}")}

func query(position int, expression string) *prometheus.DataqueryBuilder {
	return prometheus.NewDataqueryBuilder().RefId(refID(position)).Expr(expression).Datasource(datasource)
}

// refID names a panel's queries A, B, C and so on.
func refID(position int) string {
	return "ABCDEFGH"[position : position+1]
}

func lastValue() *common.ReduceDataOptionsBuilder {
	return common.NewReduceDataOptionsBuilder().Calcs([]string{"lastNotNull"})
}

// tile shows one value. With none it says that it does not know.
func tile(title, description, expression string, steps ...dashboard.Threshold) *stat.PanelBuilder {
	return bareTile(title, description, steps...).WithTarget(query(0, expression).Instant())
}

// labelTile shows a label, and takes only its colour from the value.
func labelTile(title, description, label, expression string, steps ...dashboard.Threshold) *stat.PanelBuilder {
	expression = first("", expression, labelled(unreadable.always(), label, blank.text))
	return bareTile(title, description, steps...).TextMode(common.BigValueTextModeName).
		Text(common.NewVizTextDisplayOptionsBuilder().ValueSize(wordSize)).
		WithTarget(query(0, expression).LegendFormat("{{" + label + "}}").Instant())
}

// wordSize keeps a short word from dwarfing the long one beside it.
const wordSize = 21

func bareTile(title, description string, steps ...dashboard.Threshold) *stat.PanelBuilder {
	return stat.NewPanelBuilder().Title(title).Description(description).Span(4).Height(3).
		Unit("none").NoValue(blank.text).Thresholds(colours(unknownColour, append([]dashboard.Threshold{from(0, "text")}, steps...)...)).
		Orientation(common.VizOrientationAuto).GraphMode(common.BigValueGraphModeNone).ReduceOptions(lastValue())
}

// exportersTile comes first on both dashboards, since nothing else holds while it is red.
func exportersTile() *stat.PanelBuilder {
	var (
		missing    = state{value: "0", text: "✕ not scraped", colour: "red"}
		down       = state{value: "1", text: "✕ DOWN", colour: "red"}
		someDown   = state{value: "2", text: "✕ some down", colour: "red"}
		noProjects = state{value: "3", text: "✕ no projects", colour: "red"}
		up         = state{value: "4", text: "✓ up", colour: "#44505c"} // Green would outshout a violation beside it.
	)
	shown := first("",
		down.when(call("max", exporters)+" == 0"),
		someDown.when(call("min", exporters)+" == 0"),
		up.when(series("project_info")),
		noProjects.when(exporters),
		missing.always(),
	)
	return tile("Exporters", "Whether Prometheus can scrape every exporter, and they report any project. Its Targets page says which is down, and why.", shown).
		Mappings(states(missing, down, someDown, noProjects, up)).ColorMode(common.BigValueColorModeBackground).Height(4)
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
		panel.WithTarget(query(i, l.expression).LegendFormat(l.legend).Range().Interval(scrapeInterval))
	}
	return panel
}
