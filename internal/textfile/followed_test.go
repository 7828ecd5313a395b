package textfile

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/internal/testkit"
)

func TestAFollowedFileIsReadOnceASecondAndAfterARefusal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := testkit.File(t, "secret", "first")
		file, err := Follow(path, 1, func(text string) (string, error) { return text, nil }, log.NewNopLogger())
		testkit.Must(t, err)
		for _, step := range []struct {
			content string
			before  func()
			want    string
		}{
			{"at the start", func() {}, "at the start"},
			{"at once", func() {}, "at the start"},
			{"after a refusal", file.Expire, "after a refusal"},
			{"a second later", func() { <-time.After(time.Second) }, "a second later"},
		} {
			testkit.Write(t, path, step.content)
			step.before()
			testkit.Equal(t, step.content, file.Current(), step.want)
		}
	})
}

func TestOnlyANewSecretIsLogged(t *testing.T) {
	path := testkit.File(t, "secret", "first")
	parse := func(text string) (string, error) {
		if text == "" {
			return "", errors.New("it is empty")
		}
		return strings.TrimSpace(text), nil
	}
	var logs testkit.Buffer
	file, err := Follow(path, 1, parse, log.NewLogfmtLogger(&logs))
	testkit.Must(t, err)
	for _, step := range []struct {
		name, content string
		wantLines     int
	}{
		{name: "the start", content: "first"},
		{name: "the same secret, saved anew", content: "first\n"},
		{name: "a new secret", content: "second", wantLines: 1},
		{name: "the next use", content: "second"},
		{name: "a half-written file", content: ""},
		{name: "its repair", content: "second"},
		{name: "the first secret again", content: "first", wantLines: 1},
	} {
		testkit.Write(t, path, step.content)
		file.Expire()
		file.NoteUse(file.Current())
		logged := logs.Take()
		testkit.Equal(t, "lines after "+step.name, strings.Count(logged, `level=info msg="The credential has changed`), step.wantLines)
		testkit.Lacks(t, logged, "first", "second")
		if step.wantLines > 0 {
			testkit.Contains(t, logged, "file="+path)
		}
	}
}

func TestASecretIsNotLoggedUntilItIsUsed(t *testing.T) {
	path := testkit.File(t, "secret", "first")
	var logs testkit.Buffer
	file, err := Follow(path, 1, func(text string) (string, error) { return text, nil }, log.NewLogfmtLogger(&logs))
	testkit.Must(t, err)
	testkit.Write(t, path, "second")
	testkit.Equal(t, "content", file.Current(), "second")
	testkit.Equal(t, "log before its use", logs.String(), "")

	file.NoteUse("second")
	file.NoteUse("first") // A request that began earlier may come later.
	testkit.Equal(t, "lines after its use", strings.Count(logs.String(), "\n"), 1)
}
