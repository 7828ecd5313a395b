package config

import (
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/textfile"
)

// This file tells a config from other files, so that none is overwritten by a slip. One with a mistake in it counts too.

// ExistsAt says whether the file at path is a config that says anything, be it valid or not.
// It is false for a file that cannot be opened.
func ExistsAt(path string) bool {
	if textfile.IsPipe(path) {
		return false
	}
	text, err := Source{Path: path}.read()
	if err != nil {
		text = textfile.Salvage(path)
	}
	return isConfig(text)
}

func isConfig(text string) bool {
	keys, err := parsedKeys(text)
	if err != nil {
		keys = guessedKeys(text)
	}
	if slices.ContainsFunc(keys, topLevelKey.isOfReport) {
		keys = slices.DeleteFunc(keys, topLevelKey.isOfBoth)
	}
	return slices.ContainsFunc(keys, topLevelKey.isOfConfig)
}

type topLevelKey struct {
	name        string // in lower case
	hasEntries  bool   // its value is a list or a mapping that is not empty, or holds an id
	hasVerdicts bool   // its items have a status
}

func (k topLevelKey) isOfConfig() bool {
	if k.name == "discovery" { // Even with no value, it switches discovery on.
		return true
	}
	isSectionOrLikeOne := policy.Nearest(k.name, sectionNames) != ""
	return k.hasEntries && isSectionOrLikeOne
}

func (k topLevelKey) isOfReport() bool {
	return k.name == "generated_at" || k.name == "summary" || k.hasVerdicts
}

// isOfBoth is true of the keys of check's JSON that could pass for a config's. guessedKeys finds the nested one too.
func (k topLevelKey) isOfBoth() bool {
	return k.name == "projects" || k.name == "exception"
}

// parsedKeys fails unless text is a YAML mapping, or empty.
func parsedKeys(text string) (keys []topLevelKey, _ error) {
	root, err := parseYAML(text)
	if err != nil {
		return nil, err
	}
	sections, err := entries(root, "the file")
	for _, section := range sections {
		content := section.value.Content
		keys = append(keys, topLevelKey{
			name:        strings.ToLower(section.name),
			hasEntries:  len(content) > 0 || slices.ContainsFunc(splitIDs(section.value.Value), isProjectID),
			hasVerdicts: len(content) > 0 && hasStatus(content[0]),
		})
	}
	return keys, err
}

func hasStatus(item *yaml.Node) bool {
	all, _ := entries(item, "") // What is no mapping has none.
	return slices.ContainsFunc(all, func(field entry) bool { return field.name == "status" })
}

// keyLine takes any indent, since that may be the mistake.
var keyLine = regexp.MustCompile(`(?m)^[\t\pZ{]*["']?(\w+)["']?[\t\pZ]*[:：][\t\pZ]*(.*)`)

// opensEntries tells "projects: [" from a sentence, such as the "Projects: 12. In violation: 0." that ends check's table.
var opensEntries = regexp.MustCompile(`^($|[#\[{&*-])`)

// guessedKeys goes by the starts of lines, for a text that YAML cannot read.
func guessedKeys(text string) (keys []topLevelKey) {
	for _, match := range keyLine.FindAllStringSubmatch(textfile.UnixLines(text), -1) {
		name, rest := match[1], match[2]
		key := topLevelKey{name: strings.ToLower(name), hasEntries: opensEntries.MatchString(rest)}
		if key.hasEntries || key.isOfReport() {
			keys = append(keys, key)
		}
	}
	return keys
}
