package policy

import (
	"fmt"
	"slices"
	"time"

	"codearts_repo_exporter/client"
)

// Exception excuses one finding of one project, until its end.
type Exception struct {
	Setting string
	Role    string    // an id or a name, if Setting is SettingRole
	End     time.Time // the first moment at which it no longer holds
	Until   string    // the same for people: its last day, or an exact time
	Reason  string
	Line    int // in the config file
}

// Expiry is when an exception that holds will end.
type Expiry struct {
	Setting  string
	RoleName string // as the API spells it where that is known, to match the finding's
	End      time.Time
}

// IdleWarning is the warning for an exception that excuses nothing.
func (e *Exception) IdleWarning(projectID string) string {
	return e.Subject() + " excuses nothing in project " + projectID + ": correct or remove it"
}

// Subject names the exception at the start of a warning.
func (e *Exception) Subject() string {
	if e.Setting == SettingRole {
		return fmt.Sprintf("line %d: the exception for the role %.60q", e.Line, e.Role)
	}
	return fmt.Sprintf("line %d: the exception for %s", e.Line, e.Setting)
}

// subject is what a finding is about.
type subject struct {
	setting, roleID, roleName string
	unlisted                  bool
}

func (f Finding) subject() subject {
	if f.Unlisted {
		return subject{f.Setting, "", CanonicalKey(f.RoleName), true}
	}
	return subject{f.Setting, f.RoleID, f.RoleName, false}
}

// listedRoles keeps a custom namesake from sharing the exception of a built-in role.
func (e *Exception) listedRoles(roles roleIndex) []int {
	if builtIn := roles.builtIn(e.Role); builtIn != nil {
		return builtIn
	}
	return roles.named(e.Role)
}

func (e *Exception) subjects(settings client.Settings, roles roleIndex) []subject {
	all := []subject{{e.Setting, "", CanonicalKey(e.Role), e.Setting == SettingRole}}
	for _, i := range e.listedRoles(roles) {
		all = append(all, subject{SettingRole, settings.Roles[i].ID, settings.Roles[i].Name, false})
	}
	return all
}

// excuse gives each finding that is not as expected the exception for it that lasts longest.
// It returns the exceptions that no finding needs.
func (p *Policy) excuse(findings []Finding, settings client.Settings, roles roleIndex, exceptions []*Exception, now time.Time) (idle []*Exception) {
	open := map[subject]*Finding{}
	for i, f := range findings {
		if f.Actual != f.Expected && exceptions != nil {
			open[f.subject()] = &findings[i]
		}
	}
	isNeeded := map[*Exception]bool{}
	for _, e := range exceptions {
		for _, about := range e.subjects(settings, roles) {
			if f := open[about]; f != nil {
				isNeeded[e] = true
				f.offer(e, now)
			}
		}
	}
	for _, e := range exceptions {
		if e.Setting == SettingAllRoles && settings.AllRoles == client.On && p.excuseRolesOfTheSwitch(findings, settings, roles, e, now) {
			continue
		}
		if !isNeeded[e] {
			idle = append(idle, e)
		}
	}
	return idle
}

// excuseRolesOfTheSwitch covers the roles that would be as expected with the all-roles switch off. It reports whether there may be any.
func (p *Policy) excuseRolesOfTheSwitch(findings []Finding, settings client.Settings, roles roleIndex, e *Exception, now time.Time) (found bool) {
	settings.AllRoles = client.Off
	without := map[subject]client.Switch{}
	for _, f := range p.check(settings, roles) {
		without[f.subject()] = f.Actual
	}
	for i := range findings {
		f := &findings[i]
		if f.Setting != SettingRole || f.Actual != client.On || f.Expected != client.Off {
			continue
		}
		switch actual, isChecked := without[f.subject()]; {
		case !isChecked || actual == client.Off:
			found = true
			f.offer(e, now)
		case actual == client.Unknown && !f.Excused && now.Before(e.End):
			found, f.Actual = true, client.Unknown // It may be ticked as well, which the exception would not cover.
		}
	}
	return found
}

func (f *Finding) offer(e *Exception, now time.Time) {
	if f.Exception == nil || e.End.After(f.Exception.End) {
		f.Exception, f.Excused = e, now.Before(e.End) && f.Actual != client.Unknown
	}
}

// expiries has one entry for each switch or role whose exception holds.
func expiries(settings client.Settings, roles roleIndex, exceptions []*Exception, now time.Time) (all []Expiry) {
	for _, e := range exceptions {
		if !now.Before(e.End) {
			continue
		}
		next := Expiry{e.Setting, e.Role, e.End}
		if listed := e.listedRoles(roles); listed != nil {
			next.RoleName = settings.Roles[listed[0]].Name
		}
		if i := slices.IndexFunc(all, func(x Expiry) bool { return x.Setting == next.Setting && x.RoleName == next.RoleName }); i < 0 {
			all = append(all, next)
		} else if next.End.After(all[i].End) {
			all[i] = next
		}
	}
	return all
}
