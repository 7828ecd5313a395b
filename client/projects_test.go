package client

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// listPage has the projects whose numbers are from from up to, but not including, to.
func listPage(total, from, to int) []byte {
	var projects []string
	for i := from; i < to; i++ {
		projects = append(projects, fmt.Sprintf(`{"project_id":"%032d"}`, i))
	}
	return fmt.Appendf(nil, `{"total":%d,"projects":[%s]}`, total, strings.Join(projects, ","))
}

func TestOneProjectThatIsDeletedDuringAListingIsAFlaw(t *testing.T) {
	for name, c := range map[string]struct {
		secondPage []byte
		wantFlaw   bool
	}{
		"no change":            {secondPage: listPage(150, 100, 150)},
		"a project is created": {secondPage: listPage(151, 100, 151)},
		// Project 100 has moved up to the first page, and the count still comes out right.
		"a project of the first page is deleted": {secondPage: listPage(149, 101, 150), wantFlaw: true},
	} {
		pages := listingPages{seen: map[string]bool{}}
		testkit.Must(t, pages.add(nil, listPage(150, 0, 100)))
		testkit.Must(t, pages.add(nil, c.secondPage))
		testkit.Equal(t, "complete after "+name, pages.complete, true)
		testkit.Equal(t, "flawed after "+name, pages.flaw != "", c.wantFlaw)
	}
}

func TestWhereAListingEnds(t *testing.T) {
	const never = -1
	for name, c := range map[string]struct {
		projects, failsAt int
		repeatsAPage      bool
		want              string
	}{
		"with no project":                {projects: 0, failsAt: never, want: "0 projects in 1 requests"},
		"with one full page":             {projects: 100, failsAt: never, want: "100 projects in 1 requests"},
		"with one project more":          {projects: 101, failsAt: never, want: "101 projects in 2 requests"},
		"one page beyond the cap":        {projects: 10_300, failsAt: never, want: "10100 projects in 101 requests"},
		"at the cap, if that page fails": {projects: 10_300, failsAt: 10_000, want: "10000 projects in 101 requests"},
		"with nothing, if another fails": {projects: 300, failsAt: 200, want: "0 projects in 3 requests, and an error"},
		"at a page that is repeated":     {projects: 300, failsAt: never, repeatsAPage: true, want: "100 projects in 2 requests, and an error"},
	} {
		synctest.Test(t, func(t *testing.T) {
			api := simulator.New()
			api.SetFaults(func(call simulator.Call) simulator.Fault {
				from := call.Offset
				if from == c.failsAt {
					return simulator.Error(http.StatusBadRequest, "PM.00000001")
				}
				if c.repeatsAPage {
					from = 0
				}
				return simulator.Reply(http.StatusOK, string(listPage(min(c.projects, 10_000), from, min(from+100, c.projects))))
			})
			client := connect(t, api, new(logins), nil)
			client.options.ProjectsEndpoint = client.options.Endpoint
			listing, err := client.Projects(t.Context(), true)
			got := fmt.Sprint(len(listing.Projects), " projects in ", api.Stats().Calls[simulator.ListProjects], " requests")
			if err != nil {
				got += ", and an error"
			}
			testkit.Equal(t, name, got, c.want)
		})
	}
}
