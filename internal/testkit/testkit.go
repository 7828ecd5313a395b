// Package testkit holds what the tests of several packages share.
package testkit

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

var update = flag.Bool("update", false, "rewrite generated and golden files")

// Golden fails if the file at path is not got. With -update it writes the file.
func Golden(t testing.TB, path, got string) {
	t.Helper()
	if *update {
		Write(t, path, got)
	}
	if want := strings.ReplaceAll(Read(t, path), "\r\n", "\n"); got != want {
		t.Errorf("%s is stale: run `make generate` and review the diff", path)
	}
}

// GoldenSection is Golden for the part of a page that is marked as generated from source.
func GoldenSection(t testing.TB, path, source, got string) {
	t.Helper()
	start := "<!-- Generated from " + source + ` by "make generate". -->` + "\n"
	end := "<!-- End of the generated part. -->"
	before, rest, _ := strings.Cut(strings.ReplaceAll(Read(t, path), "\r\n", "\n"), start)
	_, after, _ := strings.Cut(rest, end)
	Golden(t, path, before+start+got+end+after)
}

// File writes a temporary file and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Write(t, path, content)
	return path
}

// Write replaces a file's content.
func Write(t testing.TB, path, content string) {
	t.Helper()
	Must(t, os.WriteFile(path, []byte(content), 0o600))
}

// Read returns a file's content.
func Read(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	Must(t, err)
	return string(content)
}

// Reporter is the part of testing.TB that property tests have too.
type Reporter interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// Must stops the test on an error.
func Must(t Reporter, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v", err)
	}
}

// Equal fails unless got is want.
func Equal[T comparable](t Reporter, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// Contains fails unless text holds every part.
func Contains(t Reporter, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.4000s", part, text)
		}
	}
}

// Lacks fails if text holds any part.
func Lacks(t Reporter, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q must not be in:\n%.4000s", part, text)
		}
	}
}

// Refused fails unless err is an error whose text holds every part.
func Refused(t Reporter, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("got no error, want one with %q", parts)
		return
	}
	Contains(t, err.Error(), parts...)
}

// Isolate hides the developer's own credentials, endpoints and proxies from this process,
// and fixes the seed of property tests unless -rapid.seed gives one. Call it from TestMain.
func Isolate() {
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if isPersonal(strings.ToUpper(name)) {
			_ = os.Unsetenv(name)
		}
	}
	nowhere := filepath.Join(os.TempDir(), "codearts-repo-exporter-no-such-home")
	_ = os.Setenv("HOME", nowhere)
	_ = os.Setenv("USERPROFILE", nowhere)
	_ = flag.Set("rapid.seed", "1") // No such flag where there are no property tests.
}

func isPersonal(name string) bool {
	return strings.HasPrefix(name, "HUAWEICLOUD_") || strings.HasPrefix(name, "CODEARTS_") ||
		strings.HasPrefix(name, "HC_CONTAINER_") || strings.HasSuffix(name, "_PROXY") || name == "NO_COLOR"
}

// Buffer collects output from several goroutines.
type Buffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *Buffer) Write(data []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(data)
}

func (b *Buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.String()
}

// Take returns the output so far, and frees it.
func (b *Buffer) Take() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	text := b.buffer.String()
	b.buffer = bytes.Buffer{}
	return text
}
