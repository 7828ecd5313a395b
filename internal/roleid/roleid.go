// Package roleid says when two roles are the same.
package roleid

import (
	"strings"
	"unicode"
)

// Key is equal for two records of one role of a project.
type Key struct{ id, name string }

// Of tells roles apart by id, or by name where the API gives no id.
func Of(id, name string) Key {
	if id == "" {
		return Key{name: name}
	}
	return Key{id: id}
}

// Fold is equal for two ways that people write one name or id.
// It goes through upper case for the letters that have two lower ones, such as the Greek sigma.
func Fold(name string) string {
	return strings.Map(func(r rune) rune { return unicode.ToLower(unicode.ToUpper(r)) }, strings.TrimSpace(name))
}
