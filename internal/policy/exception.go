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
	While   string // WhileSyncOff, or empty
	Line    int    // in the config file
}

// WhileSyncOff has an exception for the all-roles switch hold only as long as that switch lets nobody in.
const WhileSyncOff = "sync_off"

// FixOnceSyncIsOn is the advice for such an exception that has run out.
const FixOnceSyncIsOn = "Switch all roles off in the project or, if every role is meant to be synced, remove while from its exception."

// Expiry is when an exception that holds will end.
type Expiry struct {
	Setting  string
	RoleName string // as the API spells it where that is known, to match the finding's
	End      time.Time
}

// Holds says whether the exception has not run out, for a project whose main switch is sync.
func (e *Exception) Holds(sync client.Switch, now time.Time) bool {
	return now.Before(e.End) && !e.IsEndedBy(sync)
}

// IsEndedBy says whether the main switch has made the exception run out, whatever its date.
func (e *Exception) IsEndedBy(sync client.Switch) bool {
	return e.While == WhileSyncOff && sync == client.On
}

// EndsSoon says whether the exception holds, and for no more than the 7 days that the shipped alert goes by.
func (e *Exception) EndsSoon(sync client.Switch, now time.Time) bool {
	return e.Holds(sync, now) && e.End.Sub(now) <= 7*24*time.Hour
}

// LacksWhile says whether the exception would let the project go from no role synced to all of them.
func (e *Exception) LacksWhile(settings client.Settings) bool {
	isOneFlipFromAll := settings.Sync == client.Off && settings.AllRoles == client.On
	return e.Setting == SettingAllRoles && e.While == "" && isOneFlipFromAll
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
		return unlistedSubject(f.RoleName)
	}
	return subject{setting: f.Setting, role: roleid.Of(f.RoleID, f.RoleName)}
}

func unlistedSubject(key string) subject {
	return subject{setting: SettingRole, role: roleid.Of("", CanonicalKey(key)), unlisted: true}
}

// subjects returns what the exception is about: a switch, or a role whether or not the reply lists it.
func (e *Exception) subjects(settings client.Settings, roles roleIndex) []subject {
	if e.Setting != SettingRole {
		return []subject{{setting: e.Setting}}
	}
	all := []subject{unlistedSubject(e.Role)}
	for _, i := range roles.allowedBy(e.Role) {
		role := settings.Roles[i]
		all = append(all, subject{setting: SettingRole, role: roleid.Of(role.ID, role.Name)})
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
	hasUnknown := slices.ContainsFunc(findings, Finding.isUnknown)
	isNeeded := map[*Exception]bool{}
	for _, e := range exceptions {
		for _, about := range e.subjects(settings, roles) {
			if f := open[about]; f != nil {
				isNeeded[e] = true
				f.offer(e, settings.Sync, now)
			}
		}
	}
	// The switches come second, since what they cover depends on which roles have an exception of their own.
	for _, e := range exceptions {
		if p.excuseRolesOfTheSwitch(findings, settings, roles, e, now) {
			isNeeded[e] = true
		}
	}
	for _, e := range exceptions {
		mayBeNeeded := isNeeded[e] || e.mayBeForUnlistedRole(settings, roles, hasUnknown) || p.misspells(e, settings, roles)
		if !mayBeNeeded {
			idle = append(idle, e)
		}
	}
	return idle
}

// mayBeForUnlistedRole says whether the exception's role could be synced, though the reply does not show it.
func (e *Exception) mayBeForUnlistedRole(settings client.Settings, roles roleIndex, hasUnknownFinding bool) bool {
	if e.Setting != SettingRole || settings.Sync != client.On {
		return false
	}
	mayBeItsID := hasUnknownFinding && !roles.has(e.Role)
	return mayBeItsID || settings.Omits(client.BuiltInName(e.Role))
}

// flipped returns the settings as they would be if the switch were as it should, and the state that the switch now
// forces roles into. That is Unknown if it forces none.
// A main switch that is on forces none: every role would follow from it, and no later tick would be a violation.
func (p *Policy) flipped(settings client.Settings, setting string) (_ client.Settings, forced client.Switch) {
	switch {
	case setting == SettingAllRoles && settings.AllRoles == client.On:
		settings.AllRoles = client.Off
		return settings, client.On
	case setting == SettingAllRoles && p.AllRoles == client.On:
		settings.AllRoles = client.On
		return settings, client.Off
	case setting == SettingSync && settings.Sync == client.Off:
		settings.Sync = client.On
		if p.AllRoles == client.On {
			settings.AllRoles = client.On
		}
		return settings, client.Off
	default:
		return settings, client.Unknown
	}
}

// excuseRolesOfTheSwitch covers the roles that are wrong only because of e's switch. It reports whether there may be any.
func (p *Policy) excuseRolesOfTheSwitch(findings []Finding, settings client.Settings, roles roleIndex, e *Exception, now time.Time) (found bool) {
	corrected, forced := p.flipped(settings, e.Setting)
	if forced == client.Unknown {
		return false
	}
	ifCorrected := map[subject]client.Switch{}
	for _, f := range p.check(corrected, roles) {
		ifCorrected[f.subject()] = f.Actual
	}
	for i := range findings {
		f := &findings[i]
		isWronglyForced := f.Setting == SettingRole && f.Actual == forced && f.Expected != forced
		if !isWronglyForced {
			continue
		}
		byItsTick, isChecked := ifCorrected[f.subject()]
		if byItsTick == forced {
			continue // It is wrong whatever the switch, and needs an exception of its own.
		}
		// A tick that the API leaves out matters only where it could let the role in.
		mayBeTicked := isChecked && byItsTick == client.Unknown && forced == client.On
		if !mayBeTicked {
			f.offer(e, settings.Sync, now)
			found = true
		} else if !f.Excused && e.Holds(settings.Sync, now) {
			// The exception covers the switch, but nobody knows about the tick.
			f.Actual = client.Unknown
			found = true
		}
	}
	return found
}

// offer gives the finding e, unless it has an exception that lasts as long. What is unknown is never excused.
func (f *Finding) offer(e *Exception, sync client.Switch, now time.Time) {
	if f.Exception == nil || e.outlasts(f.Exception, sync, now) {
		f.Exception = e
		f.Excused = e.Holds(sync, now) && !f.isUnknown()
		f.EndedBySync = e.IsEndedBy(sync)
	}
}

// outlasts prefers an exception that holds, since one that the main switch has ended may have the later date.
func (e *Exception) outlasts(other *Exception, sync client.Switch, now time.Time) bool {
	if holds := e.Holds(sync, now); holds != other.Holds(sync, now) {
		return holds
	}
	return e.End.After(other.End)
}

// expiries has one entry for each switch or role whose exception holds.
func expiries(settings client.Settings, roles roleIndex, exceptions []*Exception, now time.Time) (all []Expiry) {
	for _, e := range exceptions {
		if !e.Holds(settings.Sync, now) {
			continue
		}
		next := Expiry{Setting: e.Setting, RoleName: e.Role, End: e.End}
		if listed := roles.allowedBy(e.Role); listed != nil {
			next.RoleName = settings.Roles[listed[0]].Name
		}
		same := slices.IndexFunc(all, func(other Expiry) bool { return other.Setting == next.Setting && other.RoleName == next.RoleName })
		if same < 0 {
			all = append(all, next)
		} else if next.End.After(all[same].End) {
			all[same] = next
		}
	}
	return all
}
