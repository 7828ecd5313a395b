package exporter

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"codearts_repo_exporter/internal/report"
	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// The oracle in this file works on the wire's JSON and the config's YAML, and shares no code with package policy.

// spellings has the ways to write each role of a small world. The first is the manager, and the last is a custom role.
var spellings = [][]string{
	{"Project manager", "项目经理"}, {"Developer", "开发人员"}, {"Viewer", "浏览者", "viewer"},
	{"Operation manager", "运维经理", "O&M manager"}, {"Contractor"},
}

// neverListed stands for the built-in roles that the small world leaves out.
const manager, custom, neverListed = 0, 4, 5

type wireRole struct {
	ID   string `json:"role_id,omitempty"`
	Name string `json:"role_name"`
	Type string `json:"role_type,omitempty"`
	Tick *bool  `json:"role_sync_enabled,omitempty"`
	role int
}

type wireReply struct {
	Sync     *bool      `json:"sync_enabled,omitempty"`
	AllRoles *bool      `json:"sync_all_role_enabled,omitempty"`
	Roles    []wireRole `json:"role_sync,omitempty"`
}

type writtenPolicy struct {
	Sync     *bool             `json:"sync_enabled,omitempty"`
	AllRoles *bool             `json:"all_roles,omitempty"`
	Others   *bool             `json:"other_roles,omitempty"`
	Roles    map[string]string `json:"roles,omitempty"`
	byRole   map[int]string
}

func drawCase(t *rapid.T) (reply wireReply, rules writtenPolicy) {
	maybe := rapid.SampledFrom([]*bool{nil, new(true), new(false)})
	mostly := rapid.SampledFrom([]*bool{new(true), new(true), new(true), new(false), nil})
	rarely := rapid.SampledFrom([]*bool{nil, nil, nil, new(false), new(true)})
	reply = wireReply{Sync: mostly.Draw(t, "sync"), AllRoles: maybe.Draw(t, "all roles")}
	rules = writtenPolicy{rarely.Draw(t, "sync"), rarely.Draw(t, "all"), rarely.Draw(t, "others"), map[string]string{}, map[int]string{}}
	for role, names := range spellings {
		if expected := rapid.SampledFrom([]string{"", "", "", "false", "true", "any"}).Draw(t, "rule"); expected != "" {
			rules.Roles[rapid.SampledFrom(names).Draw(t, "key")], rules.byRole[role] = expected, expected
		}
		if rapid.Bool().Draw(t, "listed") {
			kind := map[bool]string{true: simulator.Custom, false: simulator.BuiltIn}[role == custom]
			reply.Roles = append(reply.Roles, wireRole{
				rapid.SampledFrom([]string{fmt.Sprint("id", role), ""}).Draw(t, "id"), rapid.SampledFrom(names).Draw(t, "name"),
				rapid.SampledFrom([]string{kind, kind, ""}).Draw(t, "type"), maybe.Draw(t, "tick"), role,
			})
		}
	}
	return reply, rules
}

// synced is what the reply proves about a role, or nil.
func (r wireReply) synced(role int) *bool {
	at := slices.IndexFunc(r.Roles, func(listed wireRole) bool { return listed.role == role })
	switch {
	case !*r.Sync:
		return r.Sync
	case role == manager, r.AllRoles != nil && *r.AllRoles && (role != custom || at >= 0):
		return new(true)
	case at >= 0:
		return r.Roles[at].Tick
	default:
		return nil
	}
}

// oracle counts the policy's claims that the reply proves, disproves and leaves open.
func oracle(reply wireReply, rules writtenPolicy) (proved, disproved, open int) {
	claim := func(expected, actual *bool) {
		switch {
		case expected == nil:
		case actual == nil:
			open++
		case *expected == *actual:
			proved++
		default:
			disproved++
		}
	}
	claim(rules.Sync, reply.Sync)
	claim(rules.AllRoles, new(reply.AllRoles != nil && *reply.AllRoles))
	for role := range neverListed + 1 {
		word, isNamed := rules.byRole[role]
		expected, actual := word == "true", reply.synced(role)
		isListed := slices.ContainsFunc(reply.Roles, func(listed wireRole) bool { return listed.role == role })
		isInQuestion := isListed || actual != nil || len(reply.Roles) == 0
		switch {
		case word == "any":
		case isNamed && (isInQuestion || role != custom):
			claim(&expected, actual)
		case isNamed && expected:
			disproved++ // The project lacks a custom role that it should sync.
		case !isNamed && isInQuestion && role != manager && (isListed || role != custom):
			claim(rules.Others, actual)
		}
	}
	if rules.Others != nil && slices.Contains(slices.Collect(maps.Values(rules.byRole)), "any") {
		if proved++; *reply.Sync && len(reply.Roles) == 0 { // A list of roles shows that there are no others.
			open++
		}
	}
	return proved, disproved, open
}

func TestCompliantMeansCheckedAndEveryOutputAgrees(t *testing.T) {
	seen := map[string]int{}
	rapid.Check(t, func(run *rapid.T) {
		projects, replies, policies := simulator.NewProjects(10), map[string]wireReply{}, map[string]writtenPolicy{}
		var entries []string
		for _, project := range projects {
			replies[project.ID], policies[project.ID] = drawCase(run)
			entries = append(entries, fmt.Sprintf("{id: %s, policy: %[1]s}", project.ID))
		}
		rapid.SyncTest(run, func(run *rapid.T) {
			r := newRig(propertyT{t, run}, projects).inMemory()
			r.api.SetFaults(func(call simulator.Call) simulator.Fault {
				return simulator.Reply(200, asJSON(run, replies[call.ProjectID]))
			})
			r.startWith("projects: [" + strings.Join(entries, ",") + "]\npolicies: " + asJSON(run, policies))
			for id, status := range r.agreedStatuses() {
				seen[status]++
				wantJustified(run, status, replies[id], policies[id])
			}
		})
	})
	testkit.Equal(t, "statuses that came up", len(seen), 5)
}

func wantJustified(t *rapid.T, status string, reply wireReply, rules writtenPolicy) {
	testkit.Equal(t, "unreadable", status == "unreadable", reply.Sync == nil)
	if reply.Sync == nil {
		return
	}
	testkit.Equal(t, "no policy", status == "no_policy", !strings.Contains(asJSON(t, rules), "true") && !strings.Contains(asJSON(t, rules), "false"))
	proved, disproved, open := oracle(reply, rules)
	want := "compliant"
	switch {
	case status == "no_policy":
		return
	case disproved > 0:
		want = "violation"
	case proved == 0 || open > 0:
		want = "incomplete"
	}
	if status != want {
		t.Errorf("%s with %d proved, %d disproved and %d open:\n%s\n%s", status, proved, disproved, open, asJSON(t, reply), asJSON(t, rules))
	}
}

func asJSON[T wireReply | writtenPolicy | map[string]writtenPolicy](t *rapid.T, value T) string {
	text, err := json.Marshal(value)
	testkit.Must(t, err)
	return string(text)
}

// agreedStatuses returns each project's status, and fails unless all five outputs give that one.
func (r *rig) agreedStatuses() map[string]string {
	found := r.report()
	render := func(write func(io.Writer) error) string {
		var text strings.Builder
		testkit.Must(r.t, write(&text))
		return text.String()
	}
	var decoded struct {
		Projects []struct {
			ID, Status string
			Unknown    []struct{ Message string }
		}
	}
	testkit.Must(r.t, json.Unmarshal([]byte(render(found.WriteJSON)), &decoded))
	rows, err := csv.NewReader(strings.NewReader(render(found.WriteCSV))).ReadAll()
	testkit.Must(r.t, err)
	table := render(func(w io.Writer) error { return found.WriteTable(w, false) })
	scraped, page := r.scrape(), r.get("/status").Body.String()

	statuses := map[string]string{}
	for _, project := range decoded.Projects {
		statuses[project.ID] = project.Status
		if project.Status != "violation" {
			testkit.Equal(r.t, "JSON says what is unknown", len(project.Unknown) > 0, project.Status == "incomplete")
		}
		scraped.want(1, "project_status", "project_id", project.ID, "status", project.Status)
		testkit.Equal(r.t, "has a violation", scraped.sum("policy_violation", "project_id", project.ID) > 0, project.Status == "violation")
		testkit.Contains(r.t, spaces.ReplaceAllString(table, " "), "\n"+strings.ReplaceAll(project.Status, "_", " ")+" "+project.ID)
		testkit.Contains(r.t, page, `<tbody class="`+project.Status+"\">\n<tr>\n<th scope=\"row\"><bdi>"+project.ID)
	}
	for _, row := range rows[1:] {
		testkit.Equal(r.t, "status in the CSV", row[3], statuses[row[0]])
	}
	testkit.Equal(r.t, "series", len(scraped.find("project_status")), len(r.projects))
	return statuses
}

var spaces = regexp.MustCompile(` +`)

// report is what check makes.
func (r *rig) report() *report.Report {
	ctx, cancel := context.WithTimeout(r.t.Context(), budget)
	defer cancel()
	list := r.parts.Survey.Roster.ForScrape(ctx)
	return report.New(slices.Collect(r.parts.Survey.Read(ctx, list.Projects)), list, r.parts.Notices(), false)
}
