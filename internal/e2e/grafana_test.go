//go:build e2e

package e2e

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	promapi "github.com/prometheus/client_golang/api/prometheus/v1"
	"github.com/prometheus/common/model"

	"codearts_repo_exporter/internal/testkit"
)

// This file does with a dashboard's JSON what Grafana would, as far as queries and field names go.

type dashboard struct {
	UID        string
	Panels     []panel
	Templating struct {
		List []struct{ Name, Type, Query, Regex string }
	}
}

type panel struct {
	Title, Type string
	Targets     []target
	FieldConfig struct {
		Overrides []struct {
			Matcher    struct{ Options string }
			Properties json.RawMessage
		}
	}
	Options struct {
		SortBy []struct{ DisplayName string }
	}
	Transformations []struct {
		ID      string
		Options struct {
			ExcludeByName map[string]bool
			IndexByName   map[string]int
			RenameByName  map[string]string
		}
	}
}

type target struct {
	RefID, Expr, LegendFormat string
	Instant                   bool
}

// row is one line of a table, by column title.
type row map[string]string

var (
	legendLabel = regexp.MustCompile(`{{(\w+)}}`)
	linkedField = regexp.MustCompile(`\$\{__data\.fields\.(\w+)}`)
	linkedBoard = regexp.MustCompile(`/d/([\w-]+)\?var-(\w+)=`)
)

func loadDashboard(t *testing.T, name string) (board dashboard) {
	t.Helper()
	testkit.Must(t, json.Unmarshal([]byte(testkit.Read(t, filepath.Join("../../dashboards", name))), &board))
	return board
}

func (d dashboard) panel(t *testing.T, title string) panel {
	t.Helper()
	i := slices.IndexFunc(d.Panels, func(p panel) bool { return p.Title == title })
	if i < 0 {
		t.Fatalf("%s has no panel %q", d.UID, title)
	}
	return d.Panels[i]
}

// grafana runs queries with the variables filled in.
type grafana struct {
	prometheus
	project string
}

// run returns the last sample of each series.
func (g grafana) run(query target) (samples model.Vector) {
	g.t.Helper()
	expression := strings.NewReplacer("$project", g.project, "$__range", "6h", "$__rate_interval", "1m").Replace(query.Expr)
	if query.Instant {
		return g.query(expression)
	}
	value, _, _, err := g.QueryRange(g.t.Context(), expression, promapi.Range{Start: time.Now().Add(-time.Minute), End: time.Now(), Step: time.Second})
	matrix, isMatrix := value.(model.Matrix)
	if err != nil || !isMatrix {
		g.t.Fatalf("%s: got %v, %v", expression, value, err)
	}
	for _, series := range matrix {
		samples = append(samples, &model.Sample{Metric: series.Metric, Value: series.Values[len(series.Values)-1].Value})
	}
	return samples
}

// verify fails if a query has no data, or the panel names a label or field that its result lacks.
func (g grafana) verify(p panel) {
	g.t.Helper()
	for _, query := range p.Targets {
		var samples model.Vector
		eventually(g.t, p.Title+" "+query.RefID+" has data", func() bool {
			samples = g.run(query)
			return len(samples) > 0 && samples[0].Value.String() != "NaN"
		})
		for _, label := range legendLabel.FindAllStringSubmatch(query.LegendFormat, -1) {
			testkit.Equal(g.t, p.Title+" has the label "+label[1], samples[0].Metric[model.LabelName(label[1])] != "", true)
		}
	}
	if p.Type == "table" {
		g.table(p)
	}
}

// table joins a panel's queries, applies its transformations, and checks every name that it uses.
func (g grafana) table(p panel) []row {
	g.t.Helper()
	rows := g.merge(p)
	for _, step := range p.Transformations {
		if step.ID != "organize" {
			testkit.Equal(g.t, "transformation", step.ID, "merge")
			continue
		}
		o := step.Options
		g.wantFields(p, rows, slices.Concat(keys(o.ExcludeByName), keys(o.IndexByName), keys(o.RenameByName))...)
		for i, old := range rows {
			rows[i] = row{}
			for field, value := range old {
				if !o.ExcludeByName[field] {
					testkit.Equal(g.t, p.Title+" has a title for "+field, o.RenameByName[field] != "", true)
					rows[i][o.RenameByName[field]] = value
				}
			}
		}
	}
	for _, order := range p.Options.SortBy {
		g.wantFields(p, rows, order.DisplayName)
	}
	for _, override := range p.FieldConfig.Overrides {
		g.wantFields(p, rows, override.Matcher.Options)
		g.wantLinksToWork(p, rows, string(override.Properties))
	}
	return rows
}

func (g grafana) wantLinksToWork(p panel, rows []row, properties string) {
	g.t.Helper()
	for _, field := range linkedField.FindAllStringSubmatch(properties, -1) {
		g.wantFields(p, rows, field[1])
	}
	for _, link := range linkedBoard.FindAllStringSubmatch(properties, -1) {
		detail := loadDashboard(g.t, "project.json")
		testkit.Equal(g.t, "linked dashboard and variable", link[1]+" "+link[2], detail.UID+" "+detail.Templating.List[1].Name)
	}
}

// merge joins the results on the labels that all of them have.
func (g grafana) merge(p panel) (rows []row) {
	results := make([]model.Vector, len(p.Targets))
	queriesWith := map[model.LabelName]int{}
	for i, query := range p.Targets {
		results[i] = g.run(query)
		labels := model.Metric{}
		for _, sample := range results[i] {
			maps.Copy(labels, sample.Metric)
		}
		for name := range labels {
			queriesWith[name]++
		}
	}
	byKey := map[string]row{}
	for i, query := range p.Targets {
		valueField := "Value"
		if len(p.Targets) > 1 {
			valueField += " #" + query.RefID
		}
		for _, sample := range results[i] {
			key := sample.Metric.Clone()
			maps.DeleteFunc(key, func(name model.LabelName, _ model.LabelValue) bool { return queriesWith[name] < len(p.Targets) })
			joined := byKey[key.String()]
			if _, taken := joined[valueField]; joined == nil || taken {
				joined = row{"Time": ""}
				byKey[key.String()], rows = joined, append(rows, joined)
			}
			joined[valueField] = sample.Value.String()
			for name, value := range sample.Metric {
				joined[string(name)] = string(value)
			}
		}
	}
	return rows
}

func (g grafana) wantFields(p panel, rows []row, fields ...string) {
	g.t.Helper()
	for _, field := range fields {
		if !slices.ContainsFunc(rows, func(r row) bool { _, exists := r[field]; return exists }) {
			g.t.Errorf("%s names the field %q, which is not in its result", p.Title, field)
		}
	}
}

// options runs the project variable's query, and returns the ids by name.
func (g grafana) options(d dashboard) map[string]string {
	g.t.Helper()
	ids := map[string]string{}
	for _, variable := range d.Templating.List {
		if variable.Type != "query" {
			continue
		}
		pattern := regexp.MustCompile(strings.Trim(variable.Regex, "/"))
		for _, sample := range g.query(strings.TrimPrefix(variable.Query, "query_result")) {
			if match := pattern.FindStringSubmatch(sample.Metric.String()); match != nil {
				ids[match[pattern.SubexpIndex("text")]] = match[pattern.SubexpIndex("value")]
			}
		}
	}
	return ids
}

func keys[V bool | int | string](values map[string]V) []string {
	return slices.Collect(maps.Keys(values))
}
