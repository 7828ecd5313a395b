package config

import (
	"archive/tar"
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
		"a report in JSON":               {text: `{"generated_at": "2026-12-01T00:00:00Z", "projects": [{"id": "a"}]}`},
		"a part of one":                  {text: `{"projects": [{"id": "a"}], "summary": {"projects": 1}}`},
		"a report in JSON that is cut":   {text: "{\n\"generated_at\": \"2026\",\n\"projects\": [\n{\n"},
		"the projects of one":            {text: `{"projects": [{"id": "a", "status": "compliant"}]}`},
		"counts":                         {text: `{"projects": 12, "exceptions": 0}`},
		"a table":                        {text: "STATUS  PROJECT\n\nProjects: 0. In violation: 0.\n"},
		"a log that speaks of discovery": {text: "error: a: b\nDiscovery: on.\n"},
	} {
		for way, saved := range testkit.AsSaved(c.text) {
			testkit.Equal(t, name+", saved with "+way+", is a config", ExistsAt(testkit.File(t, "file", saved)), c.want)
		}
	}
}

// asDamaged returns text in forms that cannot be read, by the name of the damage.
func asDamaged(t *testing.T, text string) map[string]string {
	t.Helper()
	const comment = "# 一个注释\n"
	inUTF16 := func(text string) string { return testkit.AsSaved(text)["UTF-16 LE"] }
	inUTF32, err := utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewEncoder().String(comment + text)
	testkit.Must(t, err)
	return map[string]string{
		"a line added in UTF-16":           text + inUTF16(comment),
		"one added with no mark":           text + testkit.AsSaved(comment)["UTF-16 with no BOM"],
		"a byte-order mark, and one added": "\ufeff" + text + inUTF16(comment),
		"only its first line in UTF-8":     comment + inUTF16(text),
		"UTF-16 that is cut":               inUTF16(comment+text) + "#",
		"big-endian UTF-16 that is cut":    testkit.AsSaved(text)["UTF-16 BE"] + "#",
		"UTF-32":                           inUTF32,
		"zeros at the end":                 text + strings.Repeat("\x00", 4096),
		"zeros at the start":               strings.Repeat("\x00", 4096) + text,
		"too much of it":                   text + strings.Repeat("# "+strings.Repeat("-", 1022)+"\n", maxFileMiB<<10),
	}
}

func TestAFileThatCannotBeReadIsKnownByTheKeysThatCanBeMadeOut(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want bool
	}{
		"a list of projects":        {text: "projects:\n  - " + idA + "\n", want: true},
		"only discovery":            {text: "discovery:\n", want: true},
		"a mistake in the YAML too": {text: "projects: [" + idA + "\n", want: true},
		"only exceptions":           {text: "exceptions:\n  - {role: 浏览者}\n", want: true},
		"a comment":                 {text: "# projects: [" + idA + "]\n"},
		"a report in JSON":          {text: testkit.Read(t, "../report/testdata/report.json")},
		"a table":                   {text: testkit.Read(t, "../report/testdata/report.txt")},
		"a CSV file":                {text: testkit.Read(t, "../report/testdata/report.csv")},
		"metrics":                   {text: testkit.Read(t, "../../collector/testdata/golden.prom")},
		"another program's file":    {text: "project: shop\njobs: [a]\n"},
	} {
		for damage, damaged := range asDamaged(t, c.text) {
			path := testkit.File(t, "file", damaged)
			_, err := Source{Path: path}.read()
			testkit.Refused(t, err)
			testkit.Equal(t, name+", with "+damage+", is a config", ExistsAt(path), c.want)
		}
	}
}

func TestABinaryFileIsNoConfigThoughItHoldsOne(t *testing.T) {
	const config = "discovery:\npolicies:\n  default: {all_roles: false}\n"
	var archive strings.Builder
	writer := tar.NewWriter(&archive)
	testkit.Must(t, writer.WriteHeader(&tar.Header{Name: "config.yml", Size: int64(len(config))}))
	_, err := writer.Write([]byte(config))
	testkit.Must(t, err)
	testkit.Must(t, writer.Close())
	testkit.Equal(t, "an archive is a config", ExistsAt(testkit.File(t, "file", archive.String())), false)

	noise := make([]byte, 1<<20)
	_, err = rand.NewChaCha8([32]byte{}).Read(noise)
	testkit.Must(t, err)
	testkit.Equal(t, "noise is a config", ExistsAt(testkit.File(t, "file", string(noise))), false)
}
