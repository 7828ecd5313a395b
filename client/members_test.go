package client

import (
	"fmt"
	"testing"
	"testing/synctest"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestEveryRoleIsReadUpToTheLimit(t *testing.T) {
	for count, want := range map[int]string{
		99: "99 roles in 1 requests", 100: "100 roles in 2 requests", 250: "250 roles in 3 requests",
		2000: "2000 roles in 21 requests", 2001: "0 roles in 21 requests",
	} {
		synctest.Test(t, func(t *testing.T) {
			project := simulator.Project{ID: simulator.ID("shop"), Sync: true}
			for i := range count {
				project.Roles = append(project.Roles, simulator.Role{ID: fmt.Sprint(i), Name: fmt.Sprint(i)})
			}
			api := simulator.New(project)
			settings, _, err := connect(t, api, new(logins), nil).MemberSettings(t.Context(), project.ID)
			testkit.Equal(t, "read", fmt.Sprint(len(settings.Roles), " roles in ", api.Stats().Calls[simulator.MemberSetting], " requests"), want)
			testkit.Equal(t, fmt.Sprint(count, " roles are refused"), err != nil, count > maxRoles)
		})
	}
}

func TestOfARoleThatComesTwiceTheNewerRecordCountsAndInATieTheTicked(t *testing.T) {
	record := func(isTicked bool, day int) string {
		return fmt.Sprintf(`{"role_id":"v","role_sync_enabled":%t,"updated_at":"2026-01-0%dT00:00:00Z"}`, isTicked, day)
	}
	for name, c := range map[string]struct {
		one, other string
		want       Switch
	}{
		"ticked later":   {one: record(false, 1), other: record(true, 2), want: On},
		"unticked later": {one: record(true, 1), other: record(false, 2), want: Off},
		"a tie":          {one: record(true, 1), other: record(false, 1), want: On},
	} {
		for _, records := range []string{c.one + "," + c.other, c.other + "," + c.one} {
			pages := newSettingsPages()
			testkit.Must(t, pages.add(nil, []byte(`{"sync_enabled":true,"role_sync":[`+records+`]}`)))
			testkit.Equal(t, "roles", len(pages.settings.Roles), 1)
			testkit.Equal(t, name+": the tick of "+records, pages.settings.Roles[0].Tick, c.want)
		}
	}
}

func TestRolesWithNumbersForIDsStayApart(t *testing.T) {
	pages := newSettingsPages()
	testkit.Must(t, pages.add(nil, []byte(`{"sync_enabled":true,"role_sync":[{"role_id":0},{"role_id":9},{"role_id":-1},{"role_id":null,"role_name":"x"}]}`)))
	var ids []string
	for _, role := range pages.settings.Roles {
		ids = append(ids, role.ID)
	}
	testkit.Equal(t, "ids", fmt.Sprintf("%q", ids), `["0" "9" "-1" ""]`)
}
