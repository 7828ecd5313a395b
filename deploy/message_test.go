package deploy_test

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"text/template"
	"time"
	"unicode/utf8"

	"pgregory.net/rapid"

	"codearts_repo_exporter/internal/testkit"
)

const (
	advice = "Correct it in the project's Repo settings."

	longestDescription = 200 // The template cuts one there.
)

var noon = time.Date(2026, time.March, 2, 12, 0, 0, 0, time.UTC)

func TestMain(m *testing.M) {
	testkit.Isolate()
	m.Run()
}

// notification has the shape of what Alertmanager and the DingTalk bridge give a template.
type notification struct {
	Alerts                          struct{ Firing, Resolved []alert }
	CommonLabels, CommonAnnotations map[string]string
}

type alert struct {
	Status           string
	Annotations      map[string]string
	StartsAt, EndsAt time.Time
}

// violations is about projects with this name and a number. All began at noon, and those that are resolved ended together.
func violations(team, name string, firing, resolved int) notification {
	var alerts []alert
	for i := range firing + resolved {
		summary := fmt.Sprintf("In project %s-%d, sync of the role 浏览者 should be off, but was found on.", name, i)
		next := alert{Status: "firing", Annotations: map[string]string{"summary": summary}, StartsAt: noon}
		if i >= firing {
			next.Status = "resolved"
			next.EndsAt = noon.Add(time.Hour)
		}
		alerts = append(alerts, next)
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
	return render(t, `{{ template "codearts_repo.text" . }}`, data)
}

// render takes the text of a receiver's message, which may use the shipped template.
func render(t *testing.T, receiverText string, data notification) string {
	t.Helper()
	noSlice := template.FuncMap{"slice": func() (string, error) { return "", errors.New("the bridge has another slice") }}
	parsed, err := template.New("").Option("missingkey=zero").Funcs(noSlice).Parse(testkit.Read(t, "prometheus/codearts_repo.tmpl"))
	testkit.Must(t, err)
	parsed, err = parsed.New("message").Parse(receiverText)
	testkit.Must(t, err)
	var text strings.Builder
	testkit.Must(t, parsed.Execute(&text, data))
	return text.String()
}

func TestTheChatMessageReadsWell(t *testing.T) {
	line := func(i int) string {
		return fmt.Sprintf("\n- In project R&D-%d, sync of the role 浏览者 should be off, but was found on.", i)
	}
	const (
		title = "CodeArtsRepoPolicyViolation"
		ended = "\n\nNo longer firing, which does not always mean fixed: "
	)
	testkit.Equal(t, "one", message(t, violations("", "R&D", 1, 0)), title+"\n\nFiring: 1"+line(0)+"\n\n"+advice)
	testkit.Equal(t, "resolved", message(t, violations("web", "R&D", 0, 2)), title+", team web"+ended+"2"+line(0)+line(1))
	testkit.Equal(t, "many", message(t, violations("", "R&D", 150, 1)),
		title+"\n\nFiring: 150"+line(0)+line(1)+line(2)+line(3)+line(4)+
			"\n- and 145 more: see Alertmanager, or the exporter's /status\n\n"+advice+ended+"1"+line(150))
	testkit.Equal(t, "many resolved", message(t, violations("", "R&D", 0, 6)),
		title+ended+"6"+line(0)+line(1)+line(2)+line(3)+line(4)+"\n- and 1 more: see ALERTS in Prometheus")
}

// listed returns the numbers of the projects that a message names, in its order.
func listed(text string) string {
	var numbers []string
	for _, match := range regexp.MustCompile(`-(\d+), sync`).FindAllStringSubmatch(text, -1) {
		numbers = append(numbers, match[1])
	}
	return fmt.Sprint(numbers)
}

func TestTheChatMessageNamesWhatIsNewFirst(t *testing.T) {
	data := violations("web", "shop", 8, 8)
	data.Alerts.Firing[7].StartsAt = noon.Add(3 * time.Hour)
	data.Alerts.Resolved[5].StartsAt = noon.Add(time.Minute) // It began last, but that is no news now.
	data.Alerts.Resolved[6].EndsAt = noon.Add(3 * time.Hour)
	testkit.Equal(t, "projects", listed(message(t, data)), "[7 0 1 2 3 14 8 9 10 11]")
}

func TestTheChatMessageNamesWhatIsNewWhereOnlyOneFits(t *testing.T) {
	data := violations("web", strings.Repeat("x", 400), 3, 0)
	data.Alerts.Firing[1].StartsAt = noon.Add(time.Minute)
	text := message(t, data)
	testkit.Equal(t, "projects", listed(text), "[1]")
	testkit.Contains(t, text, "- and 2 more")
}

func TestTheChatMessageListsTheFiveLatestWhateverTheirOrder(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		delays := rapid.SliceOfN(rapid.IntRange(0, 4), 1, 12).Draw(r, "milliseconds after noon")
		data := violations("web", "shop", len(delays), 0)
		var latestFirst []int
		for i, delay := range delays {
			data.Alerts.Firing[i].StartsAt = noon.Add(time.Duration(delay) * time.Millisecond)
			latestFirst = append(latestFirst, i)
		}
		slices.SortStableFunc(latestFirst, func(a, b int) int { return delays[b] - delays[a] })
		testkit.Equal(r, "projects", listed(message(t, data)), fmt.Sprint(latestFirst[:min(5, len(delays))]))
	})
}

func TestEveryDescriptionFitsTheChatMessage(t *testing.T) {
	for _, rule := range decode[ruleFile](t, "prometheus/rules.yml").Groups[0].Rules {
		if rule.Alert == "" {
			continue
		}
		data := violations("web", "shop", 1, 0)
		data.CommonAnnotations = rule.Annotations
		description := rule.Annotations["description"]
		testkit.Contains(t, message(t, data), description)
		// The template counts characters, but the room for a link is in bytes.
		testkit.Equal(t, fmt.Sprint(rule.Alert, "'s ", len(description), " bytes fit"), len(description) <= longestDescription, true)
	}
}

func TestTheLongestChatMessageLeavesTheRoomThatTheManualPromises(t *testing.T) {
	const weComLimit, room = 2048, 100
	testkit.Contains(t, testkit.Read(t, "../docs/alerting.md"), fmt.Sprint("at least ", room, " of WeCom's 2,048 bytes"))
	data := violations(strings.Repeat("𠮷", 100), "shop", 5000, 5000)
	data.CommonLabels["alertname"] = "CodeArtsRepoCredentialExpiring"
	data.CommonAnnotations["description"] = strings.Repeat("x", 2*longestDescription)
	for _, alerts := range [][]alert{data.Alerts.Firing, data.Alerts.Resolved} {
		alerts[0].Annotations["summary"] = strings.Repeat("x", 690)
		alerts[1].Annotations["summary"] = "last" // It fills the list to its last byte.
	}
	text := message(t, data)
	testkit.Equal(t, "full lists", strings.Count(text, "- last\n- and 4998 more"), 2)
	testkit.Equal(t, fmt.Sprint(len(text), " bytes leave room"), len(text)+room <= weComLimit, true)
}

func TestTheManualsLinkLeadsToTheTeamsStatus(t *testing.T) {
	example := testkit.Example(t, "../docs/alerting.md", "### A link to the team's list")
	receiver := decode[struct{ Message string }](t, testkit.File(t, "receiver.yml", example))
	for team, query := range map[string]string{"R&D 支付": "R%26D+%E6%94%AF%E4%BB%98", "": ""} {
		data := violations(team, "shop", 1, 0)
		testkit.Equal(t, "message", render(t, receiver.Message, data), message(t, data)+"\n\nhttps://exporter.example/status?team="+query)
	}
}

func TestTheChatMessageFitsWeCom(t *testing.T) {
	const longestWholeName = 153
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
