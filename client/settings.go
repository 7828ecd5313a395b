package client

import (
	"cmp"
	"slices"
	"time"

	"codearts_repo_exporter/internal/roleid"
)

// Switch is a setting that is on, off, or left out by the API.
type Switch uint8

// The states of a Switch.
const (
	Unknown Switch = iota
	Off
	On
)

// Settings are the member settings of one project.
type Settings struct {
	Sync     Switch // never Unknown after a successful read
	AllRoles Switch
	Roles    []Role
}

// Role is a project role and its tick.
type Role struct {
	ID          string
	Name        string
	ChineseName string
	Type        string
	Tick        Switch
	Updated     time.Time // zero if it could not be read
}

// AllRolesOrOff is the all-roles switch as it counts: off where the API leaves it out, as Huawei's own example reply does.
func (s Settings) AllRolesOrOff() Switch {
	return cmp.Or(s.AllRoles, Off)
}

// Omits says whether the reply leaves out a role that the project may well have. The role is given as Role.BuiltIn
// gives it: by its English name if it is built in, and as "" if it is custom.
func (s Settings) Omits(builtIn string) bool {
	if isCustom := builtIn == ""; isCustom {
		// A reply is trusted to have every custom role, unless it has no role at all.
		return len(s.Roles) == 0
	}
	// Every project has all the built-in roles.
	return !slices.ContainsFunc(s.Roles, func(role Role) bool { return role.BuiltIn() == builtIn })
}

// Effective says whether the holders of role are copied into the project's repositories.
func (s Settings) Effective(role Role) Switch {
	switch {
	case s.Sync != On:
		return s.Sync
	case s.AllRolesOrOff() == On, role.BuiltIn() == ProjectManager:
		return On
	default:
		return role.Tick
	}
}

// ProjectManager is the built-in role that is synced whatever its tick.
const ProjectManager = "Project manager"

// builtInType marks a built-in role, despite its wording.
const builtInType = "template-customized-inst"

var builtInRoles = []struct{ english, chinese string }{
	{ProjectManager, "项目经理"},
	{"Product manager", "产品经理"},
	{"Test manager", "测试经理"},
	{"Operation manager", "运维经理"},
	{"System engineer", "系统工程师"},
	{"Committer", "Committer"},
	{"Developer", "开发人员"},
	{"Tester", "测试人员"},
	{"Participant", "参与者"},
	{"Viewer", "浏览者"},
}

// BuiltIn returns the English name of a built-in role, and "" for a custom one, whatever it is called.
// A role with no type is built in if its name is.
func (r Role) BuiltIn() string {
	if r.Type != builtInType && r.Type != "" {
		return ""
	}
	if name := BuiltInName(r.Name); name != "" {
		return name
	}
	return BuiltInName(r.ChineseName)
}

// IsNamesake says whether the role is a custom one that is called as a built-in one is.
func (r Role) IsNamesake() bool {
	return r.BuiltIn() == "" && BuiltInName(r.Name) != ""
}

// builtInNames has the English name for each folded one.
var builtInNames = func() map[string]string {
	names := map[string]string{roleid.Fold("O&M manager"): "Operation manager"} // Some of Huawei's pages call it so.
	for _, role := range builtInRoles {
		names[roleid.Fold(role.english)] = role.english
		names[role.chinese] = role.english
	}
	return names
}()

// BuiltInName returns the English name of the built-in role called name in either language, or "".
func BuiltInName(name string) string {
	return builtInNames[roleid.Fold(name)]
}

// BuiltInRoles lists the English names of the built-in roles.
func BuiltInRoles() []string {
	names := make([]string, len(builtInRoles))
	for i, role := range builtInRoles {
		names[i] = role.english
	}
	return names
}
