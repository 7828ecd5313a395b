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
		"a role, by another name":                {noContractor, project(on, off), []*Exception{role("外包")}, "compliant: 1 excused, 0 ran out, 0 idle"},
		"not a custom namesake":                  {noContractor, namesake, []*Exception{role("Viewer")}, "violation: 1 excused, 0 ran out, 0 idle"},
		"another role":                           {noContractor, project(on, off), []*Exception{role("Viewer")}, "violation: 0 excused, 0 ran out, 1 idle"},
		"a role is not the switch":               {strict, project(on, on), []*Exception{role("Viewer")}, "violation: 1 excused, 0 ran out, 0 idle"},
		"the switch and its roles":               {strict, project(on, on), []*Exception{allRoles}, "compliant: 9 excused, 0 ran out, 0 idle"},
		"not a role that is ticked":              {noContractor, project(on, on), []*Exception{allRoles}, "violation: 1 excused, 0 ran out, 0 idle"},
		"nor one that may be":                    {noTester, project(on, on), []*Exception{allRoles}, "incomplete: 0 excused, 0 ran out, 0 idle"},
		"unless it has its own":                  {noTester, project(on, on), []*Exception{allRoles, role("Tester")}, "compliant: 1 excused, 0 ran out, 1 idle"},
		"at its end":                             {strict, project(on, on), []*Exception{ended}, "violation: 0 excused, 9 ran out, 0 idle"},
		"a role that may be ticked, at its end":  {noTester, project(on, on), []*Exception{ended}, "violation: 0 excused, 0 ran out, 1 idle"},
		"with sync off, a tick that is left out": {&Policy{Roles: []RoleRule{{"Tester", on}}}, project(off, off), []*Exception{mainSwitch}, "compliant: 1 excused, 0 ran out, 0 idle"},
		"the longer of two":                      {noContractor, project(on, on), []*Exception{role("Viewer"), role("c9"), ended}, "compliant: 2 excused, 0 ran out, 0 idle"},
		"the main switch":                        {&Policy{Sync: on}, project(off, off), []*Exception{mainSwitch}, "compliant: 1 excused, 0 ran out, 0 idle"},
		"the main switch and its roles":          {strict, project(off, off), []*Exception{mainSwitch}, "compliant: 2 excused, 0 ran out, 0 idle"},
		"not a role with no tick":                {&Policy{Roles: []RoleRule{{"Viewer", on}, {"Developer", on}}}, project(off, off), []*Exception{mainSwitch}, "violation: 1 excused, 0 ran out, 0 idle"},
		"not a role that is missing":             {&Policy{Roles: []RoleRule{{"Auditor", on}}}, project(off, off), []*Exception{mainSwitch}, "violation: 0 excused, 0 ran out, 1 idle"},
		"not the roles that it lets in":          {&Policy{Sync: off, OtherRoles: off}, project(on, off), []*Exception{mainSwitch}, "violation: 1 excused, 0 ran out, 0 idle"},
		"all roles, where it should be on":       {&Policy{AllRoles: on, Roles: []RoleRule{{"Viewer", on}}}, project(on, off), []*Exception{allRoles}, "compliant: 2 excused, 0 ran out, 0 idle"},
		"what is unknown stays so":               {noTester, project(on, off), []*Exception{role("Tester")}, "incomplete: 0 excused, 0 ran out, 0 idle"},
		"a switch that is off":                   {strict, project(on, off), []*Exception{allRoles}, "compliant: 0 excused, 0 ran out, 1 idle"},
		"a role that is any":                     {atMost("Developer", "c9"), project(on, off), []*Exception{role("c9")}, "compliant: 0 excused, 0 ran out, 1 idle"},
		"a role that may be left out":            {strict, project(on, off), []*Exception{role("Tester")}, "compliant: 0 excused, 0 ran out, 0 idle"},
		"and with sync off":                      {atMost(), project(off, off), []*Exception{role("Tester")}, "compliant: 0 excused, 0 ran out, 1 idle"},
		"a reply with no roles":                  {atMost(), client.Settings{Sync: on}, []*Exception{role("Guest"), allRoles}, "incomplete: 0 excused, 0 ran out, 1 idle"},
		"perhaps the id of what is unknown":      {noTester, project(on, off), []*Exception{role("t7"), role("c9")}, "incomplete: 0 excused, 0 ran out, 1 idle"},
		"a deleted role":                         {strict, project(on, off), []*Exception{role("Guest")}, "compliant: 0 excused, 0 ran out, 1 idle"},
		"forbidden, once it is read":             {noContractor, project(on, off), []*Exception{{Setting: SettingForbidden, End: now.Add(1)}}, "violation: 0 excused, 0 ran out, 1 idle"},
		"no policy":                              {nil, project(on, on), []*Exception{allRoles}, "no_policy: 0 excused, 0 ran out, 0 idle"},
		"a project that is not read":             {strict, client.Settings{}, []*Exception{allRoles}, "unreadable: 0 excused, 0 ran out, 0 idle"},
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

func TestTwoExceptionsForOneRoleHaveOneExpiry(t *testing.T) {
	now := time.Unix(0, 0)
	verdict := (*Policy)(nil).Judge(project(on, off), []*Exception{
		{Setting: SettingRole, Role: "c9", End: now.Add(1)}, {Setting: SettingRole, Role: "外包", End: now.Add(2)}, {Setting: SettingSync, End: now},
	}, now)
	testkit.Equal(t, "expiries", len(verdict.Expiries), 1)
	testkit.Equal(t, "expiry", verdict.Expiries[0], Expiry{SettingRole, "Contractor", now.Add(2)})
}

func TestOnlyBeingForbiddenIsExcusedAndOnlyUntilTheEnd(t *testing.T) {
	now := time.Unix(0, 0)
	for name, c := range map[string]struct {
		reason    client.Reason
		exception Exception
		doubt     bool
	}{
		"forbidden":         {client.ReasonForbidden, Exception{Setting: SettingForbidden, End: now.Add(1)}, false},
		"at its end":        {client.ReasonForbidden, Exception{Setting: SettingForbidden, End: now}, true},
		"another reason":    {client.ReasonNotFound, Exception{Setting: SettingForbidden, End: now.Add(1)}, true},
		"another exception": {client.ReasonForbidden, Exception{Setting: SettingSync, End: now.Add(1)}, true},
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
		testkit.Equal(t, left.String(), (&Exception{End: now.Add(left)}).EndsSoon(now), want)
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
		"a misspelt rule for a synced role":      {policy: keepingOut("Contracter"), role: "外包", wantIdle: 0},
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
