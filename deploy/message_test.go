package deploy_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"text/template"
	"unicode/utf8"

	"codearts_repo_exporter/internal/testkit"
)

const advice = "Correct it in the project's Repo settings. If it is meant, add an exception to the exporter's config."

// notification has the shape of what Alertmanager and the DingTalk bridge give a template.
type notification struct {
	Alerts                          struct{ Firing, Resolved []alert }
	CommonLabels, CommonAnnotations map[string]string
}

type alert struct{ Annotations map[string]string }

// violations is about projects with this name and a number.
func violations(team, name string, firing, resolved int) notification {
	var alerts []alert
	for i := range firing + resolved {
		summary := fmt.Sprintf("In project %s-%d, sync of the role 浏览者 should be off, but is not.", name, i)
		alerts = append(alerts, alert{Annotations: map[string]string{"summary": summary}})
	}
	n := notification{
		CommonLabels:      map[string]string{"alertname": "CodeArtsRepoPolicyViolation", "team": team},
		CommonAnnotations: map[string]string{"description": advice},
	}
	n.Alerts.Firing = alerts[:firing]
	n.Alerts.Resolved = alerts[firing:]
	return n
}

// message renders the shipped template with Go's built-in functions alone, less slice, which the bridge replaces.
func message(t *testing.T, data notification) string {
	t.Helper()
	noSlice := template.FuncMap{"slice": func() (string, error) { return "", errors.New("the bridge has another slice") }}
	parsed, err := template.New("").Option("missingkey=zero").Funcs(noSlice).Parse(testkit.Read(t, "prometheus/codearts_repo.tmpl"))
	testkit.Must(t, err)
	var text strings.Builder
	testkit.Must(t, parsed.ExecuteTemplate(&text, "codearts_repo.text", data))
	return text.String()
}

func TestTheChatMessageReadsWell(t *testing.T) {
	line := func(i int) string {
		return fmt.Sprintf("\n- In project R&D-%d, sync of the role 浏览者 should be off, but is not.", i)
	}
	const (
		title = "CodeArtsRepoPolicyViolation"
		ended = "\n\nNo longer firing, which does not always mean fixed: "
	)
	testkit.Equal(t, "one", message(t, violations("", "R&D", 1, 0)), title+"\n\nFiring: 1"+line(0)+"\n\n"+advice)
	testkit.Equal(t, "resolved", message(t, violations("web", "R&D", 0, 2)), title+", team web"+ended+"2"+line(0)+line(1))
	testkit.Equal(t, "many", message(t, violations("", "R&D", 150, 1)),
		title+"\n\nFiring: 150"+line(0)+line(1)+line(2)+line(3)+line(4)+"\n- and 145 more\n\n"+advice+ended+"1"+line(150))
}

func TestTheChatMessageFitsWeCom(t *testing.T) {
	const longestWholeName = 155
	for length := range 1000 {
		name := strings.Repeat("𠮷", length)
		data := violations(name, name, 15, 15)
		data.CommonAnnotations["description"] = strings.Repeat("long ", 100)
		text := message(t, data)
		testkit.Equal(t, fmt.Sprint(len(text), " bytes are under 2,000"), len(text) < 2000, true)
		testkit.Equal(t, "valid UTF-8", utf8.ValidString(text), true)
		if length <= longestWholeName {
			testkit.Contains(t, text, "-0, sync of the role 浏览者 should be off", "-15, sync")
		} else {
			testkit.Contains(t, text, " …\n- and 14 more")
		}
	}
}
