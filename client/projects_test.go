package client

import (
	"fmt"
	"strings"
	"testing"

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
