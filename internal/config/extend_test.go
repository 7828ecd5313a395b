package config

import (
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestExtendAddsAndLeavesTheRestAsItIs(t *testing.T) {
	item := []Addition{{Value: "new", Beside: "why"}}
	key := []Addition{{Above: []string{"why"}, Key: "new", Fields: []string{"a: 1", "b: 2"}}}
	for name, c := range map[string]struct {
		text      string
		additions []Addition
		want      string
	}{
		"no file":                {"", item, "s:\n  - new # why\n"},
		"only a comment":         {"# mine", key, "# mine\ns:\n  # why\n  new:\n    a: 1\n    b: 2\n"},
		"another key":            {"t: 1\n# end\n", item, "t: 1\n# end\n\ns:\n  - new # why\n"},
		"an indented file":       {"---\n  t: 1\n...\n", item, "---\n  t: 1\n\n  s:\n    - new # why\n...\n"},
		"a list":                 {"s:\n- old\n\n# about t\nt: 1\n", item, "s:\n- old\n- new # why\n\n# about t\nt: 1\n"},
		"two items":              {"s:\n- old\n", append(item, Addition{Value: "newer"}), "s:\n- old\n- new # why\n- newer\n"},
		"a list below a comment": {"s:\n# mine\n    - old\n # its own\nt: 1\n", item, "s:\n# mine\n    - old\n # its own\n    - new # why\nt: 1\n"},
		"a text with a #":        {"s:\n    - |\n      # text\nt: 1\n", item, "s:\n    - |\n      # text\n    - new # why\nt: 1\n"},
		"a mapping":              {"s: &x\n    old: 1\n", key, "s: &x\n    old: 1\n    # why\n    new:\n      a: 1\n      b: 2\n"},
		"no value":               {"s:\nt: 1\n", item, "s:\n  - new # why\nt: 1\n"},
		"an empty list":          {"s: [] # none yet\n", item, "s: # none yet\n  - new # why\n"},
		"brackets in a comment":  {"s: # none is s: []\n", item, "s: # none is s: []\n  - new # why\n"},
		"and before it":          {"s: [] # none is s: []\n", item, "s: # none is s: []\n  - new # why\n"},
		"another letter case":    {"S:\n- old\n", item, "S:\n- old\n- new # why\n"},
		"a list in brackets":     {"s: [old] # mine\n", item, "s: [\n  new, # why\n  old] # mine\n"},
		"a mapping in braces":    {"s: {old: 1}\n", key, "s: {\n  # why\n  new: {a: 1, b: 2},\n  old: 1}\n"},
		"JSON":                   {`{"名": [1], "s": []}`, item, "{\"名\": [1], \"s\": [\n  new, # why\n  ]}\n"},
		"JSON with no key":       {`{"t": 1}`, item, "{\n  s: [\n    new, # why\n  ],\n  \"t\": 1}\n"},
		"Windows line ends":      {"s:\r\n  - old\r\n", item, "s:\r\n  - old\r\n  - new # why\r\n"},
	} {
		got, err := Extend(c.text, "s", c.additions)
		testkit.Must(t, err)
		testkit.Equal(t, name, got, c.want)
	}
}

func TestExtendRefusesWhatWouldChangeSomethingElse(t *testing.T) {
	for _, text := range []string{"<<: {s: [old]}\n", "<<:\n  S:\n  - old\n", "{s: null}", "t: {u: &mine [old]}\ns: *mine\n", "s: &mine [old]\nt: *mine\n", "s: &mine []\nt: {u: *mine}\n"} {
		_, err := Extend(text, "s", []Addition{{Value: "new"}})
		testkit.Refused(t, err, "cannot add to s")
	}
}

func TestExtendNamesAnInvisibleLineEnd(t *testing.T) {
	_, err := Extend("t: 1\n# pasted\u2028\ns:\n", "s", []Addition{{Value: "new"}})
	testkit.Refused(t, err, "line 2", "invisible line separator")
}
