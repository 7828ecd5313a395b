package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
	"github.com/grafana/grafana-foundation-sdk/go/table"
)

// column shows either a label, or the value of a query of its own.
type column struct {
	title, label, query string
	unit                string
	states              []dashboard.ValueMapping
	link                string
}

// The link needs idColumn in the same table.
var (
	projectColumn = column{
		title: "Project", label: "project_name",
		link: "/d/" + projectUID + "?var-project=${__data.fields.ID}&${datasource:queryparam}&${__url_time_range}",
	}
	idColumn = column{title: "ID", label: "project_id"}
)

// checkColumns show the policy checks that query returns.
func checkColumns(query string) []column {
	return []column{
		{title: "Setting", label: "setting", states: states(
			state{"sync_enabled", "main switch", "text"}, state{"all_roles", "all-roles switch", "text"})},
		{title: "Role", label: "role_name"},
		{title: "Expected", label: "expected"},
		{title: "Result", query: query, states: states(state{"1", "✕ violation", "red"}, state{"0", "✓ as expected", "green"})},
	}
}

type organizeOptions struct {
	Exclude map[string]bool   `json:"excludeByName"`
	Index   map[string]int    `json:"indexByName"`
	Rename  map[string]string `json:"renameByName"`
}

type dataLink struct {
	Title string `json:"title"`
	URL   string `json:"url"`
}

type cellOptions struct {
	Type common.TableCellDisplayMode `json:"type"`
}

// grid is a table whose queries are joined on the labels that they share.
func grid(title, description string, columns ...column) *table.PanelBuilder {
	panel := table.NewPanelBuilder().Title(title).Description(description).Span(24).Height(10).
		Unit("none").Filterable(true).Thresholds(colours("text"))
	var queries int
	for _, c := range columns {
		if c.query != "" {
			queries++
		}
	}
	organize := organizeOptions{Exclude: map[string]bool{"Time": true}, Index: map[string]int{}, Rename: map[string]string{}}
	var targets int
	for i, c := range columns {
		field := c.label
		if c.query != "" {
			if field = "Value"; queries > 1 { // Grafana names the values by query only if there are several.
				field += " #" + refID(targets)
			}
			panel.WithTarget(query(refID(targets), c.query).Instant().Format(prometheus.PromQueryFormatTable))
			targets++
		}
		organize.Index[field], organize.Rename[field] = i, c.title
		if properties := c.properties(); properties != nil {
			panel.OverrideByName(c.title, properties)
		}
	}
	if queries > 1 {
		panel.WithTransformation(dashboard.DataTransformerConfig{Id: "merge", Options: struct{}{}})
	}
	return panel.WithTransformation(dashboard.DataTransformerConfig{Id: "organize", Options: organize})
}

func (c column) properties() (all []dashboard.DynamicConfigValue) {
	if c.unit != "" {
		all = append(all, dashboard.DynamicConfigValue{Id: "unit", Value: c.unit})
	}
	if c.states != nil {
		all = append(all, dashboard.DynamicConfigValue{Id: "mappings", Value: c.states},
			dashboard.DynamicConfigValue{Id: "custom.cellOptions", Value: cellOptions{common.TableCellDisplayModeColorText}})
	}
	if c.link != "" {
		all = append(all, dashboard.DynamicConfigValue{Id: "links", Value: []dataLink{{"Show this project", c.link}}})
	}
	return all
}

func sortedBy(title string, descending bool) []cog.Builder[common.TableSortByFieldState] {
	return []cog.Builder[common.TableSortByFieldState]{common.NewTableSortByFieldStateBuilder().DisplayName(title).Desc(descending)}
}
