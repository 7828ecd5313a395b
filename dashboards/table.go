package main

import (
	"slices"
	"strconv"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
	"github.com/grafana/grafana-foundation-sdk/go/table"
)

// column shows one label of a table's query.
type column struct {
	title, label string
	width        int // in pixels, for a column whose texts are known
	minWidth     int // for one that shares the rest
	states       []dashboard.ValueMapping
	link         string
	isTime       bool // in Unix milliseconds
	isHidden     bool
}

// The link needs an ID column in the same table.
var (
	projectColumn = column{
		title: "Project", label: "project_name", minWidth: 180,
		link: "/d/" + projectUID + "?var-project=${__data.fields.ID}&${datasource:queryparam}&${__url_time_range}",
	}
	hiddenIDColumn = column{title: "ID", label: "project_id", isHidden: true}
	teamColumn     = column{title: "Team", label: "team", width: 160}
	settingColumn  = column{title: "Role or switch", label: "role_name", minWidth: 190, states: states(
		state{value: "(sync_enabled)", text: mainSwitch, colour: "text"},
		state{value: "(all_roles)", text: allRolesSwitch, colour: "text"},
		state{value: "(forbidden)", text: "(may not be read)", colour: "text"},
	)}
)

// note says why a table has no rows, if its condition has any result. Grafana's own text for that is one for all causes.
type note struct{ condition, text, colour string }

const otherwise = ""

type order struct {
	Field      string `json:"field"`
	Descending bool   `json:"desc"`
}

// grid is a table of its queries' labels. A label that no row has gets no column.
type grid struct {
	title, description string
	rows               string
	cells              []string // more queries, each of which adds labels to the rows that agree with it in those that all share
	columns            []column
	order              []order // by column title, the most significant first
	notes              []note  // the first that applies stands in for the rows
}

// The options of Grafana's transformations and overrides, for which its SDK has no types.
type (
	organizeOptions struct {
		Exclude map[string]bool   `json:"excludeByName"`
		Index   map[string]int    `json:"indexByName"`
		Rename  map[string]string `json:"renameByName"`
	}
	convertOptions struct {
		Conversions []conversion `json:"conversions"`
	}
	conversion struct {
		Field string `json:"targetField"`
		Type  string `json:"destinationType"`
	}
	sortOptions struct {
		Sort []order `json:"sort"`
	}
	dataLink struct {
		Title string `json:"title"`
		URL   string `json:"url"`
	}
	cellOptions struct {
		Type common.TableCellDisplayMode `json:"type"`
	}
)

// noteInPlaceOfRows returns a query for the number of the first note that applies, and the column that shows its text.
func (g grid) noteInPlaceOfRows() (query string, shown column) {
	var conditions []string
	var texts []state
	for i, n := range g.notes {
		text := state{value: strconv.Itoa(i + 1), text: n.text, colour: n.colour}
		texts = append(texts, text)
		if n.condition == otherwise {
			conditions = append(conditions, text.always())
		} else {
			conditions = append(conditions, text.when(n.condition))
		}
	}
	return asLabel("note", union(conditions...)), column{title: "Note", label: "note", states: states(texts...)}
}

func (g grid) panel() *table.PanelBuilder {
	noteQuery, noteColumn := g.noteInPlaceOfRows()
	queries := append([]string{first("", g.rows, noteQuery)}, g.cells...)
	// With any other unit, Grafana shows a name like 007 as the number 7.
	panel := table.NewPanelBuilder().Title(g.title).Description(g.description).Span(24).
		Unit("string").Filterable(true).Thresholds(colours("text"))
	organize := organizeOptions{Exclude: map[string]bool{"Time": true, "Value": true}, Index: map[string]int{}, Rename: map[string]string{}}
	for i, expression := range queries {
		panel.WithTarget(query(i, expression).Instant().Format(prometheus.PromQueryFormatTable))
		organize.Exclude["Value #"+refID(i)] = true
	}
	if g.cells != nil {
		panel.WithTransformation(dashboard.DataTransformerConfig{Id: "merge", Options: struct{}{}})
	}
	for i, c := range append(g.columns, noteColumn) {
		organize.Index[c.label] = i
		organize.Rename[c.label] = c.title
		panel.OverrideByName(c.title, c.properties())
		if c.isTime {
			toNumber := convertOptions{Conversions: []conversion{{Field: c.label, Type: "number"}}}
			panel.WithTransformation(dashboard.DataTransformerConfig{Id: "convertFieldType", Options: toNumber})
		}
	}
	panel.WithTransformation(dashboard.DataTransformerConfig{Id: "organize", Options: organize})
	// Each step sorts by one field only, and keeps the order of ties.
	for _, by := range slices.Backward(g.order) {
		panel.WithTransformation(dashboard.DataTransformerConfig{Id: "sortBy", Options: sortOptions{[]order{by}}})
	}
	return panel
}

func (c column) properties() (all []dashboard.DynamicConfigValue) {
	if c.isHidden { // The newer table has another name for it.
		all = append(all, dashboard.DynamicConfigValue{Id: "custom.hidden", Value: true}, dashboard.DynamicConfigValue{Id: "custom.hideFrom.viz", Value: true})
	}
	if c.width > 0 {
		all = append(all, dashboard.DynamicConfigValue{Id: "custom.width", Value: c.width})
	}
	if c.minWidth > 0 {
		all = append(all, dashboard.DynamicConfigValue{Id: "custom.minWidth", Value: c.minWidth},
			dashboard.DynamicConfigValue{Id: "custom.wrapText", Value: true})
	}
	if c.isTime {
		all = append(all, dashboard.DynamicConfigValue{Id: "unit", Value: "dateTimeAsIso"},
			dashboard.DynamicConfigValue{Id: "custom.align", Value: common.FieldTextAlignmentLeft})
	}
	if c.states != nil {
		all = append(all, dashboard.DynamicConfigValue{Id: "mappings", Value: c.states},
			dashboard.DynamicConfigValue{Id: "custom.cellOptions", Value: cellOptions{common.TableCellDisplayModeColorText}})
	}
	if c.link != "" {
		all = append(all, dashboard.DynamicConfigValue{Id: "links", Value: []dataLink{{Title: "Show this project", URL: c.link}}})
	}
	return all
}
