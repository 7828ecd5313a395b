package config

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
	"codearts_repo_exporter/internal/textfile"
)

const chineseConfig = "projects:\n  - id: " + idA + "\n    name: 订单中心\n    labels:\n      team: Zoë\n"

func TestAnyWayOfSavingGivesTheSameConfig(t *testing.T) {
	for name, text := range testkit.AsSaved(chineseConfig) {
		config, err := load(t, text)
		testkit.Must(t, err)
		testkit.Equal(t, name, describe(config), idA+" 订单中心 map[team:Zoë]")
	}
}

func TestLegacyCodePagesAreNamed(t *testing.T) {
	for _, name := range []string{"\xb6\xa9\xb5\xa5\xd6\xd0\xd0\xc4", "Zo\xeb"} {
		_, err := load(t, strings.Replace(chineseConfig, "订单中心", name, 1))
		testkit.Refused(t, err, "config.yml: line 3", "GBK or Windows-1252", "save the file as UTF-8")
	}
}

func TestIDsAsPeopleTypeThem(t *testing.T) {
	const digits, float = "00123456789012345678901234567890", "12345678901234567890123456789e10"
	for typed, want := range map[string]string{
		strings.ToUpper(idA): idA, `" ` + idA + ` "`: idA, "01234567-89ab-cdef-0123-456789abcdef": idA, digits: digits, float: float,
	} {
		config, err := load(t, "projects:\n  - "+typed+"\n  - id: "+typed+"\n")
		testkit.Must(t, err)
		testkit.Equal(t, typed, describe(config), want+" "+want+" map[]")
	}
}

func TestLimits(t *testing.T) {
	_, err := load(t, "projects: ["+idA+"]\n#"+strings.Repeat("x", 8<<20))
	testkit.Refused(t, err, "limit of 8 MiB")

	var text strings.Builder
	text.WriteString("projects:\n")
	for i := range 20_000 {
		fmt.Fprintf(&text, "- %032x\n", i)
	}
	_, err = load(t, text.String())
	testkit.Must(t, err)
	_, err = load(t, text.String()+"- "+idA)
	testkit.Refused(t, err, "line 20002", "limit of 20000 projects")
	_, err = load(t, text.String(), idA)
	testkit.Refused(t, err, "limit of 20000 projects")
}

func TestAListAtItsLimitLoadsAndALongerOneDoesNot(t *testing.T) {
	for _, c := range []struct {
		start, item string
		limit       int
	}{
		{start: "discovery:\n  exclude:\n", item: "  - p%d\n", limit: 1000},
		{start: "policies:\n  default:\n    roles:\n", item: "      r%d: no\n", limit: 2000},
	} {
		var text strings.Builder
		text.WriteString(c.start)
		for i := range c.limit {
			fmt.Fprintf(&text, c.item, i)
		}
		_, err := load(t, text.String(), idA)
		testkit.Must(t, err)
		_, err = load(t, text.String()+fmt.Sprintf(c.item, c.limit), idA)
		testkit.Refused(t, err, fmt.Sprint("limit of ", c.limit))
	}
}

func TestAliasesCannotMultiplyALongTextOrAList(t *testing.T) {
	for name, anchored := range map[string]string{"a text": strings.Repeat("x", 64_000), "a list": "[" + strings.Repeat("x,", 1000) + "]"} {
		for aliases, wantRefused := range map[int]bool{990: false, 1010: true} {
			_, err := parseYAML("a: &a " + anchored + "\nb: [" + strings.Repeat("*a,", aliases) + "]")
			testkit.Equal(t, fmt.Sprint(aliases, " aliases of ", name, " are refused"), err != nil, wantRefused)
		}
	}
}

func FuzzConfig(f *testing.F) {
	for _, text := range testkit.AsSaved(chineseConfig) {
		f.Add([]byte(text))
	}
	paths, err := filepath.Glob("testdata/*/*.yml")
	testkit.Must(f, err)
	for _, path := range paths {
		f.Add([]byte(testkit.Read(f, path)))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, err := textfile.Decode(raw)
		if err != nil {
			return
		}
		config, err := parseFile(text)
		if err != nil {
			return
		}
		seen := map[string]bool{}
		for _, project := range config.Projects {
			if id, _ := client.ParseProjectID(project.ID); id == "" || id != project.ID || seen[id] {
				t.Errorf("accepted the id %q", project.ID)
			}
			seen[project.ID] = true
		}
		testkit.Equal(t, "valid UTF-8", utf8.ValidString(describe(config)), true)
	})
}

func TestGBKInACommentDoesNoHarm(t *testing.T) {
	const gbk = "\xb6\xa9\xb5\xa5\xc2\x85: \xd1\xa7\xcf\xb0"
	config, err := load(t, "# "+gbk+"\n"+strings.Replace(chineseConfig, "labels:", "labels: # "+gbk, 1))
	testkit.Must(t, err)
	testkit.Equal(t, "projects", describe(config), idA+" 订单中心 map[team:Zoë]")

	// This name is GBK that happens to be valid UTF-8 as well.
	_, err = load(t, "# "+gbk+"\n"+strings.Replace(chineseConfig, "订单中心", "\xd1\xa7\xcf\xb0", 1))
	testkit.Refused(t, err, "line 4", "save the file as UTF-8")
}

func TestListsOfIDsAsPeoplePasteThem(t *testing.T) {
	const want = idA + " " + idA + " map[]; " + idB + " " + idB + " map[]"
	for _, separator := range []string{" ", ";", "，", "； ", "、", "\u3000"} {
		list := idA + separator + "https://devcloud.test/codehub/project/" + idB + "/codehub/1/home?ref=master"
		fromFlag, err := Source{IDs: []string{`"` + list + `"`}}.Load()
		testkit.Must(t, err)
		testkit.Equal(t, "from the flag", describe(fromFlag), want)
		fromFile, err := load(t, "projects:\n- "+list)
		testkit.Must(t, err)
		testkit.Equal(t, "from the file", describe(fromFile), want)
	}
	withCommas, err := load(t, "projects:\n- https://devcloud.test/scrum/"+idA+"/list?status=1,2&a=b;"+idB)
	testkit.Must(t, err)
	testkit.Equal(t, "from a URL with commas", describe(withCommas), want)
	_, err = Source{IDs: []string{"https://devcloud.test/scrum/" + idA + "?a=1," + idB[1:]}}.Load()
	testkit.Refused(t, err, idB[1:], "malformed")
	for _, text := range []string{idA + "\n" + idB, "- " + idA, "[" + idA + "]"} {
		_, err := load(t, text)
		testkit.Refused(t, err, "line 1", "\nprojects:\n  - ")
	}
}

func TestDatesAsPeopleTypeThem(t *testing.T) {
	const throughTheDay = "2027-03-31 2027-04-01T00:00:00Z"
	for typed, want := range map[string]string{
		"2027-03-31": throughTheDay, "2027/3/31": throughTheDay, "2027.3.31": throughTheDay, "2027年3月31日": throughTheDay, `"2027/03/31"`: throughTheDay,
		"9999-12-31":                "9999-12-31 9999-12-31T23:59:59Z",
		"2027-03-31T18:00:00+08:00": "2027-03-31T18:00:00+08:00 2027-03-31T10:00:00Z",
	} {
		config, err := load(t, "exceptions:\n- project: "+idA+"\n  role: Viewer\n  reason: a\n  until: "+typed, idA)
		testkit.Must(t, err)
		testkit.Equal(t, typed, config.Exceptions[0].Until+" "+config.Exceptions[0].End.UTC().Format(time.RFC3339), want)
	}
}
