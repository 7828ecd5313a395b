package policy

import (
	"testing"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

func TestALooserPolicyIsNoCorrection(t *testing.T) {
	viewer := Exception{Setting: SettingRole, Role: "浏览者"}
	withViewer := func(tick client.Switch) client.Settings {
		return client.Settings{Sync: on, AllRoles: off, Roles: []client.Role{{ID: "v", Name: "Viewer", Tick: tick}}}
	}
	viewerIs := func(expected client.Switch) *Policy {
		return &Policy{AllRoles: off, Roles: []RoleRule{{Key: "Viewer", Expected: expected}}}
	}
	allRoles := Exception{Setting: SettingAllRoles}
	dormant := withViewer(off)
	dormant.Sync = off
	dormant.AllRoles = on
	for name, c := range map[string]struct {
		policy    *Policy
		settings  client.Settings
		exception Exception
		want      Idleness
	}{
		"a forbidden role was unticked":         {policy: viewerIs(off), settings: withViewer(off), exception: viewer, want: NothingIsWrong},
		"a required role was ticked":            {policy: viewerIs(on), settings: withViewer(on), exception: viewer, want: NothingIsWrong},
		"a custom role was deleted":             {policy: viewerIs(off), settings: withViewer(off), exception: Exception{Setting: SettingRole, Role: "Guest"}, want: NothingIsWrong},
		"all roles was switched off":            {policy: viewerIs(off), settings: withViewer(off), exception: allRoles, want: NothingIsWrong},
		"sync was switched on for a role":       {policy: viewerIs(on), settings: withViewer(on), exception: Exception{Setting: SettingSync}, want: NothingIsWrong},
		"a forbidden project can be read":       {policy: viewerIs(off), settings: withViewer(off), exception: Exception{Setting: SettingForbidden}, want: NothingIsWrong},
		"sync was switched off":                 {policy: &Policy{OtherRoles: off}, settings: dormant, exception: allRoles, want: SyncIsOff},
		"sync is off, and no role is forbidden": {policy: &Policy{Sync: off}, settings: dormant, exception: allRoles, want: AllRolesIsStillOn},
		"all_roles was deleted with sync off":   {policy: &Policy{OtherRoles: off}, settings: dormant, exception: Exception{Setting: SettingAllRoles, While: WhileSyncOff}, want: AllRolesIsStillOn},
		"other_roles was deleted":               {policy: &Policy{AllRoles: off}, settings: withViewer(on), exception: viewer, want: RoleIsStillSynced},
		"the role became any":                   {policy: viewerIs(client.Unknown), settings: withViewer(on), exception: viewer, want: RoleIsStillSynced},
		"all_roles was deleted":                 {policy: &Policy{Sync: on}, settings: project(on, on), exception: allRoles, want: AllRolesIsStillOn},
		"a role that is left out became any":    {policy: viewerIs(client.Unknown), settings: withViewer(off), exception: viewer, want: NotChecked},
		"sync_enabled was deleted":              {policy: viewerIs(off), settings: project(off, off), exception: Exception{Setting: SettingSync}, want: NotChecked},
	} {
		verdict := c.policy.Judge(c.settings, []*Exception{&c.exception}, time.Time{})
		testkit.Equal(t, "idle exceptions where "+name, len(verdict.Idle), 1)
		testkit.Equal(t, "cause where "+name, verdict.WhyIdle(&c.exception, c.settings), c.want)
	}
}
