// Package printable keeps the text of users and of the API from steering a terminal, or flooding it.
package printable

import (
	"strconv"
	"strings"
	"unicode"
)

// invisible runes can steer a terminal, or reorder what it shows.
func invisible(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Text writes invisible runes as escapes, so that they are seen and do nothing.
func Text(text string) string {
	return Escape(text, func(r rune) string { return strings.Trim(strconv.QuoteRuneToASCII(r), "'") })
}

// Escape replaces each invisible rune by what escape returns for it.
func Escape(text string, escape func(rune) string) string {
	if !strings.ContainsFunc(text, invisible) {
		return text
	}
	var escaped strings.Builder
	for _, r := range text {
		if invisible(r) {
			escaped.WriteString(escape(r))
		} else {
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}
