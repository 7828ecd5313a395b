package textfile

import "strings"

// Unquote drops the space around a value, and one pair of quotes, which docker --env-file passes on.
func Unquote(text string) string {
	text = strings.TrimSpace(text)
	for _, pair := range [][2]string{{`"`, `"`}, {"'", "'"}, {"“", "”"}, {"‘", "’"}} {
		if rest, opened := strings.CutPrefix(text, pair[0]); opened && strings.HasSuffix(rest, pair[1]) {
			return strings.TrimSpace(strings.TrimSuffix(rest, pair[1]))
		}
	}
	return text
}
