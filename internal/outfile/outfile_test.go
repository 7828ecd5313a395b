package outfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

// folderOf returns NAME=TEXT for each file beside path.
func folderOf(t *testing.T, path string) string {
	t.Helper()
	files, err := os.ReadDir(filepath.Dir(path))
	testkit.Must(t, err)
	var all []string
	for _, file := range files {
		all = append(all, file.Name()+"="+testkit.Read(t, filepath.Join(filepath.Dir(path), file.Name())))
	}
	return strings.Join(all, " ")
}

func withBackup(inputs ...string) Options {
	return Options{Backup: &Backup{Inputs: inputs, SaySame: strings.EqualFold}}
}

func TestNoTextIsLostAndNoneIsKeptTwice(t *testing.T) {
	for name, c := range map[string]struct {
		before     string
		options    Options
		want       string
		wantCopies Copies
	}{
		"a new file":         {options: withBackup(), want: "f=new"},
		"no backup":          {before: "f=a-longer-text", want: "f=new"},
		"a first copy":       {before: "f=a", options: withBackup(), want: "f=new f.bak=a", wantCopies: Copies{Newest: "f.bak"}},
		"the same text":      {before: "f=NEW f.bak=a", options: withBackup(), want: "f=new f.bak=a"},
		"a copy of the same": {before: "f=a f.bak=A", options: withBackup(), want: "f=new f.bak=a", wantCopies: Copies{Newest: "f.bak"}},
		"an input's name":    {before: "f=a f.bak=b", options: withBackup("f.bak"), want: "f=new f.bak=b f.bak.bak=a", wantCopies: Copies{Newest: "f.bak.bak"}},
		"older copies": {
			before: "f=a f.bak=b f.bak.1=c", options: withBackup(),
			want: "f=new f.bak=a f.bak.1=c f.bak.2=b", wantCopies: Copies{Newest: "f.bak", Older: "f.bak.2"},
		},
		"an older copy that is aside already": {
			before: "f=a f.bak=b f.bak.1=B", options: withBackup(),
			want: "f=new f.bak=a f.bak.1=B", wantCopies: Copies{Newest: "f.bak", Older: "f.bak.1"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for file := range strings.FieldsSeq(c.before) {
				path, text, _ := strings.Cut(file, "=")
				testkit.Write(t, path, text)
			}
			kept, err := Write("f", "new", c.options)
			testkit.Must(t, err)
			testkit.Equal(t, "folder", folderOf(t, "f"), c.want)
			testkit.Equal(t, "copies", kept, c.wantCopies)
		})
	}
}

func TestAWriteThatIsCalledOffLeavesNoTrace(t *testing.T) {
	options := withBackup()
	options.LastCheck = func() error { return errors.New("called off") }
	for path, want := range map[string]string{testkit.File(t, "f", "old"): "f=old", filepath.Join(t.TempDir(), "f"): ""} {
		_, err := Write(path, "new", options)
		testkit.Refused(t, err, "called off")
		testkit.Equal(t, "folder", folderOf(t, path), want)
	}
}

func TestAFileThatCannotBeKeptIsNotReplaced(t *testing.T) {
	path := testkit.File(t, "f", "old")
	testkit.Must(t, os.Mkdir(path+".bak", 0o700))
	_, err := Write(path, "new", withBackup())
	testkit.Refused(t, err, "could not be kept as "+path+".bak")
	testkit.Equal(t, "the file", testkit.Read(t, path), "old")
}

func TestALinkIsFollowedAndStandsInForNoCopy(t *testing.T) {
	path := testkit.File(t, "f", "a")
	testkit.Write(t, path+".bak", "b")
	testkit.Must(t, os.Symlink(path+".bak", path+".bak.1"))
	link := filepath.Join(t.TempDir(), "link")
	testkit.Must(t, os.Symlink(path, link))
	_, err := Write(link, "new", withBackup())
	testkit.Must(t, err)
	testkit.Equal(t, "the file's folder", folderOf(t, path), "f=new f.bak=a f.bak.1=a f.bak.2=b")
	testkit.Equal(t, "the link's folder", folderOf(t, link), "link=new")
}
