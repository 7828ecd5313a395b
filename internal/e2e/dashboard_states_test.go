//go:build e2e

package e2e

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

const (
	shownUnknown     = "? unknown in purple"
	shownNoneKnown   = "? none known in purple"
	noViolationKnown = "– No violation is known. The tiles above say what was checked."
	shownUp          = "✓ up in #44505c"
)

func (g grafana) wantProjects(names ...string) {
	g.t.Helper()
	testkit.Equal(g.t, "projects to pick", strings.Join(slices.Sorted(maps.Keys(g.projects())), " "), strings.Join(names, " "))
}

func TestDashboardsWhenAllIsWell(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, 9).project("removed", "violation")
	h.exporter("a", 10, finalMinute).project("shop", "compliant").project("007", "compliant")
	overview, detail := h.open(t, "shop")

	testkit.Equal(t, "first panels", overview.board.Panels[0].Title+" "+detail.board.Panels[0].Title, "Exporters Exporters")
	overview.want("Exporters", shownUp)
	overview.want("In violation", "✓ 0 in green")
	overview.want("Not read", "0 in text")
	overview.want("Excused", "0 in text")
	overview.want("Lost", "0 in text")
	overview.want("All roles on", "0 in text")
	overview.want("Config warnings", "✓ no warnings in text")
	overview.want("Discovery", "not in use in text")
	overview.want("Credential expires in", "no expiry known in text")
	overview.want("Policy violations", noViolationKnown)
	overview.want("Violations over time", "in violation: 1, 0")
	overview.want("Projects", "007 | ✓ compliant | default | ● on | ○ off | 0", "shop | ✓ compliant | default | ● on | ○ off | 0")
	overview.want("Changed lately", "No change was seen in this time range")
	overview.want("Projects that sync each role", "any role: 0")
	overview.want("Exceptions", "No exceptions")
	detail.wantProjects("007", "removed", "shop")
	// These histories lack role_info and the API's times, as where they are dropped.
	detail.want("Roles", "Viewer | ○ off | ○ off | "+simulator.ID("Viewer"))
}

func TestDashboardsWhenTheExporterIsDown(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, 19).project("shop", "violation").project("bank", "compliant")
	h.down("a", 20)
	overview, detail := h.open(t, "shop")

	overview.want("Exporters", "✕ DOWN in red")
	overview.want("In violation", "1 in red")
	overview.want("Not read", "2 in purple")
	for _, title := range []string{"Excused", "Compliant", "No policy", "Discovery", "Config warnings", "Credential expires in", "Lost", "Sync on", "Projects that sync each role"} {
		overview.want(title, shownUnknown)
	}
	overview.want("Incomplete", shownNoneKnown)
	overview.want("All roles on", shownNoneKnown)
	overview.want("Policy violations", "shop | (violation when last read)")
	overview.want("Violations over time", "in violation: 1", "an exporter is down: 1")
	overview.want("Projects", "shop | ✕ violation when last read", "bank | ? not scraped")
	overview.want("Changed lately", "? No change was seen, but no project is read")
	overview.want("Exceptions", "? Not scraped, so exceptions are unknown")

	detail.want("Exporters", "✕ DOWN in red")
	detail.want("Verdict", "✕ violation when last read in red")
	for _, title := range []string{"Policy", "Current error", "Sync", "All roles"} {
		detail.want(title, shownUnknown)
	}
	detail.want("Last read", "Mar 2 10:19 in text")
	detail.want("Policy checks", "? The project is not read, so nothing is checked")
	detail.want("Roles", "? The project is not read, so its roles are unknown")
	detail.want("History", "(verdict): ✕ violation", "(main switch): ● on", "(all-roles switch): ○ off", "Viewer: ● on")
	detail.span = 5 * time.Minute
	detail.wantProjects("bank", "shop")

	// From here on the target is gone too.
	overview.end = minute(23 * 60)
	overview.want("Exporters", "✕ not scraped in red")
	overview.want("In violation", "1 in red")
	overview.end = minute(25 * 60)
	overview.want("In violation", shownUnknown)
	overview.want("Not read", shownUnknown)
	overview.want("Policy violations", "? No project is read, so nothing is checked")
	overview.want("Projects", "? No exporter reports any project")
	detail.end, detail.span = overview.end, 48*time.Hour
	detail.wantProjects("bank", "shop")
}

func TestDashboardsWhenOneRegionIsLost(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		lose      func(*history)
		exporters string
	}{
		"its exporter is down": {func(h *history) {
			h.exporter("b", 0, 19).project("shop", "violation")
			h.down("b", 20)
		}, "✕ some down in red"},
		"under another job name": {func(h *history) {
			h.of("mine", "b", 0, 19).up(1).with("exporter_build_info", "", 1).project("shop", "violation")
			h.of("mine", "b", 20, finalMinute).up(0)
		}, "✕ some down in red"},
		"its probe fails": {func(h *history) {
			h.of("codearts_repo_projects", "id", 0, 19).up(1).project("shop", "violation")
			h.of("codearts_repo_projects", "id", 20, finalMinute).up(0)
		}, shownUp},
		"it restarts and cannot list": {func(h *history) {
			h.exporter("b", 0, 19).project("shop", "violation")
			h.exporter("b", 20, finalMinute).with("discovery_up", "", 0)
		}, shownUp},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var h history
			h.exporter("a", 0, finalMinute).project("bank", "compliant")
			h.of("node", "other", 0, finalMinute).up(0)
			c.lose(&h)
			overview, _ := h.open(t, "shop")
			overview.want("Exporters", c.exporters)
			overview.want("In violation", "1 in red")
			overview.want("Not read", "1 in purple")
			overview.want("Projects",
				"shop | ✕ violation when last read |  | ? unknown | ? unknown | ? unknown",
				"bank | ✓ compliant | default | ● on | ○ off | 0")
		})
	}
}

func TestDashboardsWhenProjectsAreLost(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, finalMinute).project("data/lake", "compliant")
	h.of("codearts_repo", "a", 0, 19).project("web/shop", "violation").project("bank/vault", "compliant")
	h.of("codearts_repo", "a", 20, finalMinute).
		with("project_lost_timestamp_seconds", idOf("shop")+`,project_name="shop",team="web"`, minute(20).Unix()).
		with("project_lost_timestamp_seconds", idOf("vault")+`,project_name="vault",team="bank"`, minute(20).Unix())
	overview, _ := h.open(t, "")

	overview.want("Lost", "2 in purple")
	overview.want("In violation", "1 in red")
	overview.want("Not read", "2 in purple")
	overview.want("Violations over time", "in violation: 1, 0", "not readable: 2")
	overview.want("Projects",
		"shop | web | ✕ violation when last read |  | ? unknown | ? unknown | ? unknown | lost",
		"vault | bank | ? lost |  | ? unknown | ? unknown | ? unknown | lost",
		"lake | data | ✓ compliant | default | ● on | ○ off | 0 |")
	overview.team = "bank"
	overview.want("In violation", shownNoneKnown)
	overview.team = "data"
	overview.want("In violation", "✓ 0 in green")
	overview.want("Lost", "0 in text")
}

func TestTheExportersOwnTilesLookNoBetterWhenOneGoesDown(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, finalMinute).with("discovery_up", "", 1).project("shop", "compliant")
	h.of("codearts_repo", "b", 0, 19).up(1).with("discovery_up", "", 0).with("auth_refused", "", 1).
		with("exporter_config_warnings", `kind="unknown_role"`, 2).with("member_sync_all_roles_enabled", idOf("open"), 1).
		with("project_info", idOf("open"), 1).with("project_status", idOf("open")+`,status="compliant"`, 1)
	h.of("codearts_repo", "b", 10, 19).with("exporter_config_last_reload_successful", "", 0)
	h.down("b", 20)
	overview, _ := h.open(t, "")

	for _, title := range []string{"Discovery", "Config warnings", "Credential expires in"} {
		overview.want(title, shownUnknown)
	}
	overview.want("All roles on", "1 in orange")
	overview.end = minute(15)
	overview.want("Discovery", "✕ failing in red")
	overview.want("Config warnings", "✕ reload failed in red")
	overview.want("Credential expires in", "✕ refused in red")
	overview.end = minute(5)
	overview.want("Config warnings", "2 in orange")
	overview.want("In violation", shownNoneKnown)
}

func TestDashboardsWithNoProjects(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, finalMinute).with("discovery_up", "", 0).with("auth_expiry_timestamp_seconds", "", minute(20).Unix())
	overview, _ := h.open(t, "")
	overview.want("Exporters", "✕ no projects in red")
	overview.want("In violation", shownUnknown)
	overview.want("Discovery", "✕ failing in red")
	overview.want("Credential expires in", "✕ expired in red")
	overview.end = minute(10)
	overview.want("Credential expires in", "600 in red")
	overview.end = minute(0)
	overview.want("Credential expires in", "1200 in text")
}

func TestDashboardsWhenAViolatorBecomesUnreadable(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, 9).project("shop", "violation").project("fixed", "violation")
	h.exporter("a", 10, 19).project("shop", "violation").project("fixed", "compliant")
	h.exporter("new pod", 20, finalMinute).project("shop", "unreadable").project("fixed", "unreadable")
	overview, detail := h.open(t, "shop")

	overview.want("In violation", "1 in red")
	overview.want("Not read", "2 in purple")
	overview.want("Violations over time", "in violation: 2, 1", "not readable: 2")
	overview.want("Projects",
		"shop | ✕ violation when last read | default | ? unknown | ? unknown | ? unknown | timeout",
		"fixed | ? could not be read | default | ? unknown | ? unknown | ? unknown | timeout")
	detail.want("Current error", "timeout in purple")
	detail.want("History", "(verdict): ✕ violation, ? could not be read", "(main switch): ● on, ? could not be read",
		"(all-roles switch): ○ off, ? could not be read", "Viewer: ● on, ? could not be read")
}

func TestDashboardsNeverShowUncheckedAsFine(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, finalMinute).project("free/sandbox", "no_policy").
		project("blind/bank", "compliant").project("blind/vault", "unreadable").
		project("partial/app", "compliant").project("partial/old", "incomplete")
	overview, detail := h.open(t, "sandbox")

	overview.team = "free"
	overview.want("In violation", "– not checked in #8e8e8e")
	overview.want("Policy violations", noViolationKnown)
	overview.want("Violations over time")
	detail.want("Verdict", "– no policy in #8e8e8e")
	detail.want("Policy checks", "– The project has no policy, so nothing is checked")

	overview.team = "blind"
	overview.want("In violation", shownNoneKnown)
	overview.want("Changed lately", "? No change was seen, but some projects are not read")

	overview.team = "partial"
	overview.want("In violation", shownNoneKnown)
	overview.want("Incomplete", "1 in orange")
	detail.project = detail.projects()["old"]
	detail.want("Policy checks", "(other checks) |  | – not reported | ? left out by the API", "Viewer | off | ○ off | ✓ as expected")
}

func TestDashboardsKeepTheVerdictWithoutItsDetails(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, finalMinute).with("project_info", idOf("shop")+`,project_name="shop"`, 1).with("project_up", idOf("shop"), 1).
		with("project_status", idOf("shop")+`,policy="default",status="violation"`, 1)
	overview, detail := h.open(t, "shop")

	overview.want("In violation", "1 in red")
	overview.want("Policy violations", "✕ There are violations, but Prometheus has no details")
	overview.want("Projects", "shop | ✕ violation | default | – not reported | – not reported | – not reported")
	detail.want("Policy checks", "? The project is checked, but Prometheus has no details")
	detail.want("Roles", "– The project is read, but no role is reported")
}

func TestDashboardsMergeReplicasThatDisagree(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, finalMinute).project("z", "violation").project("y", "unreadable").project("x", "incomplete").
		project("w", "compliant").project("v", "unreadable").project("u", "no_policy").project("t", "violation")
	h.exporter("b", 0, finalMinute).project("z", "compliant").project("y", "unreadable").project("x", "compliant").
		project("w", "unreadable").project("v", "compliant").project("u", "unreadable").project("t", "violation")
	overview, _ := h.open(t, "")

	overview.want("In violation", "2 in red")
	overview.want("Not read", "1 in purple")
	overview.want("Compliant", "2 in green")
	overview.want("Violations over time", "in violation: 2", "not readable: 1")
	overview.want("Projects",
		"t | ✕ violation | default | ● on | ○ off | 1 |",
		"z | ✕ violation | default | ● on | ○ off | 1 |",
		"y | ? could not be read | default | ? unknown | ? unknown | ? unknown | timeout",
		"x | ? incomplete | default | ● on | ○ off | 0 |",
		"v | ✓ compliant | default | ● on | ○ off | 0 |",
		"w | ✓ compliant | default | ● on | ○ off | 0 |",
		"u | – no policy | – | ● on | ○ off | 0 |")
}

func TestNoViolationIsGreenOnlyUntilAPatternMatchesTooMuch(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, finalMinute).project("shop", "compliant")
	h.of("codearts_repo", "a", 20, finalMinute).with("exporter_config_warnings", `kind="broad_pattern"`, 1)
	overview, _ := h.open(t, "")
	overview.want("In violation", shownNoneKnown)
	overview.end = minute(15)
	overview.want("In violation", "✓ 0 in green")
}

func TestDashboardsFilterByTeam(t *testing.T) {
	t.Parallel()
	var h history
	s := h.exporter("a", 0, finalMinute).project("web/shop", "violation").project("data/lake", "violation").project("orphan", "violation")
	s.with("policy_exception_expiry_timestamp_seconds", idOf("shop")+`,setting="all_roles"`, minute(48*60).Unix())
	s.with("policy_exception_expiry_timestamp_seconds", idOf("lake")+`,setting="role",role_name="Tester"`, minute(24*60).Unix())
	s.with("member_setting_changed_timestamp_seconds", idOf("lake")+`,setting="sync_enabled"`, minute(0).Unix())
	overview, detail := h.open(t, "shop")

	overview.want("In violation", "3 in red")
	overview.want("Exceptions", "lake | data | Tester | Mar 3 10:00", "shop | web | (all-roles switch) | Mar 4 10:00")
	overview.team, detail.team = "web", "web"
	overview.want("In violation", "1 in red")
	overview.want("Projects read", "1 in text")
	overview.want("Sync on", "1 in text")
	overview.want("Policy violations", "shop | web | Viewer | ✕ is on, expected off")
	overview.want("Violations over time", "in violation: 1")
	overview.want("Projects", "shop | web | ✕ violation | default | ● on | ○ off | 1")
	overview.want("Changed lately", "No change was seen in this time range")
	overview.want("Projects that sync each role", "Viewer: 1")
	overview.want("Exceptions", "shop | web | (all-roles switch) | Mar 4 10:00")
	detail.want("Exceptions", "(all-roles switch) | Mar 4 10:00")
	detail.wantProjects("shop")
}

func TestDashboardsDoNotShowAnUnlistedRoleAsOff(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, finalMinute).project("shop", "violation").role("shop", "Tester", 0).
		with("policy_violation", roleOf("shop", "Tester")+`,setting="role",expected="on"`, 1).
		with("policy_violation", idOf("shop")+`,setting="role",role_name="Auditor",expected="on"`, 1).
		with("policy_violation", idOf("shop")+`,setting="role",role_name="Excused",expected="on"`, 0)
	overview, detail := h.open(t, "shop")

	overview.want("Policy violations", "shop | Auditor | ✕ is not on, expected on", "shop | Tester | ✕ is not on, expected on", "shop | Viewer | ✕ is on, expected off")
	detail.want("Policy checks",
		"Tester | on | ○ off | ✕ violation",
		"Auditor | on | – not reported | ✕ violation",
		"Viewer | off | ● on | ✕ violation",
		"Excused | on | – not reported | – no violation")
}

func TestRoleChartCountsARoleOnceInAnyLanguage(t *testing.T) {
	t.Parallel()
	var h history
	h.exporter("a", 0, finalMinute).project("shop", "compliant").project("bank", "compliant").project("both", "compliant").
		role("shop", "Developer", 1).role("bank", "开发人员", 1).role("both", "developer", 1).role("both", "开发人员", 1).role("bank", "外包开发", 1)
	overview, _ := h.open(t, "")
	overview.want("Projects that sync each role", "Developer: 3", "外包开发: 1")
}

func TestChangedLatelyShowsAShortFlipWithinTheTimeRange(t *testing.T) {
	t.Parallel()
	const changed = "member_setting_changed_timestamp_seconds"
	var h history
	for late, replica := range []string{"a", "b"} {
		seen := func(from, to int, labels string) {
			h.of("codearts_repo", replica, from, to).with(changed, labels, minute(from).Unix()+int64(late))
		}
		h.exporter(replica, 0, finalMinute).project("shop", "compliant")
		seen(2, 24, idOf("shop")+`,setting="sync_enabled"`) // Each replica restarts in minute 25.
		seen(11, 13, roleOf("shop", "Viewer")+`,setting="role"`)
		seen(14, 24, roleOf("shop", "Viewer")+`,setting="role"`)
		seen(28, finalMinute, roleOf("shop", "Deleted")+`,setting="role"`)
	}
	overview, _ := h.open(t, "")

	deleted := "Mar 2 10:28 | shop | Deleted | ? unknown | 1"
	overview.want("Changed lately", deleted, "Mar 2 10:14 | shop | Viewer | ○ off | 2", "Mar 2 10:02 | shop | (main switch) | ● on | 1")
	overview.span = 18 * time.Minute
	overview.want("Changed lately", deleted, "Mar 2 10:14 | shop | Viewer | ○ off | 1")
	overview.end, overview.span = minute(22), 5*time.Minute
	overview.want("Changed lately", "No change was seen in this time range")
}

func TestDashboardsCountEachExcusedProjectOnce(t *testing.T) {
	t.Parallel()
	const expiry = "policy_exception_expiry_timestamp_seconds"
	tomorrow := minute(24 * 60).Unix()
	var h history
	for _, replica := range []string{"a", "b"} {
		h.exporter(replica, 0, finalMinute).project("web/shop", "compliant").project("web/fixed", "compliant").project("hr/pay", "unreadable").
			with(expiry, idOf("shop")+`,setting="all_roles"`, tomorrow).
			with(expiry, idOf("shop")+`,setting="role",role_name="Viewer"`, tomorrow).
			with(expiry, idOf("pay")+`,setting="forbidden"`, tomorrow)
		h.of("codearts_repo", replica, 0, 9).with(expiry, idOf("fixed")+`,setting="all_roles"`, tomorrow)
	}
	h.exporter("another region", 0, 14).project("far/open", "compliant").project("far/ended", "compliant").
		with(expiry, idOf("open")+`,setting="all_roles"`, tomorrow).
		with(expiry, idOf("ended")+`,setting="all_roles"`, minute(25).Unix())
	h.down("another region", 15)
	overview, _ := h.open(t, "")

	overview.want("Excused", "3 in orange")
	overview.want("Excused over time", "excused: 5, 4, 2", "an exporter is down: 1")
	overview.team = "web"
	overview.want("Excused", "1 in orange")
	overview.want("Excused over time", "excused: 2, 1", "an exporter is down: 1")
}
