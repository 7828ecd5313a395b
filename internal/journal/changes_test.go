package journal

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/testkit"
)

const on, off, leftOut = client.On, client.Off, client.Unknown

// role is built in if its name is. Its id does not change with the letter case of its name.
func role(name string, tick client.Switch) client.Role {
	return client.Role{ID: strings.ToLower(name), Name: name, Tick: tick}
}

func switches(sync, allRoles client.Switch) client.Settings {
	return client.Settings{Sync: sync, AllRoles: allRoles}
}

// listing is a reply that has these roles beside one that never changes.
func listing(roles ...client.Role) client.Settings {
	return client.Settings{Sync: on, AllRoles: off, Roles: append(roles, role("Committer", on))}
}

var changeLine = regexp.MustCompile(`(?m)^level=info msg="Setting changed" project_id=p project_name=shop setting=(?:role role_name=(\w+)|(\w+) role_name=) from=(\w+) to=(\w+)$`)

func TestWhatCountsAsAChange(t *testing.T) {
	type replies = []client.Settings
	ticked, unticked, noRoles := listing(role("Guest", on)), listing(role("Guest", off)), switches(on, off)
	for name, c := range map[string]struct {
		replies replies
		want    []string
	}{
		"a first read":  {replies: replies{ticked}},
		"both switches": {replies{switches(on, off), switches(off, on)}, []string{"sync_enabled went from on to off", "all_roles went from off to on"}},
		"an all-roles switch that is left out counts as off": {
			replies{switches(on, leftOut), switches(on, on), switches(on, leftOut), switches(on, off)},
			[]string{"all_roles went from off to on", "all_roles went from on to off"},
		},
		"a tick, and back":              {replies{unticked, ticked, ticked, unticked}, []string{"Guest went from off to on", "Guest went from on to off"}},
		"a tick that is left out once":  {replies: replies{ticked, listing(role("Guest", leftOut)), ticked}},
		"a tick that changes meanwhile": {replies{ticked, listing(role("Guest", leftOut)), unticked}, []string{"Guest went from on to off"}},
		"a tick that was never known":   {replies: replies{listing(role("Guest", leftOut)), ticked}},
		"one reply with no roles":       {replies: replies{ticked, noRoles, ticked}},
		"no roles at first":             {replies: replies{noRoles, ticked}},
		"new custom roles":              {replies{listing(), listing(role("Guest", on), role("Intern", off))}, []string{"Guest went from off to on"}},
		"custom roles that are deleted": {replies{listing(role("Guest", on), role("Intern", off), role("Agent", leftOut)), listing()}, []string{"Guest went from on to off"}},
		"a built-in role comes beside a namesake with no id": {
			replies: replies{listing(client.Role{Name: "Viewer", Type: "project-customized", Tick: on}, role("Viewer", off)), listing(role("Viewer", off), client.Role{Name: "Viewer", Type: "project-customized", Tick: on})},
		},
		"a renamed role":                 {replies: replies{ticked, listing(role("GUEST", on))}},
		"a built-in role goes unlisted":  {replies: replies{listing(role("Viewer", on)), listing(), listing(role("Viewer", on))}},
		"a built-in role is listed late": {replies: replies{listing(), listing(role("浏览者", on))}},
		"a built-in role is ticked while it is unlisted": {
			replies{listing(role("Viewer", off)), listing(), listing(role("Viewer", on))}, []string{"Viewer went from off to on"},
		},
	} {
		withJournal(t, func(t *testing.T, j *Journal, logs *testkit.Buffer) {
			for _, reply := range c.replies {
				j.Compare(config.Project{ID: "p", Name: "shop"}, reply)
			}
			testkit.Equal(t, name, strings.TrimSpace(changeLine.ReplaceAllString(logs.String(), "$1$2 went from $3 to $4")), strings.Join(c.want, "\n"))
		})
	}
}

func TestEachSettingKeepsItsLatestChange(t *testing.T) {
	withJournal(t, func(t *testing.T, j *Journal, _ *testkit.Buffer) {
		for _, tick := range []client.Switch{off, on, off, off} {
			j.Compare(config.Project{ID: "p"}, listing(role("Guest", tick)))
			<-time.After(time.Minute)
		}
		testkit.Equal(t, "changes", len(j.Changes("p")), 1)
		testkit.Equal(t, "change", j.Changes("p")[0], Change{"role", "guest", "Guest", time.Now().Add(-2 * time.Minute)})

		j.Retain(listOf(0))
		j.Compare(config.Project{ID: "p"}, switches(off, on))
		testkit.Equal(t, "changes of a project that was removed", len(j.Changes("p")), 0)
	})
}

func TestBothSwitchesKeepTheirOwnChangeForGood(t *testing.T) {
	withJournal(t, func(t *testing.T, j *Journal, _ *testkit.Buffer) {
		start := time.Now()
		for _, switched := range []client.Settings{switches(on, off), switches(on, on), switches(off, on), switches(off, on)} {
			switched.Roles = listing().Roles
			j.Compare(config.Project{ID: "p"}, switched)
			<-time.After(deletedRoleMemory)
		}
		testkit.Equal(t, "changes", fmt.Sprint(j.Changes("p")), fmt.Sprint([]Change{
			{Setting: "all_roles", At: start.Add(deletedRoleMemory)},
			{Setting: "sync_enabled", At: start.Add(2 * deletedRoleMemory)},
		}))
	})
}

func TestTheChangeOfADeletedRoleIsDroppedAfterADay(t *testing.T) {
	withJournal(t, func(t *testing.T, j *Journal, _ *testkit.Buffer) {
		changesAfter := func(wait time.Duration, reply client.Settings) int {
			<-time.After(wait)
			j.Compare(config.Project{ID: "p"}, reply)
			return len(j.Changes("p"))
		}
		changesAfter(0, listing(role("Deleted", on), role("Kept", off)))
		afterwards := listing(role("Kept", on))
		changesAfter(0, afterwards)
		testkit.Equal(t, "changes within the day", changesAfter(24*time.Hour-time.Second, afterwards), 2)
		testkit.Equal(t, "changes after a reply with no roles", changesAfter(time.Second, switches(on, off)), 2)
		testkit.Equal(t, "changes after the day", changesAfter(0, afterwards), 1)
		testkit.Equal(t, "the role that is left", j.Changes("p")[0].RoleName, "Kept")
	})
}
