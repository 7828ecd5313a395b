package roster

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/testkit"
)

// id is the id of the project whose name starts with this hexadecimal digit.
func id(name string) string {
	return strings.Repeat(name[:1], 32)
}

func found(names ...string) (projects []client.Project) {
	for _, name := range names {
		projects = append(projects, client.Project{ID: id(name), Name: name})
	}
	return projects
}

func complete(projects []client.Project) Found {
	return Found{Projects: projects, HasList: true, WasComplete: true}
}

func parse(t testing.TB, text string) *config.Config {
	t.Helper()
	watched, err := config.Source{Fallback: text}.Load()
	testkit.Must(t, err)
	return watched
}

// newRoster logs nothing, and tells nobody of a change.
func newRoster(t *testing.T, text string, lister func(context.Context, bool) (client.Listing, error)) *Roster {
	t.Helper()
	return New(parse(t, text), Options{Lister: lister, Changed: func(*List) {}, Logger: log.NewNopLogger()})
}

func names(projects []config.Project) string {
	var all []string
	for _, project := range projects {
		all = append(all, project.DisplayName())
	}
	return strings.Join(all, " ")
}

func TestListedProjectsKeepTheirEntriesWhateverTheFilters(t *testing.T) {
	watched := parse(t, "discovery: {exclude: [test]}\nprojects: ["+id("a")+", {id: "+id("b")+", name: mine}]")
	list := Join(watched, complete(found("a-test", "b-prod", "c-prod", "d-test")))
	testkit.Equal(t, "projects", names(list.Projects), "a-test mine c-prod")
	testkit.Equal(t, "selected", list.Discovery.Projects, 2)
	testkit.Equal(t, "the config's own name", watched.Projects[0].Name, "")
	for text, want := range map[string]string{"": "a-test mine c-prod", "PROD": "c-prod", "bbbbbbbb": "mine", "bb": ""} {
		testkit.Equal(t, "matching "+text, names(list.Matching(Search{Text: text})), want)
	}
}

func TestFiltersTakeIDsAndSayWhatTheyLeaveOut(t *testing.T) {
	for filters, want := range map[string]struct{ watched, excluded, warnings string }{
		"exclude: [a-5]":                           {"c", "a-5 b-a-53", ""},
		"exclude: [" + id("a") + "]":               {"b-a-53 c", "a-5", ""},
		"include: [" + id("B") + ", ^c]":           {"b-a-53 c", "a-5", ""},
		"include: [a], exclude: [" + id("b") + "]": {"a-5", "b-a-53 c", ""},
		"include: [c, typo], exclude: [unused]":    {"c", "a-5 b-a-53", `line 1: "typo" in include matches no project: correct or remove it`},
	} {
		list := Join(parse(t, "discovery: {"+filters+"}"), complete(found("a-5", "b-a-53", "c")))
		var excluded []string
		for _, project := range list.Excluded {
			excluded = append(excluded, project.Name)
		}
		testkit.Equal(t, "watched with "+filters, names(list.Projects), want.watched)
		testkit.Equal(t, "excluded with "+filters, strings.Join(excluded, " "), want.excluded)
		testkit.Equal(t, "warnings with "+filters, strings.Join(config.Texts(list.Warnings), "; "), want.warnings)
	}
}

func TestOnlyAListingThatSkippedNothingRemovesProjects(t *testing.T) {
	var next client.Listing
	var failure error
	var logs testkit.Buffer
	var changes int
	r := New(parse(t, "discovery:"), Options{
		Lister:  func(context.Context, bool) (client.Listing, error) { return next, failure },
		Changed: func(*List) { changes++ }, Logger: log.NewLogfmtLogger(&logs),
	})
	flaw := &client.Error{Reason: client.ReasonInvalidResponse}
	for _, step := range []struct {
		listing client.Listing
		failure error
		want    string
		up      bool
		wait    time.Duration
	}{
		{client.Listing{}, flaw, "", false, 30 * time.Second},
		{client.Listing{Projects: found("a", "b")}, flaw, "a b", false, 30 * time.Second},
		{client.Listing{Projects: found("b", "c")}, flaw, "b c a", false, 30 * time.Second},
		{client.Listing{}, flaw, "b c a", false, 30 * time.Second},
		{client.Listing{Projects: found("c")}, nil, "c", true, 10 * time.Minute},
		{client.Listing{Projects: found("c"), Total: 10_000}, nil, "c", false, 10 * time.Minute},
	} {
		next, failure = step.listing, step.failure
		testkit.Equal(t, "wait", r.Discover(t.Context()), step.wait)
		testkit.Equal(t, "projects", names(r.Current().Projects), step.want)
		testkit.Equal(t, "up with "+step.want, r.Current().Discovery.Err == nil, step.up)
		testkit.Equal(t, "partial", r.Current().Partial(), step.want == "")
		testkit.Equal(t, "projects counted", r.Current().Discovery.Projects, len(strings.Fields(step.want)))
	}
	testkit.Equal(t, "lists built, one for each change", changes, 4)
	testkit.Equal(t, "warnings", strings.Count(logs.String(), "Cannot list"), 2)
}

func TestAnEmptyListingIsBelievedOnlyIfTheNextOneAgrees(t *testing.T) {
	var next client.Listing
	var failure error
	r := newRoster(t, "discovery: {scope: tenant}", func(context.Context, bool) (client.Listing, error) { return next, failure })
	for _, step := range []struct {
		name        string
		listed      []client.Project
		failure     error
		wantWatched string
		wantUp      bool
		wantLost    int
	}{
		{name: "an empty first listing", wantUp: true},
		{name: "one with projects", listed: found("a", "b"), wantWatched: "a b", wantUp: true},
		{name: "an empty one", wantWatched: "a b"},
		{name: "the projects again", listed: found("a", "b"), wantWatched: "a b", wantUp: true},
		{name: "another empty one", wantWatched: "a b"},
		{name: "an error", failure: client.Timeout(), wantWatched: "a b"},
		{name: "an empty one after the error", wantWatched: "a b"},
		{name: "one that agrees", wantUp: true, wantLost: 2},
		{name: "a third", wantUp: true, wantLost: 2},
	} {
		next = client.Listing{Projects: step.listed}
		failure = step.failure
		wait := r.Discover(t.Context())
		list := r.Current()
		testkit.Equal(t, "watched after "+step.name, names(list.Projects), step.wantWatched)
		testkit.Equal(t, "up after "+step.name, list.Discovery.Err == nil, step.wantUp)
		testkit.Equal(t, "proves absence after "+step.name, list.ProvesAbsence, step.wantUp)
		testkit.Equal(t, "lost after "+step.name, len(list.Lost()), step.wantLost)
		testkit.Equal(t, "tries again soon after "+step.name, wait == 30*time.Second, !step.wantUp)
	}
}

func TestOnlyTheFirstScrapeWaitsForASlowListing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRoster(t, "discovery:\nprojects: ["+id("a")+"]", func(context.Context, bool) (client.Listing, error) {
			<-time.After(25 * time.Second)
			return client.Listing{Projects: found("b")}, nil
		})
		go r.Run(t.Context())
		start := time.Now()
		within := func() context.Context {
			ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
			t.Cleanup(cancel)
			return ctx
		}
		for range 2 {
			r.ForScrape(within())
			testkit.Equal(t, "time", time.Since(start), 9*time.Second)
		}
		for _, step := range []struct {
			name string
			want error
		}{{"a", nil}, {"b", ErrNoList}, {"b", nil}, {"c", ErrNotWatched}} {
			_, err := r.Find(within(), id(step.name))
			testkit.Equal(t, "the error for "+step.name+" is as expected", errors.Is(err, step.want), true)
		}
	})
}

func TestAnEntryWinsThenTheFirstRuleThenTheDefault(t *testing.T) {
	watched := parse(t, `discovery:
policies: {default: {all_roles: no}, open: {all_roles: yes}, own: {sync_enabled: no}}
projects: [{id: `+id("a")+`, policy: own, labels: {team: mine}}, {id: `+id("b")+`, name: b-renamed-oss}, `+id("f")+`]
assign:
  - {name: oss$, policy: open}
  - {name: '^(\w)-(?P<rest>\w+)', labels: {team: '${1}_$rest', cost: $$5}}
  - {name: '-', policy: none, labels: {team: late}}
  - {name: '^f', policy: open}
exceptions: [{project: `+id("c")+`, role: Viewer, until: 2027-01-01, reason: a}, {project: `+id("1")+`, setting: all_roles, until: 2027-01-01, reason: b}]`)
	list := Join(watched, complete(found("a-oss", "b-x", "c-oss", "d-x", "e")))
	for _, want := range []struct {
		project, policy, team string
		isExempt              bool
		exceptions            int
	}{
		{project: "a-oss", policy: "own", team: "mine"},
		{project: "b-x", policy: "open", team: "b_renamed"},
		{project: "c-oss", policy: "open", team: "c_oss", exceptions: 1},
		{project: "d-x", isExempt: true, team: "d_x"},
		{project: "e", policy: "default"},
		{project: "f", policy: "default"},
	} {
		got, _ := list.Project(id(want.project))
		testkit.Equal(t, "policy of "+want.project, got.PolicyName(), want.policy)
		testkit.Equal(t, want.project+" is exempt", got.Exempt(), want.isExempt)
		testkit.Equal(t, "team of "+want.project, got.Labels["team"], want.team)
		testkit.Equal(t, want.project+" has the label with a dollar sign", got.Labels["cost"] == "$5", want.team != "")
		testkit.Equal(t, "exceptions of "+want.project, len(got.Exceptions), want.exceptions)
	}
	testkit.Equal(t, "the config's own labels", len(watched.Projects[0].Labels), 1)
	testkit.Equal(t, "warnings", len(list.Warnings), 3)
	testkit.Contains(t, fmt.Sprint(list.Warnings), id("f")+" no name for the rules", `line 8: the rule for "^f" matches no project`, "line 9: the exception for all_roles names project "+id("1"))
	testkit.Equal(t, "warnings before the first listing", len(Join(watched, Found{}).Warnings), 0)
}

func TestANamelessProjectIsUndecidedUntilAListingIsComplete(t *testing.T) {
	var next client.Listing
	var failure error
	r := newRoster(t, "discovery:\npolicies: {default: {all_roles: no}}\nassign: [{name: prod, policy: none}]\nprojects: ["+id("a")+"]", func(context.Context, bool) (client.Listing, error) { return next, failure })
	flaw := &client.Error{Reason: client.ReasonInvalidResponse}
	for _, step := range []struct {
		name      string
		total     int
		failure   error
		undecided bool
	}{
		{name: "a flawed listing", failure: flaw, undecided: true},
		{name: "one that reaches the cap", total: 10_000, undecided: true},
		{name: "a complete one"},
		{name: "a flawed one after that", failure: flaw},
	} {
		next, failure = client.Listing{Projects: found("b-prod"), Total: step.total}, step.failure
		r.Discover(t.Context())
		testkit.Equal(t, "undecided after "+step.name, r.Current().Projects[0].Policy.Undecided, step.undecided)
	}
}

func TestWhatSlipsPastARuleOrAFilterIsAWarning(t *testing.T) {
	watched := parse(t, `discovery: {include: [.]}
assign: [{name: ., policy: none}, {name: prod, policy: none, labels: {a: b}}, {name: mine, policy: none}]
projects: [{id: `+id("b")+`, name: mine, policy: none}]`)
	list := Join(watched, complete(append(found("a-prod"), client.Project{ID: id("c")})))
	testkit.Equal(t, "warnings", len(list.Warnings), 2)
	testkit.Contains(t, fmt.Sprint(list.Warnings), `"prod" gives no project its policy`, id("c")+" no name for the filters")
}

func BenchmarkAThousandRulesOverTenThousandProjects(b *testing.B) {
	text := "discovery:\nassign:\n"
	for i := range 1000 {
		text += fmt.Sprintf("- {name: '^(team%d)-', labels: {team: $1}}\n", i)
	}
	watched, projects := parse(b, text), make([]client.Project, 10_000)
	for i := range projects {
		projects[i] = client.Project{ID: fmt.Sprint(i), Name: fmt.Sprintf("team%d-service", i%1000)}
	}
	for b.Loop() {
		testkit.Equal(b, "warnings", len(Join(watched, complete(projects)).Warnings), 0)
	}
}

func TestAnExcludedIDIsNoPatternForNames(t *testing.T) {
	list := Join(parse(t, "discovery: {exclude: ["+id("a")+"]}"), complete(found("a", "b-"+id("a"))))
	testkit.Equal(t, "watched", names(list.Projects), "b-"+id("a"))
}

func TestAnExceptionIsAnOrphanOnlyWhileTheWholeTenantIsListed(t *testing.T) {
	const exceptions = "exceptions: [{project: %s, role: x, until: 2027-01-01, reason: x}, {project: %s, role: x, until: 2027-01-01, reason: x}]"
	var next client.Listing
	var failure error
	for scope, most := range map[string]int{"tenant": 1, "member": 0} {
		r := newRoster(t, fmt.Sprintf("discovery: {scope: "+scope+", exclude: [old]}\n"+exceptions, id("b"), id("c")), func(context.Context, bool) (client.Listing, error) { return next, failure })
		for _, step := range []struct {
			name    string
			total   int
			failure error
			want    int
		}{{"complete", 2, nil, most}, {"flawed", 2, errNotListedYet, 0}, {"complete again", 2, nil, most}, {"at the cap", 10_000, nil, 0}} {
			next, failure = client.Listing{Projects: found("a", "b-old"), Total: step.total}, step.failure
			r.Discover(t.Context())
			warnings := fmt.Sprint(config.Texts(r.Current().Warnings))
			testkit.Equal(t, scope+", "+step.name, len(r.Current().Orphans), step.want)
			testkit.Equal(t, "advice to prune", strings.Count(warnings, "draft --prune"), step.want)
			testkit.Contains(t, warnings, id("b")+` ("b-old"), which include or exclude leaves out`)
		}
	}
}

// excepting is a config for the whole tenant, with two exceptions for each project whose id is made of one of these digits.
func excepting(t *testing.T, digits, more string) *config.Config {
	t.Helper()
	text := "discovery: {scope: tenant}\n" + more + "\nexceptions:\n"
	for _, digit := range digits {
		for _, role := range []string{"Viewer", "Tester"} {
			text += fmt.Sprintf("- {project: %s, role: %s, until: 2027-01-01, reason: x}\n", id(string(digit)), role)
		}
	}
	return parse(t, text)
}

func TestAListingThatLacksManyExceptedProjectsProvesNoneGone(t *testing.T) {
	for name, c := range map[string]struct {
		excepted, listed, config string
		isSimulated              bool
		wantOrphans              int
		wantGap                  string
		wantAnotherTenant        bool
	}{
		"the only project is missing":     {excepted: "1", listed: "a", wantOrphans: 2},
		"one of two is missing":           {excepted: "12", listed: "1", wantOrphans: 2},
		"exactly a quarter are missing":   {excepted: "12345678", listed: "123456", wantOrphans: 4},
		"just over a quarter are missing": {excepted: "1234567", listed: "12345", wantOrphans: 4, wantGap: "2 of the 7 projects"},
		"all but one are missing":         {excepted: "1234567", listed: "1", wantOrphans: 12, wantGap: "6 of the 7 projects"},
		"all are missing":                 {excepted: "12", listed: "abcdef", wantOrphans: 4, wantGap: "probably another tenant", wantAnotherTenant: true},
		"the missing are all in projects": {excepted: "12", listed: "a", config: "projects: [" + id("1") + ", " + id("2") + "]"},
		"some missing are in projects": {
			excepted: "12", listed: "a", config: "projects: [" + id("1") + "]", wantOrphans: 2, wantGap: "2 of the 2 projects", wantAnotherTenant: true,
		},
		"the simulator lacks one": {excepted: "1", listed: "a", isSimulated: true},
		"the simulator lacks all": {excepted: "12", listed: "a", isSimulated: true, wantGap: "leave out --demo", wantAnotherTenant: true},
	} {
		t.Run(name, func(t *testing.T) {
			listing := complete(found(strings.Split(c.listed, "")...))
			listing.IsExhaustive = true
			listing.IsSimulated = c.isSimulated
			list := Join(excepting(t, c.excepted, c.config), listing)
			warnings := strings.Join(config.Texts(list.Warnings), "\n")
			ofIdle := list.WarnOfIdle(list.Projects[0], new(policy.Exception), policy.NothingIsWrong)
			testkit.Equal(t, "orphans", len(list.Orphans), c.wantOrphans)
			testkit.Equal(t, "there is a gap", list.Gap != nil, c.wantGap != "")
			testkit.Equal(t, "another tenant", list.Gap.SuggestsAnotherTenant(), c.wantAnotherTenant)
			testkit.Equal(t, "advice to prune an orphan", strings.Contains(warnings, adviceToPrune), c.wantGap == "" && c.wantOrphans > 0)
			testkit.Equal(t, "advice to prune an idle exception", strings.Contains(ofIdle.Text, adviceToPrune), !c.wantAnotherTenant)
			testkit.Contains(t, warnings, c.wantGap)

			beforeTheFlag, _, namesTheFlag := strings.Cut(warnings, "--prune-missing")
			testkit.Equal(t, "names --prune-missing", namesTheFlag, c.wantGap != "" && !c.isSimulated)
			if namesTheFlag {
				testkit.Contains(t, beforeTheFlag, "wrong region or account", "may not list all projects", "one config for two regions")
			}
		})
	}
}

func TestTheSimulatorsListingProvesNoProjectAbsent(t *testing.T) {
	watched := parse(t, "discovery: {scope: tenant}\nexceptions: [{project: "+id("b")+", role: Viewer, until: 2099-01-01, reason: x}]")
	for isSimulated, wantOrphans := range map[bool]int{false: 1, true: 0} {
		listing := complete(found("a"))
		listing.IsExhaustive = true
		listing.IsSimulated = isSimulated
		list := Join(watched, listing)
		testkit.Equal(t, fmt.Sprint("proves absence, where simulated is ", isSimulated), list.ProvesAbsence, !isSimulated)
		testkit.Equal(t, fmt.Sprint("orphans, where simulated is ", isSimulated), len(list.Orphans), wantOrphans)
	}
}

func TestAProjectWithItsOwnPolicyDoesNotWaitForAName(t *testing.T) {
	watched := parse(t, `discovery:
policies: {default: {all_roles: no}, own: {sync_enabled: no}}
assign: [{name: prod, policy: none}]
projects: [{id: `+id("a")+`, policy: own}]`)
	testkit.Equal(t, "policy while the listing fails", Join(watched, Found{}).Projects[0].PolicyName(), "own")
	testkit.Equal(t, "warnings once it is complete", len(Join(watched, complete(found("b-prod"))).Warnings), 0)
}

func TestAProjectWaitsForItsNameOnlyIfThatCanChangeItsPolicy(t *testing.T) {
	rest := "\npolicies: {default: {all_roles: no}}\nprojects: [" + id("a") + "]"
	for config, wantUndecided := range map[string]bool{
		"discovery:\nassign: [{name: prod, policy: none}]":      true,
		"discovery:\nassign: [{name: prod, labels: {team: a}}]": false,
		"assign: [{name: prod, policy: none}]":                  false,
	} {
		testkit.Equal(t, "undecided with "+config, Join(parse(t, config+rest), Found{}).Projects[0].Policy.Undecided, wantUndecided)
	}
}

func TestANamelessProjectThatIsExcludedByItsIDIsNoWarning(t *testing.T) {
	list := Join(parse(t, "discovery: {exclude: ["+id("a")+"]}"), complete([]client.Project{{ID: id("a")}}))
	testkit.Equal(t, "warnings", len(list.Warnings), 0)
}
