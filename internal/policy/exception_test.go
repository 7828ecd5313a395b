package policy

import (
	"fmt"
	"testing"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

func TestExceptions(t *testing.T) {
	now := time.Unix(1_800_000_000, 0)
	role := func(key string) *Exception { return &Exception{Setting: SettingRole, Role: key, End: now.Add(1)} }
	allRoles, ended := &Exception{Setting: SettingAllRoles, End: now.Add(1)}, &Exception{Setting: SettingAllRoles, End: now}
	whileOff := &Exception{Setting: SettingAllRoles, While: WhileSyncOff, End: now.Add(2)}
	mainSwitch := &Exception{Setting: SettingSync, End: now.Add(1)}
	strict := &Policy{AllRoles: off, OtherRoles: off, Roles: []RoleRule{{"Developer", on}, {"Contractor", on}}}
	noContractor, noTester := &Policy{Roles: []RoleRule{{"Contractor", off}, {"Viewer", off}}}, &Policy{Roles: []RoleRule{{"Tester", off}}}
	namesake := project(on, off)
	namesake.Roles[2].Tick, namesake.Roles[3].ChineseName = on, "Viewer"
	for name, c := range map[string]struct {
		policy     *Policy
		settings   client.Settings
		exceptions []*Exception
		want       string
	}{
		"an exception may use a role's Chinese name": {
			policy:     noContractor,
			settings:   project(on, off),
			exceptions: []*Exception{role("外包")},
			want:       "compliant: 1 excused, 0 ran out, 0 idle",
		},
		"an exception for a built-in role does not cover its custom namesake": {
			policy:     noContractor,
			settings:   namesake,
			exceptions: []*Exception{role("Viewer")},
			want:       "violation: 1 excused, 0 ran out, 0 idle",
		},
		"an exception for another role excuses nothing": {
			policy:     noContractor,
			settings:   project(on, off),
			exceptions: []*Exception{role("Viewer")},
			want:       "violation: 0 excused, 0 ran out, 1 idle",
		},
		"an exception for a role does not cover the all-roles switch": {
			policy:     strict,
			settings:   project(on, on),
			exceptions: []*Exception{role("Viewer")},
			want:       "violation: 1 excused, 0 ran out, 0 idle",
		},
		"an exception for all roles covers the roles that the switch lets in": {
			policy:     strict,
			settings:   project(on, on),
			exceptions: []*Exception{allRoles},
			want:       "compliant: 9 excused, 0 ran out, 0 idle",
		},
		"an exception for all roles does not cover a ticked role": {
			policy:     noContractor,
			settings:   project(on, on),
			exceptions: []*Exception{allRoles},
			want:       "violation: 1 excused, 0 ran out, 0 idle",
		},
		"a ticked role does not cost the roles after it the switch's exception": {
			policy:     &Policy{Roles: []RoleRule{{"Developer", off}, {"Viewer", off}}},
			settings:   project(on, on),
			exceptions: []*Exception{allRoles},
			want:       "violation: 1 excused, 0 ran out, 0 idle",
		},
		"an exception for all roles leaves a role with an unknown tick unknown": {
			policy:     noTester,
			settings:   project(on, on),
			exceptions: []*Exception{allRoles},
			want:       "incomplete: 0 excused, 0 ran out, 0 idle",
		},
		"a role with an unknown tick passes by an exception of its own": {
			policy:     noTester,
			settings:   project(on, on),
			exceptions: []*Exception{allRoles, role("Tester")},
			want:       "compliant: 1 excused, 0 ran out, 1 idle",
		},
		"an exception for all roles covers nothing once it has ended": {
			policy:     strict,
			settings:   project(on, on),
			exceptions: []*Exception{ended},
			want:       "violation: 0 excused, 9 ran out, 0 idle",
		},
		"a role with an unknown tick is a violation once the exception for all roles has ended": {
			policy:     noTester,
			settings:   project(on, on),
			exceptions: []*Exception{ended},
			want:       "violation: 0 excused, 0 ran out, 1 idle",
		},
		"an exception for sync being off covers a role with an unknown tick": {
			policy:     &Policy{Roles: []RoleRule{{"Tester", on}}},
			settings:   project(off, off),
			exceptions: []*Exception{mainSwitch},
			want:       "compliant: 1 excused, 0 ran out, 0 idle",
		},
		"of two exceptions for one finding, the one that lasts longer counts": {
			policy:     noContractor,
			settings:   project(on, on),
			exceptions: []*Exception{role("Viewer"), role("c9"), ended},
			want:       "compliant: 2 excused, 0 ran out, 0 idle",
		},
		"an exception that is for sync being off holds while it is": {
			policy:     &Policy{AllRoles: off},
			settings:   project(off, on),
			exceptions: []*Exception{whileOff},
			want:       "compliant: 1 excused, 0 ran out, 0 idle",
		},
		"an exception that is for sync being off has run out once it is on": {
			policy:     strict,
			settings:   project(on, on),
			exceptions: []*Exception{whileOff},
			want:       "violation: 0 excused, 9 ran out, 0 idle",
		},
		"an exception that sync has ended does not mask a role's own, though its date is later": {
			policy:     noContractor,
			settings:   project(on, on),
			exceptions: []*Exception{role("Viewer"), role("c9"), whileOff},
			want:       "compliant: 2 excused, 0 ran out, 0 idle",
		},
		"an exception for the main switch covers that switch": {
			policy:     &Policy{Sync: on},
			settings:   project(off, off),
			exceptions: []*Exception{mainSwitch},
			want:       "compliant: 1 excused, 0 ran out, 0 idle",
		},
		"an exception for sync being off covers the ticked roles that it keeps out": {
			policy:     strict,
			settings:   project(off, off),
			exceptions: []*Exception{mainSwitch},
			want:       "compliant: 2 excused, 0 ran out, 0 idle",
		},
		"an exception for sync being off covers an unticked role where the policy requires all roles": {
			policy:     &Policy{AllRoles: on, Roles: []RoleRule{{"Viewer", on}}},
			settings:   project(off, off),
			exceptions: []*Exception{mainSwitch, allRoles},
			want:       "compliant: 2 excused, 0 ran out, 0 idle",
		},
		"an exception for sync being off does not cover an unticked role": {
			policy:     &Policy{Roles: []RoleRule{{"Viewer", on}, {"Developer", on}}},
			settings:   project(off, off),
			exceptions: []*Exception{mainSwitch},
			want:       "violation: 1 excused, 0 ran out, 0 idle",
		},
		"an exception for sync being off does not cover a missing custom role": {
			policy:     &Policy{Roles: []RoleRule{{"Auditor", on}}},
			settings:   project(off, off),
			exceptions: []*Exception{mainSwitch},
			want:       "violation: 0 excused, 0 ran out, 1 idle",
		},
		"an exception for sync being on does not cover the roles that it lets in": {
			policy:     &Policy{Sync: off, OtherRoles: off},
			settings:   project(on, off),
			exceptions: []*Exception{mainSwitch},
			want:       "violation: 1 excused, 0 ran out, 0 idle",
		},
		"an exception for all roles being off covers the roles that it leaves out": {
			policy:     &Policy{AllRoles: on, Roles: []RoleRule{{"Viewer", on}}},
			settings:   project(on, off),
			exceptions: []*Exception{allRoles},
			want:       "compliant: 2 excused, 0 ran out, 0 idle",
		},
		"an exception does not excuse a role that is unknown": {
			policy:     noTester,
			settings:   project(on, off),
			exceptions: []*Exception{role("Tester")},
			want:       "incomplete: 0 excused, 0 ran out, 0 idle",
		},
		"an exception for a switch that is as expected is idle": {
			policy:     strict,
			settings:   project(on, off),
			exceptions: []*Exception{allRoles},
			want:       "compliant: 0 excused, 0 ran out, 1 idle",
		},
		"an exception for a role that is any is idle": {
			policy:     atMost("Developer", "c9"),
			settings:   project(on, off),
			exceptions: []*Exception{role("c9")},
			want:       "compliant: 0 excused, 0 ran out, 1 idle",
		},
		"an exception for a built-in role that the reply leaves out is not idle": {
			policy:     strict,
			settings:   project(on, off),
			exceptions: []*Exception{role("Tester")},
			want:       "compliant: 0 excused, 0 ran out, 0 idle",
		},
		"an exception for a role that the reply leaves out is idle while sync is off": {
			policy:     atMost(),
			settings:   project(off, off),
			exceptions: []*Exception{role("Tester")},
			want:       "compliant: 0 excused, 0 ran out, 1 idle",
		},
		"a reply with no roles makes only a switch's exception idle": {
			policy:     atMost(),
			settings:   client.Settings{Sync: on},
			exceptions: []*Exception{role("Guest"), allRoles},
			want:       "incomplete: 0 excused, 0 ran out, 1 idle",
		},
		"an exception that may be for an unknown role's id is not idle": {
			policy:     noTester,
			settings:   project(on, off),
			exceptions: []*Exception{role("t7"), role("c9")},
			want:       "incomplete: 0 excused, 0 ran out, 1 idle",
		},
		"an exception for a deleted custom role is idle": {
			policy:     strict,
			settings:   project(on, off),
			exceptions: []*Exception{role("Guest")},
			want:       "compliant: 0 excused, 0 ran out, 1 idle",
		},
		"an exception for being forbidden is idle once the project is read": {
			policy:     noContractor,
			settings:   project(on, off),
			exceptions: []*Exception{{Setting: SettingForbidden, End: now.Add(1)}},
			want:       "violation: 0 excused, 0 ran out, 1 idle",
		},
		"with no policy, no exception is known to be idle": {
			policy:     nil,
			settings:   project(on, on),
			exceptions: []*Exception{allRoles},
			want:       "no_policy: 0 excused, 0 ran out, 0 idle",
		},
		"for a project that is not read, no exception is known to be idle": {
			policy:     strict,
			settings:   client.Settings{},
			exceptions: []*Exception{allRoles},
			want:       "unreadable: 0 excused, 0 ran out, 0 idle",
		},
	} {
		verdict := c.policy.Judge(c.settings, c.exceptions, now)
		var excused, ranOut int
		for _, f := range verdict.Findings {
			if f.Excused {
				excused++
			} else if f.RanOut() {
				ranOut++
			}
		}
		testkit.Equal(t, name, fmt.Sprintf("%s: %d excused, %d ran out, %d idle", verdict.Status, excused, ranOut, len(verdict.Idle)), c.want)
	}
}

func TestEachSwitchOrRoleHasTheExpiryOfItsLongestExceptionThatHolds(t *testing.T) {
	now := time.Unix(0, 0)
	verdict := (*Policy)(nil).Judge(project(on, off), []*Exception{
		{Setting: SettingSync, End: now},
		{Setting: SettingRole, Role: "c9", End: now.Add(1)},
		{Setting: SettingRole, Role: "外包", End: now.Add(2)},
		{Setting: SettingRole, Role: "Viewer", End: now.Add(3)},
		{Setting: SettingAllRoles, End: now.Add(4)},
		{Setting: SettingForbidden, End: now.Add(5)},
	}, now)
	testkit.Equal(t, "expiries", fmt.Sprint(verdict.Expiries), fmt.Sprint([]Expiry{
		{Setting: SettingRole, RoleName: "Contractor", End: now.Add(2)},
		{Setting: SettingRole, RoleName: "Viewer", End: now.Add(3)},
		{Setting: SettingAllRoles, End: now.Add(4)},
		{Setting: SettingForbidden, End: now.Add(5)},
	}))
}

func TestOnlyBeingForbiddenIsExcusedAndOnlyUntilTheEnd(t *testing.T) {
	now := time.Unix(0, 0)
	for name, c := range map[string]struct {
		reason    client.Reason
		exception Exception
		doubt     bool
	}{
		"a forbidden project with an exception that holds": {
			reason:    client.ReasonForbidden,
			exception: Exception{Setting: SettingForbidden, End: now.Add(1)},
			doubt:     false,
		},
		"a forbidden project whose exception has ended": {
			reason:    client.ReasonForbidden,
			exception: Exception{Setting: SettingForbidden, End: now},
			doubt:     true,
		},
		"a project that is unreadable for another reason": {
			reason:    client.ReasonNotFound,
			exception: Exception{Setting: SettingForbidden, End: now.Add(1)},
			doubt:     true,
		},
		"a forbidden project with an exception for a switch": {
			reason:    client.ReasonForbidden,
			exception: Exception{Setting: SettingSync, End: now.Add(1)},
			doubt:     true,
		},
	} {
		exceptions := []*Exception{&c.exception}
		verdict := atMost().Judge(client.Settings{}, exceptions, now)
		verdict.NoteFailure(&client.Error{Reason: c.reason}, exceptions, now)
		testkit.Equal(t, name+": status", verdict.Status, Unreadable)
		testkit.Equal(t, name+": leaves doubt", verdict.LeavesDoubt(), c.doubt)
	}
}

func TestAnExceptionEndsSoonInItsLastSevenDays(t *testing.T) {
	now := time.Unix(0, 0)
	for left, want := range map[time.Duration]bool{0: false, 1: true, 7 * 24 * time.Hour: true, 7*24*time.Hour + 1: false} {
		testkit.Equal(t, left.String(), (&Exception{End: now.Add(left)}).EndsSoon(on, now), want)
	}
}

func TestAMistakeInThePolicyMakesNoExceptionIdle(t *testing.T) {
	keepingOut := func(key string) *Policy { return &Policy{Sync: on, Roles: []RoleRule{{Key: key, Expected: off}}} }
	for name, c := range map[string]struct {
		policy   *Policy
		role     string
		wantIdle int
	}{
		"an empty policy":                        {policy: &Policy{}, role: "Contractor", wantIdle: 0},
		"a policy that finds nothing to check":   {policy: &Policy{Roles: []RoleRule{{Key: "Guest", Expected: off}}}, role: "Contractor", wantIdle: 0},
		"a misspelt rule for a synced role":      {policy: keepingOut("Contraktor"), role: "外包", wantIdle: 0},
		"a misspelt rule for a role that is off": {policy: keepingOut("Veiwer"), role: "Viewer", wantIdle: 1},
		"a rule for another role":                {policy: keepingOut("Guest"), role: "Contractor", wantIdle: 1},
	} {
		exceptions := []*Exception{{Setting: SettingRole, Role: c.role, End: time.Unix(1, 0)}}
		verdict := c.policy.Judge(project(on, off), exceptions, time.Unix(0, 0))
		testkit.Equal(t, "idle exceptions under "+name, len(verdict.Idle), c.wantIdle)
	}
}

func TestAnExceptionThatRanOutDoesNotMaskOneThatHolds(t *testing.T) {
	now := time.Unix(1_800_000_000, 0)
	noViewer := &Policy{Roles: []RoleRule{{Key: "Viewer", Expected: off}}}
	for name, c := range map[string]struct{ roleEnd, switchEnd time.Time }{
		"the role's ran out":   {roleEnd: now, switchEnd: now.Add(1)},
		"the switch's ran out": {roleEnd: now.Add(1), switchEnd: now},
	} {
		exceptions := []*Exception{{Setting: SettingRole, Role: "Viewer", End: c.roleEnd}, {Setting: SettingAllRoles, End: c.switchEnd}}
		testkit.Equal(t, "status where "+name, noViewer.Judge(project(on, on), exceptions, now).Status, Compliant)
	}
}

func TestAnExceptionThatSyncHasEndedHasNoExpiry(t *testing.T) {
	now := time.Unix(0, 0)
	e := &Exception{Setting: SettingAllRoles, While: WhileSyncOff, End: now.Add(1)}
	for sync, want := range map[client.Switch]int{off: 1, client.Unknown: 1, on: 0} {
		verdict := atMost().Judge(project(sync, on), []*Exception{e}, now)
		testkit.Equal(t, "expiries while sync is "+Word(sync), len(verdict.Expiries), want)
		testkit.Equal(t, "ends soon while sync is "+Word(sync), e.EndsSoon(sync, now), want == 1)
	}
}
