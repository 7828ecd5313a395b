package main

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

func TestJSONIsCurrent(t *testing.T) {
	for name, define := range files {
		text, err := render(define())
		testkit.Must(t, err)
		testkit.Golden(t, name, string(text))
	}
}

func TestEveryPanelIsCoreDescribedAndOnTheGrid(t *testing.T) {
	for _, define := range files {
		built, err := define().Build()
		testkit.Must(t, err)
		for _, entry := range built.Panels {
			panel := entry.Panel
			core := slices.Contains([]string{"stat", "table", "bargauge", "timeseries", "state-timeline"}, panel.Type)
			testkit.Equal(t, *panel.Title+" is a core panel", core, true)
			testkit.Equal(t, *panel.Title+" has a description", *panel.Description != "", true)
			testkit.Equal(t, *panel.Title+" has a unit", panel.FieldConfig.Defaults.Unit != nil, true)
			testkit.Equal(t, *panel.Title+" fits the grid", panel.GridPos.X+panel.GridPos.W <= 24, true)
		}
	}
}

func TestTheLinkBetweenTheDashboardsIsNotInAMenu(t *testing.T) {
	for _, define := range files {
		text, err := render(define())
		testkit.Must(t, err)
		testkit.Contains(t, string(text), `"type": "dashboards"`)
		testkit.Lacks(t, string(text), "inControlsMenu")
	}
}

func TestSpellingsAreThoseOfTheBuiltInRoles(t *testing.T) {
	var english []string
	for _, names := range spellings {
		english = append(english, names[0])
		for _, name := range names {
			testkit.Equal(t, name, client.BuiltInName(name), names[0])
		}
	}
	testkit.Equal(t, "roles", strings.Join(english, ", "), strings.Join(client.BuiltInRoles(), ", "))
}

func TestTheManualDropsOnlyWhatTheRolesTableAloneUses(t *testing.T) {
	example := regexp.MustCompile(`regex: (.+)`).FindStringSubmatch(testkit.Read(t, "../docs/dashboards.md"))
	dropped := regexp.MustCompile(`\b(` + example[1] + `)\b`)
	testkit.Equal(t, "dropped from the rules", dropped.FindString(testkit.Read(t, "../deploy/prometheus/rules.yml")), "")
	var affected []string
	for _, define := range files {
		built, err := define().Build()
		testkit.Must(t, err)
		for _, entry := range built.Panels {
			queries, err := json.Marshal(entry.Panel.Targets)
			testkit.Must(t, err)
			if dropped.Match(queries) {
				affected = append(affected, *entry.Panel.Title)
			}
		}
	}
	testkit.Equal(t, "panels affected", strings.Join(affected, ", "), "Roles")
}

func TestQueriesAreShortAndLaidOutInLines(t *testing.T) {
	for name := range files {
		var built struct {
			Panels []struct {
				Title   string
				Targets []struct{ Expr string }
			}
		}
		testkit.Must(t, json.Unmarshal([]byte(testkit.Read(t, name)), &built))
		for _, panel := range built.Panels {
			for _, target := range panel.Targets {
				if length := utf8.RuneCountInString(target.Expr); length > 1500 || regexp.MustCompile(`.{240}`).MatchString(target.Expr) {
					t.Errorf("a query of %s has %d characters, or a line that is too long:\n%s", panel.Title, length, target.Expr)
				}
			}
		}
	}
}

func TestOperandsGetOnlyTheParenthesesThatTheyNeed(t *testing.T) {
	for got, want := range map[string]string{
		and("x", union("a", "b"), "c == 1"):        "(a or b) and on (x) c == 1",
		union(and("x", "a", "b"), "sum(c or d)"):   "a and on (x) b or sum(c or d)",
		unless("x", "a", unless("x", "b", "c")):    "a unless on (x) (b unless on (x) c)",
		times("0", "a > 1"):                        "0 * (a > 1)",
		join("x", "1 + a", "y", "topk(1, b or c)"): "(1 + a) * on (x) group_left (y) topk(1, b or c)",
	} {
		testkit.Equal(t, "query", got, want)
	}
}

func TestASingleBarKeepsItsName(t *testing.T) {
	built, err := rolesChart().Build()
	testkit.Must(t, err)
	testkit.Equal(t, "display name", *built.FieldConfig.Defaults.DisplayName, "${__field.labels.role_name}")
}

func TestChangesAreCountedInStepsOfAtLeastAScrape(t *testing.T) {
	built, err := changesTable().Build()
	testkit.Must(t, err)
	testkit.Equal(t, "least interval", *built.Interval, scrapeInterval)
}
