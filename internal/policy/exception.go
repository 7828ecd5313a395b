package policy

import (
	"fmt"
	"slices"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/roleid"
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

// EndsSoon says whether the exception holds, and for no more than the 7 days that the shipped alert goes by.
func (e *Exception) EndsSoon(now time.Time) bool {
	return now.Before(e.End) && e.End.Sub(now) <= 7*24*time.Hour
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
	setting  string
	role     roleid.Key
	unlisted bool
}

func (f Finding) subject() subject {
	if f.Unlisted {
		return subject{f.Setting, roleid.Of("", CanonicalKey(f.RoleName)), true}
	}
	return subject{f.Setting, roleid.Of(f.RoleID, f.RoleName), false}
}

func (e *Exception) subjects(settings client.Settings, roles roleIndex) []subject {
	all := []subject{{e.Setting, roleid.Of("", CanonicalKey(e.Role)), e.Setting == SettingRole}}
	for _, i := range roles.allowedBy(e.Role) {
		all = append(all, subject{SettingRole, roleid.Of(settings.Roles[i].ID, settings.Roles[i].Name), false})
	}
	return all
}

// excuse gives each finding that is not as expected the exception for it that lasts longest.
// It returns the exceptions that are known to excuse nothing.
func (p *Policy) excuse(findings []Finding, settings client.Settings, roles roleIndex, exceptions []*Exception, now time.Time) (idle []*Exception) {
	if len(exceptions) == 0 || len(findings) == 0 {
		return nil
	}
	open := map[subject]*Finding{}
	for i, f := range findings {
		if f.Actual != f.Expected {
			open[f.subject()] = &findings[i]
		}
	}
	isNeeded, hasUnknown := map[*Exception]bool{}, slices.ContainsFunc(findings, Finding.isUnknown)
	for _, e := range exceptions {
		isNeeded[e] = e.Setting == SettingRole && settings.Sync == client.On &&
			(settings.Omits(client.BuiltInName(e.Role)) || hasUnknown && !roles.has(e.Role))
		for _, about := range e.subjects(settings, roles) {
			if f := open[about]; f != nil {
				isNeeded[e] = true
				f.offer(e, now)
			}
		}
	}
	for _, e := range exceptions {
		if coversRoles := p.excuseRolesOfTheSwitch(findings, settings, roles, e, now); !coversRoles && !isNeeded[e] && !p.misspells(e, settings, roles) {
			idle = append(idle, e)
		}
	}
	return idle
}

// flipped returns the settings without what an exception for a switch excuses, and the state that this takes roles out of.
// A main switch that is on is no cause: every role would follow from it, and no later tick would be a violation.
func (p *Policy) flipped(settings client.Settings, setting string) (_ client.Settings, caused client.Switch) {
	switch {
	case setting == SettingAllRoles && settings.AllRoles == client.On:
		settings.AllRoles, caused = client.Off, client.On
	case setting == SettingAllRoles && p.AllRoles == client.On:
		settings.AllRoles, caused = client.On, client.Off
	case setting == SettingSync && settings.Sync == client.Off:
		settings.Sync, caused = client.On, client.Off
		if p.AllRoles == client.On {
			settings.AllRoles = client.On
		}
	}
	return settings, caused
}

// excuseRolesOfTheSwitch covers the roles that are wrong only because of e's switch. It reports whether there may be any.
func (p *Policy) excuseRolesOfTheSwitch(findings []Finding, settings client.Settings, roles roleIndex, e *Exception, now time.Time) (found bool) {
	settings, caused := p.flipped(settings, e.Setting)
	if caused == client.Unknown {
		return false
	}
	without := map[subject]client.Switch{}
	for _, f := range p.check(settings, roles) {
		without[f.subject()] = f.Actual
	}
	for i := range findings {
		f := &findings[i]
		actual, isChecked := without[f.subject()]
		switch {
		case f.Setting != SettingRole || f.Actual != caused || f.Expected == caused || actual == caused:
		case !isChecked || actual == f.Expected || caused == client.Off:
			found = true
			f.offer(e, now)
		case !f.Excused && now.Before(e.End):
			found, f.Actual = true, client.Unknown // It may be ticked as well, which would let it in whatever the switch.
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
		if listed := roles.allowedBy(e.Role); listed != nil {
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
