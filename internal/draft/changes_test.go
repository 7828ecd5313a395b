package draft

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

const noRoles = "discovery:\npolicies: {default: {all_roles: false, other_roles: false}}\n"

func TestWhatIsAddedIsNamedWithAllRolesFirstAndFolded(t *testing.T) {
	projects := append(many(12, syncing("a", "Viewer")), many(12, syncing("z").switched(on, on))...)
	for i := range 40 {
		projects = append(projects, many(2, syncing("vendor", fmt.Sprintf("Vendor %02d", i)))...)
	}
	testkit.Contains(t, drafted(t, noRoles, projects...).Changes(),
		"Added exceptions, until 2026-12-31:\n"+
			"    12  the ALL ROLES switch: z, z, z, z, z, z, z, z, z, z, z, z\n"+
			"    12  the role Viewer: a, a, a, a, a, a, a, a, a, a, and 2 more\n"+
			"     2  the role Vendor 00: vendor, vendor\n",
		"     2  the role Vendor 27: vendor, vendor\n    24  for 12 more roles, which check shows\n",
		"Added 104, removed 0 exceptions.\n")
}

func TestWhatIsRemovedIsPrintedSoThatItCanBePutBack(t *testing.T) {
	given := noRoles + fmt.Sprintf(`exceptions:
  - &first {project: %s, role: 浏览者, until: 2027/3/31, reason: "two  spaces,\e and a second\nline"} # SEC-1
  - {<<: *first, project: %s}
`, id(0), id(7))
	d := draftedWith(t, Options{Prune: true}, given, syncing("shop"))
	const rest = `, role: "浏览者", until: "2027-03-31", reason: "two  spaces,\x1b and a second\nline"}`
	idle := "  - {project: " + id(0) + rest + " # shop; SEC-1\n"
	orphan := "  - {project: " + id(7) + rest + "\n"
	testkit.Equal(t, "output", said(d), "\nRemoved, since they excuse nothing:\n"+idle+
		"Removed, since their projects are not in this region's listing:\n"+orphan+
		"In violation under the draft: 0 projects.\nAdded 0, removed 2 exceptions.\n")

	before, err := load(given)
	testkit.Must(t, err)
	after, err := load(d.Text + idle + orphan)
	testkit.Must(t, err)
	for i, e := range before.Exceptions {
		testkit.Equal(t, "the exception that was put back", after.Exceptions[i].Exception, e.Exception)
	}
}

func TestOnlyPolicyNoneCostsAnUncheckedProjectItsExceptions(t *testing.T) {
	exception := "\nexceptions:\n- {project: " + id(0) + ", role: Viewer, until: 2027-01-01, reason: x}\n"
	for name, c := range map[string]struct {
		config      string
		options     Options
		wantRemoved bool
	}{
		"no policy":                        {config: ""},
		"a misspelt default":               {config: "policies: {defualt: {other_roles: false}}"},
		"an empty default":                 {config: "policies: {default: }"},
		"an empty policy by a rule":        {config: "policies: {mine: }\nassign: [{name: shop, policy: mine}]"},
		"a misspelt role":                  {config: "policies: {default: {all_roles: false, roles: {Veiwer: false}}}"},
		"a default that this draft adds":   {config: "", options: Options{Until: forAMonth}},
		"none by a wildcard's slip":        {config: "assign: [{name: 'hop-*', policy: none}]"},
		"none by a stray bar":              {config: "assign: [{name: '^test-|', policy: none}]"},
		"none by a stray star":             {config: "assign: [{name: '^(test|demo)*', policy: none}]"},
		"none by a wildcard that means it": {config: "assign: [{name: 'sh*', policy: none}]", wantRemoved: true},
		"none in the project's entry":      {config: "projects: [{id: " + id(0) + ", policy: none}]", wantRemoved: true},
		"none by a rule":                   {config: "assign: [{name: shop, policy: none}]", wantRemoved: true},
	} {
		c.options.Prune = true
		d := draftedWith(t, c.options, "discovery:\n"+c.config+exception, syncing("shop", "Viewer"))
		testkit.Equal(t, "removed with "+name, !strings.Contains(d.Text, "role: Viewer"), c.wantRemoved)
	}
	changes := draftedWith(t, Options{Prune: true}, "discovery:"+exception, syncing("shop")).Changes()
	testkit.Contains(t, changes, "do not say policy: none:\n     1  shop (Viewer)\n", "Not checked, for lack of a policy: 1 project.")
}

func TestARemovedExceptionKeepsItsCommentAndGainsItsProjectsNameOnce(t *testing.T) {
	for comment, want := range map[string]string{
		"": "pay", "pay": "pay", "pay; SEC-1": "pay; SEC-1", "payroll asked": "pay; payroll asked",
	} {
		given := noRoles + "exceptions:\n- {project: " + id(0) + ", role: Viewer, until: 2027-01-01, reason: x} # " + comment
		testkit.Contains(t, draftedWith(t, Options{Prune: true}, given, syncing("pay")).Changes(), "} # "+want+"\n")
	}
}

func TestAnIdleExceptionDoesNotHideOneThatRanOut(t *testing.T) {
	given := noRoles + fmt.Sprintf(`exceptions:
  - {project: %[1]s, role: Tester, until: 2027-01-01, reason: idle}
  - {project: %[1]s, role: Viewer, until: 2026-01-01, reason: over}
`, id(0))
	testkit.Contains(t, drafted(t, given, syncing("shop", "Viewer")).Changes(), "removes:\n     1  shop (Tester)\n", "not renewed:\n     1  shop (Viewer)\n")
}

func TestANewPolicySaysWhichProjectsDidNotCountInFull(t *testing.T) {
	const leftOut = ", and what it left out counts as not synced.\n"
	full := many(2, syncing("shop", "Developer"))
	roleless := project{"roleless", client.Settings{Sync: on, AllRoles: off}}
	for name, c := range map[string]struct {
		others               []project
		wantSaid, wantPolicy string
	}{
		"all are read in full": {wantSaid: "Added a default policy.\nIn violation", wantPolicy: "Developer: true"},
		"one is unreadable":    {others: many(1, unreadable), wantSaid: "It rests on 2 of 3 projects; 1 could not be read.\n", wantPolicy: "Developer: true"},
		"one has no roles": {
			others: many(1, roleless), wantSaid: "It rests on 3 of 3 projects; the API left out roles or ticks of 1" + leftOut, wantPolicy: "Developer: any",
		},
		"most have no roles": {
			others: many(18, roleless), wantSaid: "It rests on 20 of 20 projects; the API left out roles or ticks of 18" + leftOut, wantPolicy: "Developer: any",
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := draftedWith(t, Options{}, "discovery:\n", slices.Concat(full, c.others)...)
			testkit.Contains(t, d.Changes(), c.wantSaid)
			testkit.Contains(t, d.Text, c.wantPolicy)
		})
	}
}
