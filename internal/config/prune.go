package config

import (
	"errors"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

var errCannotPrune = errors.New("cannot remove exceptions without changing something else: " +
	"write out any anchor or alias that they hold, or remove those that check names by hand")

// RemoveExceptions deletes exceptions of the config from its text. A comment that has a line to itself stays.
func (c *Config) RemoveExceptions(isUnwanted func(Exception) bool) (string, error) {
	var positions []int
	for i, e := range c.Exceptions {
		if isUnwanted(e) {
			positions = append(positions, i)
		}
	}
	return edit(c.Text, "exceptions", -len(positions), errCannotPrune, func(text string, root *yaml.Node) string {
		all := exceptionNodes(root)
		var unwanted []*yaml.Node
		for _, i := range positions {
			unwanted = append(unwanted, all[i])
		}
		return removeItems(text, unwanted)
	})
}

// exceptionNodes returns the items of a valid file that has exceptions.
func exceptionNodes(root *yaml.Node) []*yaml.Node {
	sections, _ := entries(root, "")
	at := slices.IndexFunc(sections, func(section entry) bool { return strings.EqualFold(section.name, "exceptions") })
	return sections[at].value.Content
}

// removeItems takes mappings of one list, in their order.
func removeItems(text string, items []*yaml.Node) string {
	lineStarts := lineStartsOf(text)
	var kept strings.Builder
	done := 0 // The text before this has been kept or cut.
	for _, item := range items {
		own := spanOf(item, text, lineStarts)
		if own.start < done {
			return text // It is an alias, and so has its anchor's place. Removing nothing makes the edit fail.
		}
		cut := own.withSurroundings(text, done)
		kept.WriteString(text[done:cut.start])
		comments := commentLines(text[cut.start:cut.end], item)
		if comments != "" && !strings.HasSuffix(kept.String(), "\n") {
			kept.WriteString("\n")
		}
		kept.WriteString(comments)
		done = cut.end
	}
	return kept.String() + text[done:]
}

// commentLines returns the comments in the text of an item that have a line to themselves, but for the item's dash or brace.
func commentLines(text string, item *yaml.Node) (comments string) {
	for line := range strings.Lines(text) {
		before, comment, hasComment := strings.Cut(strings.TrimSuffix(line, "\n"), "#")
		startsLine := hasComment && strings.Trim(before, " \t-{") == ""
		if startsLine && !isInBlockText(line, item) {
			comments += strings.Repeat(" ", len(before)) + "#" + comment + "\n"
		}
	}
	return comments
}

// isInBlockText says whether line belongs to a value of item that starts with | or >, where a # is no comment.
func isInBlockText(line string, item *yaml.Node) bool {
	keyIndent := item.Content[0].Column - 1
	if len(indentOf(line)) <= keyIndent {
		return false
	}
	return slices.ContainsFunc(item.Content, func(value *yaml.Node) bool {
		isBlockText := value.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0
		return isBlockText && strings.Contains(value.Value, strings.TrimSpace(line))
	})
}
