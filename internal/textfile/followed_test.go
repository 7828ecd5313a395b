package textfile

import (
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
