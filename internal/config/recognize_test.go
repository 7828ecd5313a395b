package config

import (
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode/utf32"

	"codearts_repo_exporter/internal/testkit"
)

func TestAConfigIsKnownByItsKeysWhetherOrNotItIsValid(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want bool
	}{
		"a valid config":                 {text: "projects: [" + idA + "]\n", want: true},
		"projects with entries":          {text: "projects: [{id: " + idA + "}]\n", want: true},
		"a mistake above the first key":  {text: "name: [\nprojects:\n- " + idA + "\n", want: true},
		"only discovery":                 {text: "discovery:\n", want: true},
		"JSON, in another letter case":   {text: `{"Policies": {"default": {"all_roles": false}}}`, want: true},
		"merged keys":                    {text: "<<: {assign: [{name: a, policy: none}]}\n", want: true},
		"a misspelt key in a policy":     {text: "policies:\n  default:\n    other_role: false\n", want: true},
		"a misspelt top-level key":       {text: "projects: []\npolices: {default: {all_roles: no}}\n", want: true},
		"an id in place of a list":       {text: "projects: " + idA + "\n", want: true},
		"a bracket that is not closed":   {text: "projects: [" + idA + "\n", want: true},
		"a brace that is not closed":     {text: `{"exceptions": [{"project": "a"}]`, want: true},
		"a tab":                          {text: "policies: # ours\n\tdefault: {all_roles: no}\n", want: true},
		"a full-width colon":             {text: "projects：\n  - " + idA + "\n", want: true},
		"a key twice":                    {text: "projects:\n- " + idA + "\nprojects:\n- " + idB + "\n", want: true},
		"a merge conflict":               {text: "<<<<<<< ours\nexceptions:\n- {role: a}\n=======\n>>>>>>> theirs\n", want: true},
		"a key that a report has too":    {text: "summary: ours\npolicies: {default: {all_roles: no}}\n", want: true},
		"an empty file":                  {text: ""},
		"a comment":                      {text: "# projects: [" + idA + "]\n"},
		"an empty mapping":               {text: "{}\n"},
		"empty sections":                 {text: "{\n\"projects\": [],\n\"policies\": {},\n\"exceptions\": null\n}\n"},
		"another program's file":         {text: "project: shop\njobs:\n  projects: [a]\n"},
		"projects and a stray summary":   {text: "summary: ours\nprojects: [" + idA + "]\n", want: true},
		"the same, in JSON":              {text: `{"projects": [{"id": "a"}], "summary": {"projects": 1}}`, want: true},
		"the same, with a mistake":       {text: "summary: ours\nsummary: again\nprojects: [" + idA + "\n", want: true},
		"projects and a stray date":      {text: "generated_at: today\nprojects: [" + idA + "]\n", want: true},
		"a project with a stray status":  {text: "projects: [{id: " + idA + ", status: active}]\n", want: true},
		"a report in JSON":               {text: testkit.Read(t, "../report/testdata/report.json")},
		"a part of one":                  {text: `{"projects": [{"id": "a", "status": "compliant"}], "summary": {"projects": 1}}`},
		"a report in JSON that is cut":   {text: "{\n\"generated_at\": \"2026\",\n\"simulated\": false,\n\"projects\": [\n{\n"},
		"the projects of one":            {text: `{"projects": [{"id": "a", "status": "compliant", "violations": []}]}`},
		"counts":                         {text: `{"projects": 12, "exceptions": 0}`},
		"a table":                        {text: "STATUS  PROJECT\n\nProjects: 0. In violation: 0.\n"},
		"a log that speaks of discovery": {text: "error: a: b\nDiscovery: on.\n"},
	} {
		for way, saved := range testkit.AsSaved(c.text) {
			isConfig, err := ExistsAt(testkit.File(t, "file", saved))
			testkit.Must(t, err)
			testkit.Equal(t, name+", saved with "+way+", is a config", isConfig, c.want)
		}
	}
}

func TestAFileThatIsNotTextCouldBeAConfig(t *testing.T) {
	const text, comment = "discovery:\n", "# 一个注释\n"
	inUTF16 := func(text string) string { return testkit.AsSaved(text)["UTF-16 LE"] }
	inUTF32, err := utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewEncoder().String(text)
	testkit.Must(t, err)
	noise := make([]byte, 1<<20)
	_, err = rand.NewChaCha8([32]byte{}).Read(noise)
	testkit.Must(t, err)
	for name, content := range map[string]string{
		"a line added in UTF-16":       text + inUTF16(comment),
		"only its first line in UTF-8": comment + inUTF16(text),
		"UTF-16 with no mark":          testkit.InUnmarkedUTF16(text),
		"UTF-16 that is cut":           inUTF16(text) + "#",
		"UTF-32":                       inUTF32,
		"zeros at the end":             text + strings.Repeat("\x00", 4096),
		"noise":                        string(noise),
		"more noise than a config has": strings.Repeat(string(noise), maxFileMiB+1),
	} {
		_, err := ExistsAt(testkit.File(t, "file", content))
		testkit.Equal(t, "doubt about "+name, err, errNotText)
	}
}

func TestAFileThatIsTooLargeIsJudgedByItsStart(t *testing.T) {
	rest := strings.Repeat("# "+strings.Repeat("-", 1022)+"\n", maxFileMiB<<10) + "\x00"
	for name, c := range map[string]struct {
		start string
		want  bool
	}{
		"a list of projects": {start: "projects:\n  - " + idA + "\n", want: true},
		"only exceptions":    {start: "exceptions:\n  - {role: 浏览者}\n", want: true},
		"a report in JSON":   {start: testkit.Read(t, "../report/testdata/report.json")},
		"a table":            {start: testkit.Read(t, "../report/testdata/report.txt")},
		"a CSV file":         {start: testkit.Read(t, "../report/testdata/report.csv")},
		"metrics":            {start: testkit.Read(t, "../../collector/testdata/golden.prom")},
	} {
		isConfig, err := ExistsAt(testkit.File(t, "file", c.start+rest))
		testkit.Must(t, err)
		testkit.Equal(t, name+" is a config", isConfig, c.want)
	}
}
