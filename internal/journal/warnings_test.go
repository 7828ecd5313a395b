package journal

import (
	"fmt"
	"testing"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/roster"
	"codearts_repo_exporter/internal/testkit"
)

// watching gives the journal a new config of one project, which has this policy and exception.
func watching(j *Journal, rules *policy.Policy, exception policy.Exception) config.Project {
	list := roster.Join(&config.Config{
		Projects:   []config.Project{{ID: "p", Policy: rules}},
		Exceptions: []config.Exception{{ProjectID: "p", Exception: exception}},
	}, roster.Found{})
	j.Retain(list)
	j.ForgetPolicies()
	return list.Projects[0]
}

// readTwice notes two whole scrapes with the same reply.
func readTwice(j *Journal, project config.Project, settings client.Settings) {
	for range 2 {
		j.NoteVerdict(project, settings, project.Judge(settings, nil, time.Now()))
		j.NoteTypos(true)
	}
}

func TestAnExceptionThatRanOutIsLoggedOnceWithItsFix(t *testing.T) {
	withJournal(t, func(t *testing.T, j *Journal, logs *testkit.Buffer) {
		allRoles := policy.Exception{Setting: policy.SettingAllRoles, While: policy.WhileSyncOff, End: time.Now().Add(time.Hour)}
		project := watching(j, &policy.Policy{AllRoles: off}, allRoles)
		readTwice(j, project, switches(off, on))
		wantLine(t, logs)
		readTwice(j, project, switches(on, on))
		wantLine(t, logs, "ran out", "only while sync was off")

		project = watching(j, &policy.Policy{AllRoles: off}, allRoles)
		<-time.After(time.Hour)
		readTwice(j, project, switches(off, on))
		wantLine(t, logs, "ran out", "editing its until")
	})
}

func TestWarningsFollowTheLatestReadingAndAreLoggedOnce(t *testing.T) {
	withJournal(t, func(t *testing.T, j *Journal, logs *testkit.Buffer) {
		wantKinds := func(when, want string) {
			t.Helper()
			var kinds []config.WarningKind
			for _, warning := range j.Warnings() {
				kinds = append(kinds, warning.Kind)
			}
			testkit.Equal(t, "warnings "+when, fmt.Sprint(kinds), want)
		}
		noGuest := &policy.Policy{AllRoles: off, Roles: []policy.RoleRule{{Key: "Guest", Expected: off}}}
		project := watching(j, noGuest, policy.Exception{Setting: policy.SettingRole, Role: "Guest", End: time.Now().Add(time.Hour)})
		readTwice(j, project, listing(role("Guest", off)))
		wantLine(t, logs, "excuses nothing")
		wantKinds("once the project is corrected", "[unused_exception]")
		readTwice(j, project, listing(role("Guest", on)))
		wantKinds("after a relapse", "[]")
		readTwice(j, project, listing())
		wantLine(t, logs, "role=Guest")
		wantKinds("once the role is deleted", "[unused_exception unknown_role]")
		readTwice(j, project, client.Settings{})
		wantKinds("in an outage", "[unused_exception unknown_role]")
		j.Retain(listOf(0))
		wantKinds("once the project has left the list", "[]")
	})
}

func TestANewConfigHasNoneOfTheOldOnesWarnings(t *testing.T) {
	withJournal(t, func(t *testing.T, j *Journal, _ *testkit.Buffer) {
		idle := policy.Exception{Setting: policy.SettingAllRoles}
		old := watching(j, &policy.Policy{AllRoles: off}, idle)
		readTwice(j, old, listing())
		testkit.Equal(t, "warnings of the old one", len(j.Warnings()), 1)
		watching(j, &policy.Policy{AllRoles: on}, idle)
		testkit.Equal(t, "warnings after the reload", len(j.Warnings()), 0)
		readTwice(j, old, listing())
		testkit.Equal(t, "warnings after a scrape that began before it", len(j.Warnings()), 0)
	})
}

func TestAScrapeUnderAnOldPolicyReportsNoTypoOfIt(t *testing.T) {
	withJournal(t, func(t *testing.T, j *Journal, _ *testkit.Buffer) {
		misspelt := &policy.Policy{Roles: []policy.RoleRule{{Key: "Comitter", Expected: on}}}
		readTwice(j, config.Project{ID: "p0", Policy: misspelt}, listing())
		testkit.Equal(t, "warnings", len(j.Warnings()), 0)
	})
}
