package testkit

import (
	"regexp"
	"strings"
	"testing"
)

var yamlBlock = regexp.MustCompile("(?s)\n( *)```yaml(\n.*?)```")

// Example returns the first YAML block after some text of a page, as a reader would copy it.
func Example(t testing.TB, page, after string) string {
	t.Helper()
	_, rest, _ := strings.Cut(strings.ReplaceAll(Read(t, page), "\r\n", "\n"), after)
	match := yamlBlock.FindStringSubmatch(rest)
	if match == nil {
		t.Fatalf("%s has no YAML after %q", page, after)
	}
	indent, lines := match[1], match[2]
	return strings.TrimPrefix(strings.ReplaceAll(lines, "\n"+indent, "\n"), "\n")
}
