package config

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/textfile"
)

// This file tells a config from other files, so that none is overwritten by a slip. One with a mistake in it counts too.

// The errors of ExistsAt complete a sentence about the file.
var (
	errCannotBeOpened = errors.New("cannot be opened")
	errNotText        = errors.New("is not text")
)

// ExistsAt says whether the file at path is a config that says anything, be it valid or not.
// It fails on a file of which that cannot be told. It opens only a regular one.
func ExistsAt(path string) (bool, error) {
	if !textfile.IsRegular(path) {
		return false, nil
	}
	start, isWhole, err := textfile.ReadStart(path, maxFileMiB)
	if err != nil {
		return false, errCannotBeOpened
	}
	text, err := textfile.Decode(start)
	if err != nil {
		return false, errNotText
	}
	if isWhole {
		if keys, err := parsedKeys(text); err == nil {
			return areOfConfig(keys), nil
		}
	}
	return areOfConfig(guessedKeys(text)), nil
}

// reportKeys are in check's JSON and in no config. The last two are keys of its projects.
var reportKeys = []string{"generated_at", "simulated", "summary", "status", "violations"}

func areOfConfig(keys []topLevelKey) bool {
	if areOfReport(keys) {
		keys = slices.DeleteFunc(keys, topLevelKey.isOfBoth)
	}
	return slices.ContainsFunc(keys, topLevelKey.isOfConfig)
}

// areOfReport takes two of the reportKeys, since one may have strayed into a config.
func areOfReport(keys []topLevelKey) bool {
	found := 0
	for _, name := range reportKeys {
		if slices.ContainsFunc(keys, func(k topLevelKey) bool { return k.name == name || slices.Contains(k.keysOfFirstItem, name) }) {
			found++
		}
	}
	return found >= 2
}

type topLevelKey struct {
	name            string // in lower case
	hasEntries      bool   // its value is a list or a mapping that is not empty, or holds an id
	keysOfFirstItem []string
}

func (k topLevelKey) isOfConfig() bool {
	if k.name == "discovery" { // Even with no value, it switches discovery on.
		return true
	}
	isSectionOrLikeOne := policy.Nearest(k.name, sectionNames) != ""
	return k.hasEntries && isSectionOrLikeOne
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
			name:            strings.ToLower(section.name),
			hasEntries:      len(content) > 0 || slices.ContainsFunc(splitIDs(section.value.Value), isProjectID),
			keysOfFirstItem: keysOfFirst(content),
		})
	}
	return keys, err
}

func keysOfFirst(items []*yaml.Node) (names []string) {
	if len(items) == 0 {
		return nil
	}
	all, _ := entries(items[0], "") // What is no mapping has none.
	for _, field := range all {
		names = append(names, field.name)
	}
	return names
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
		if key.hasEntries || slices.Contains(reportKeys, key.name) {
			keys = append(keys, key)
		}
	}
	return keys
}
