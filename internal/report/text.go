package report

import (
	"strconv"
	"strings"
	"unicode"
)

// invisible runes can steer a terminal, or reorder what it shows.
func invisible(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// printable writes invisible runes as escapes, so that they are seen and do nothing.
func printable(text string) string {
	return escapeInvisible(text, func(r rune) string { return strings.Trim(strconv.QuoteRuneToASCII(r), "'") })
}

func escapeInvisible(text string, escape func(rune) string) string {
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
