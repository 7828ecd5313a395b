package main

import "github.com/grafana/grafana-foundation-sdk/go/dashboard"

// state is how one value is shown: always in words, with a colour only to help.
type state struct{ value, text, colour string }

const (
	unknownColour = "purple"
	excusedColour = "orange"
	grey          = "#8e8e8e"

	mainSwitch     = "(main switch)"
	allRolesSwitch = "(all-roles switch)"
)

var (
	on          = state{value: "1", text: "● on", colour: "blue"}
	allRolesOn  = state{value: "1", text: "▲ on", colour: "orange"}
	off         = state{value: "0", text: "○ off", colour: grey}
	unreadable  = state{value: "-1", text: "? could not be read", colour: unknownColour}
	notReported = state{value: "-2", text: "– not reported", colour: "text"}
	// blank is the cell of a project that is not scraped.
	blank = state{value: "", text: "? unknown", colour: unknownColour}
	// blankIsNotReported is for a project that is read.
	blankIsNotReported = state{value: "", text: notReported.text, colour: notReported.colour}
	// unknown is unreadable in a cell that is short of room for the words.
	unknown = state{value: unreadable.value, text: blank.text, colour: unknownColour}

	switchStates = states(on, off, unreadable, notReported)
)

// of gives every series of expression the state's value.
func (s state) of(expression string) string {
	return s.value + " + " + times("0", expression)
}

// when is one series with the state's value if condition has any result.
func (s state) when(condition string) string {
	return and("", s.always(), condition)
}

func (s state) always() string {
	return "vector(" + s.value + ")"
}

func states(all ...state) []dashboard.ValueMapping {
	options := map[string]dashboard.ValueMappingResult{}
	for _, s := range all {
		options[s.value] = dashboard.ValueMappingResult{Text: &s.text, Color: &s.colour}
	}
	mappings := []dashboard.ValueMapping{{ValueMap: &dashboard.ValueMap{Type: dashboard.MappingTypeValueToText, Options: options}}}
	if result, hasBlank := options[""]; hasBlank { // The cell of a query that lacks the row is null, not empty.
		mappings = append(mappings, dashboard.ValueMapping{SpecialValueMap: &dashboard.SpecialValueMap{
			Type: dashboard.MappingTypeSpecialValue, Options: dashboard.DashboardSpecialValueMapOptions{Match: dashboard.SpecialValueMatchNull, Result: result},
		}})
	}
	return mappings
}

// colours is base for all values, or only for those below the first step. Grafana also gives base to no value.
func colours(base string, steps ...dashboard.Threshold) *dashboard.ThresholdsConfigBuilder {
	return dashboard.NewThresholdsConfigBuilder().Mode(dashboard.ThresholdsModeAbsolute).
		Steps(append([]dashboard.Threshold{{Color: base}}, steps...))
}

func from(value float64, colour string) dashboard.Threshold {
	return dashboard.Threshold{Value: &value, Color: colour}
}
