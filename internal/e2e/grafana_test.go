//go:build e2e

package e2e

import (
	"cmp"
	"encoding/json"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	promapi "github.com/prometheus/client_golang/api/prometheus/v1"
	"github.com/prometheus/common/model"

	"codearts_repo_exporter/internal/testkit"
)

// This file does with a dashboard's JSON what Grafana would, and gives what each panel shows as lines of text.

type dashboard struct {
	UID        string
	Panels     []panel
	Templating struct {
		List []struct{ Name, Query, Regex, AllValue string }
	}
}

type panel struct {
	Title, Type string
	Targets     []target
	Options     struct{ TextMode string }
	FieldConfig struct {
		Defaults  fieldConfig
		Overrides []struct {
			Matcher    struct{ Options string }
			Properties []struct {
				ID    string
				Value json.RawMessage
			}
		}
	}
	Transformations []struct {
		ID      string
		Options struct {
			ExcludeByName map[string]bool
			IndexByName   map[string]int
			RenameByName  map[string]string
			Conversions   []struct{ TargetField string }
			Sort          []struct {
				Field string
				Desc  bool
			}
		}
	}
}

type target struct {
	Expr, LegendFormat string
	Instant            bool
}

type fieldConfig struct {
	Unit, NoValue string
	Mappings      []struct {
		Type    string
		Options json.RawMessage
	}
	Thresholds struct {
		Steps []struct {
			Value float64
			Color string
		}
	}
	Links  []struct{ URL string }
	Hidden bool `json:"custom.hidden"`
}

func loadDashboard(t *testing.T, name string) (board dashboard) {
	t.Helper()
	testkit.Must(t, json.Unmarshal([]byte(testkit.Read(t, filepath.Join("../../dashboards", name))), &board))
	return board
}

// config is the panel's defaults, with the overrides for one field.
func (p panel) config(t *testing.T, field string) (config fieldConfig) {
	t.Helper()
	properties := map[string]json.RawMessage{}
	for _, override := range p.FieldConfig.Overrides {
		for _, property := range override.Properties {
			if override.Matcher.Options == field {
				properties[property.ID] = property.Value
			}
		}
	}
	text, err := json.Marshal(properties)
	testkit.Must(t, err)
	config = p.FieldConfig.Defaults
	if properties["mappings"] != nil {
		config.Mappings = nil // Decoding would add to the defaults' own map.
	}
	testkit.Must(t, json.Unmarshal(text, &config))
	return config
}

func (c fieldConfig) display(value string) (text, colour string) {
	for _, mapping := range c.Mappings {
		var results map[string]struct{ Text, Color string }
		if mapping.Type != "value" || json.Unmarshal(mapping.Options, &results) != nil {
			continue
		}
		if result, isMapped := results[value]; isMapped {
			return result.Text, result.Color
		}
	}
	number, err := strconv.ParseFloat(value, 64)
	for i, step := range c.Thresholds.Steps {
		if i == 0 || err == nil && number >= step.Value {
			colour = step.Color
		}
	}
	switch {
	case err != nil || c.Unit == "string":
		return cmp.Or(value, c.NoValue), colour
	case strings.HasPrefix(c.Unit, "dateTime"):
		return time.UnixMilli(int64(number)).UTC().Format("Jan 2 15:04"), colour
	default:
		return model.SampleValue(number).String(), colour
	}
}

// grafana is one dashboard, open at a time range and with its variables set.
type grafana struct {
	prometheus
	board         dashboard
	team, project string    // an empty team is All
	end           time.Time // zero is now
	span, step    time.Duration
}

func (g grafana) interpolate(expression string) string {
	seconds := strconv.Itoa(int(g.span.Seconds()))
	return strings.NewReplacer("$project", g.project, "$team", cmp.Or(g.team, g.board.Templating.List[1].AllValue),
		"$__range_s", seconds, "$__range", seconds+"s", "$__rate_interval", "4m", "$__interval", model.Duration(g.step).String()).Replace(expression)
}

func (g grafana) instant(expression string) model.Vector {
	g.t.Helper()
	value, _, _, err := g.Query(g.t.Context(), g.interpolate(expression), g.end)
	vector, isVector := value.(model.Vector)
	if err != nil || !isVector {
		g.t.Fatalf("%s: got %v, %v", expression, value, err)
	}
	return vector
}

// show returns what the panel with this title shows.
func (g grafana) show(title string) []string {
	g.t.Helper()
	i := slices.IndexFunc(g.board.Panels, func(p panel) bool { return p.Title == title })
	if i < 0 {
		g.t.Fatalf("%s has no panel %q", g.board.UID, title)
	}
	switch p := g.board.Panels[i]; {
	case p.Type == "table":
		return g.table(p)
	case p.Targets[0].Instant:
		return g.values(p)
	default:
		return g.history(p)
	}
}

var legendLabel = regexp.MustCompile(`{{\w+}}`)

func (t target) legend(labels model.Metric) string {
	return legendLabel.ReplaceAllStringFunc(t.LegendFormat, func(name string) string {
		return string(labels[model.LabelName(strings.Trim(name, "{}"))])
	})
}

// values is "text in colour" for a tile, and "name: text" for each bar in the order of the names.
func (g grafana) values(p panel) (lines []string) {
	g.t.Helper()
	for _, sample := range g.instant(p.Targets[0].Expr) {
		text, colour := p.FieldConfig.Defaults.display(sample.Value.String())
		switch name := p.Targets[0].legend(sample.Metric); {
		case p.Type == "bargauge":
			lines = append(lines, name+": "+text)
		case p.Options.TextMode == "name":
			lines = append(lines, name+" in "+colour)
		default:
			lines = append(lines, text+" in "+colour)
		}
	}
	if lines == nil {
		text, colour := p.FieldConfig.Defaults.display("")
		return []string{text + " in " + colour}
	}
	return slices.Sorted(slices.Values(lines))
}

// history has the name of each series, and the values that it went through.
func (g grafana) history(p panel) (lines []string) {
	g.t.Helper()
	end := cmp.Or(g.end, time.Now())
	for _, query := range p.Targets {
		value, _, _, err := g.QueryRange(g.t.Context(), g.interpolate(query.Expr), promapi.Range{Start: end.Add(-g.span), End: end, Step: g.step})
		matrix, isMatrix := value.(model.Matrix)
		if err != nil || !isMatrix {
			g.t.Fatalf("%s: got %v, %v", query.Expr, value, err)
		}
		for _, series := range matrix {
			name := query.legend(series.Metric)
			config := p.config(g.t, name)
			var texts []string
			for _, point := range series.Values {
				text, _ := config.display(point.Value.String())
				texts = append(texts, text)
			}
			lines = append(lines, name+": "+strings.Join(slices.Compact(texts), ", "))
		}
	}
	return lines
}

// row is one line of a table, by column title.
type row map[string]string

// table has the visible cells of each row. It fails on a label with no title, and on a link that leads nowhere.
func (g grafana) table(p panel) (lines []string) {
	g.t.Helper()
	rows, titles := g.transform(p)
	for _, r := range rows {
		var cells []string
		for _, title := range titles {
			config := p.config(g.t, title)
			for _, link := range config.Links {
				testkit.Contains(g.t, link.URL, "/d/"+loadDashboard(g.t, "project.json").UID+"?var-project=${__data.fields.ID}&")
				testkit.Equal(g.t, "length of the id for a link in "+p.Title, len(r["ID"]), 32)
			}
			if text, _ := config.display(r[title]); !config.Hidden {
				cells = append(cells, text)
			}
		}
		lines = append(lines, strings.TrimSpace(strings.Join(cells, " | ")))
	}
	return lines
}

// merge joins the rows of a panel's queries that agree in the labels that all of the queries have.
func (g grafana) merge(p panel) (merged []model.Metric) {
	g.t.Helper()
	testkit.Equal(g.t, p.Title+" merges its queries", p.Transformations[0].ID == "merge", len(p.Targets) > 1)
	var all []model.Metric
	var shared model.LabelSet
	for _, query := range p.Targets {
		labels := model.LabelSet{}
		for _, sample := range g.instant(query.Expr) {
			all, labels = append(all, sample.Metric), labels.Merge(model.LabelSet(sample.Metric))
		}
		if shared == nil {
			shared = labels
		}
		maps.DeleteFunc(shared, func(name model.LabelName, _ model.LabelValue) bool { return len(labels) > 0 && labels[name] == "" })
	}
	for _, sample := range all {
		agrees := func(other model.Metric) bool {
			return !slices.ContainsFunc(slices.Collect(maps.Keys(shared)), func(name model.LabelName) bool { return other[name] != sample[name] })
		}
		if i := slices.IndexFunc(merged, agrees); i >= 0 {
			maps.Copy(merged[i], sample)
		} else {
			merged = append(merged, sample)
		}
	}
	return merged
}

func (g grafana) transform(p panel) (rows []row, titles []string) {
	g.t.Helper()
	samples := g.merge(p)
	place, isNumber := map[string]int{}, map[string]bool{}
	for _, step := range p.Transformations {
		o := step.Options
		for _, conversion := range o.Conversions {
			isNumber[conversion.TargetField] = true
		}
		for _, by := range o.Sort {
			slices.SortStableFunc(rows, func(a, b row) int {
				if by.Desc {
					a, b = b, a
				}
				return cmp.Compare(a[by.Field], b[by.Field])
			})
		}
		if o.RenameByName == nil {
			continue
		}
		testkit.Equal(g.t, p.Title+" hides time and value", o.ExcludeByName["Time"] && o.ExcludeByName["Value"], true)
		for _, sample := range samples {
			r := row{}
			for label, value := range sample {
				title := o.RenameByName[string(label)]
				testkit.Equal(g.t, p.Title+" has a title for "+string(label), title != "", true)
				isTime := strings.HasPrefix(p.config(g.t, title).Unit, "dateTime")
				testkit.Equal(g.t, p.Title+" makes a number of "+title, isNumber[string(label)], isTime)
				r[title], place[title] = string(value), o.IndexByName[string(label)]
			}
			rows = append(rows, r)
		}
	}
	return rows, slices.SortedFunc(maps.Keys(place), func(a, b string) int { return place[a] - place[b] })
}

// projects runs the project variable's query, and returns the ids by name.
func (g grafana) projects() map[string]string {
	g.t.Helper()
	ids, variable := map[string]string{}, g.board.Templating.List[2]
	pattern := regexp.MustCompile(strings.Trim(variable.Regex, "/"))
	for _, sample := range g.instant(strings.TrimPrefix(variable.Query, "query_result")) {
		if match := pattern.FindStringSubmatch(sample.Metric.String()); match != nil {
			ids[match[pattern.SubexpIndex("text")]] = match[pattern.SubexpIndex("value")]
		}
	}
	return ids
}

// want fails unless the panel shows exactly these lines.
func (g grafana) want(title string, lines ...string) {
	g.t.Helper()
	testkit.Equal(g.t, title, "\n"+strings.Join(g.show(title), "\n")+"\n", "\n"+strings.Join(lines, "\n")+"\n")
}
