//go:build e2e

package e2e

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"codearts_repo_exporter/internal/testkit"
)

const advice = "Correct it in the project's Repo settings. If it is meant, add an exception to the exporter's config."

// message has amtool render the shipped template for violations of projects with this name and a number.
func message(t *testing.T, team, name string, firing, resolved int) string {
	t.Helper()
	type alert struct {
		Status      string
		Annotations map[string]string
	}
	data := struct {
		Alerts                          []alert
		CommonLabels, CommonAnnotations map[string]string
	}{nil, map[string]string{"alertname": "CodeArtsRepoPolicyViolation", "team": team}, map[string]string{"description": advice}}
	for i := range firing + resolved {
		summary := fmt.Sprintf("In project %s-%d, sync of the role 浏览者 should be off, but is not.", name, i)
		data.Alerts = append(data.Alerts, alert{map[bool]string{true: "firing", false: "resolved"}[i < firing], map[string]string{"summary": summary}})
	}
	content, err := json.Marshal(data)
	testkit.Must(t, err)
	return run(t, "amtool", "template", "render", "--template.glob=codearts_repo.tmpl", `--template.text={{ template "codearts_repo.text" . }}`,
		"--template.data="+testkit.File(t, "alerts.json", string(content)))
}

func TestTheChatMessageReadsWell(t *testing.T) {
	t.Parallel()
	line := func(i int) string {
		return fmt.Sprintf("\n- In project R&D-%d, sync of the role 浏览者 should be off, but is not.", i)
	}
	const title = "CodeArts Repo: PolicyViolation"
	testkit.Equal(t, "one", message(t, "", "R&D", 1, 0), title+"\nFiring: 1"+line(0)+"\n"+advice)
	testkit.Equal(t, "resolved", message(t, "web", "R&D", 0, 2), title+", team web\nResolved, so no longer true: 2"+line(0)+line(1))
	testkit.Equal(t, "many", message(t, "", "R&D", 150, 1),
		title+"\nFiring: 150"+line(0)+line(1)+line(2)+line(3)+line(4)+"\n- and 145 more\n"+advice+"\nResolved, so no longer true: 1"+line(150))
}

func TestTheChatMessageFitsWeCom(t *testing.T) {
	t.Parallel()
	for _, length := range []int{4, 16, 64, 100, 1000} {
		name := strings.Repeat("𠮷", length)
		text := message(t, name, name, 75, 75)
		testkit.Equal(t, fmt.Sprint(len(text), " bytes are under 2,000"), len(text) < 2000, true)
		testkit.Equal(t, "valid UTF-8", utf8.ValidString(text), true)
		testkit.Contains(t, text, "-0, sync of the role 浏览者 should be off", "-75, sync", advice)
	}
}
