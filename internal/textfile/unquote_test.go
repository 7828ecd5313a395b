package textfile

import (
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestOnlyOnePairOfMatchingQuotesIsDropped(t *testing.T) {
	for typed, want := range map[string]string{
		` "key" `: "key", "' key '": "key", "“key”": "key", "‘key’": "key",
		`"'key'"`: "'key'", `"key'`: `"key'`, `"`: `"`, `k"e"y`: `k"e"y`,
	} {
		testkit.Equal(t, typed, Unquote(typed), want)
	}
}
