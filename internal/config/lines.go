package config

import "strings"

// This file finds lines by their number, from 1. It copies none, since a file can have millions.

// firstLines returns so many lines of text, with their ends.
func firstLines(text string, count int) string {
	end := 0
	for line := range strings.Lines(text) {
		if count <= 0 {
			break
		}
		count--
		end += len(line)
	}
	return text[:end]
}

// contentBefore returns the nearest earlier line that has content, or 0.
func contentBefore(text string, number int) (nearest int) {
	current := 0
	for line := range strings.Lines(firstLines(text, number-1)) {
		current++
		if hasContent(line) {
			nearest = current
		}
	}
	return nearest
}

// firstContent returns the first line that has content, or 0.
func firstContent(text string) int {
	current := 0
	for line := range strings.Lines(text) {
		current++
		if hasContent(line) {
			return current
		}
	}
	return 0
}
