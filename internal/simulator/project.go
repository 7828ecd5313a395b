package simulator

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"time"
)

// The role types.
const (
	BuiltIn = "template-customized-inst"
	Custom  = "project-customized"
)

// Project is the truth about one project.
type Project struct {
	ID, Name  string
	Sync      bool
	AllRoles  *bool // nil leaves the switch out of the reply
	Roles     []Role
	Forbidden bool
}

// Role is the truth about one role.
type Role struct {
	ID, Name, ChineseName, Type string
	Ticked                      bool
	Updated                     time.Time
}

var (
	builtInNames = [][2]string{
		{"Project manager", "项目经理"}, {"Product manager", "产品经理"}, {"Test manager", "测试经理"},
		{"Operation manager", "运维经理"}, {"System engineer", "系统工程师"}, {"Committer", "Committer"},
		{"Developer", "开发人员"}, {"Tester", "测试人员"}, {"Participant", "参与者"}, {"Viewer", "浏览者"},
	}
	created = time.Date(2026, time.January, 5, 9, 0, 0, 0, time.UTC)
)

// ID derives a project or role id from a name.
func ID(name string) string {
	sum := sha256.Sum256([]byte(name))
	return hex.EncodeToString(sum[:16])
}

// NewProject returns a project with sync on and the ten built-in roles, of which Committer and Developer are ticked.
func NewProject(name string) Project {
	project := Project{ID: ID(name), Name: name, Sync: true, AllRoles: new(false)}
	for _, names := range builtInNames {
		project.Roles = append(project.Roles, Role{
			ID: ID(name + "/" + names[0]), Name: names[0], ChineseName: names[1], Type: BuiltIn, Updated: created,
		})
	}
	return project.WithTick("Committer", true).WithTick("Developer", true)
}

// NewProjects returns count ordinary projects.
func NewProjects(count int) []Project {
	projects := make([]Project, count)
	for i := range projects {
		projects[i] = NewProject(fmt.Sprintf("project-%05d", i))
	}
	return projects
}

// WithTick returns the project with one role ticked or not. A name it lacks is added as a custom role.
func (p Project) WithTick(name string, ticked bool) Project {
	p.Roles = slices.Clone(p.Roles)
	i := slices.IndexFunc(p.Roles, func(role Role) bool { return role.Name == name })
	if i < 0 {
		i = len(p.Roles)
		p.Roles = append(p.Roles, Role{ID: ID(p.Name + "/" + name), Name: name, ChineseName: name, Type: Custom, Updated: created})
	}
	p.Roles[i].Ticked = ticked
	return p
}

// WithRoleCount returns the project with custom roles added until it has count roles.
func (p Project) WithRoleCount(count int) Project {
	for i := 1; len(p.Roles) < count; i++ {
		p = p.WithTick(fmt.Sprintf("Vendor team %03d", i), false)
	}
	return p
}

// InChinese returns the project as a Chinese tenant has it, with no English role names.
func (p Project) InChinese() Project {
	p.Roles = slices.Clone(p.Roles)
	for i := range p.Roles {
		p.Roles[i].Name = p.Roles[i].ChineseName
	}
	return p
}

// Synced says whether the holders of role are copied into the project's repositories.
func (p Project) Synced(role Role) bool {
	manager := role.Type == BuiltIn && role.ChineseName == builtInNames[0][1]
	allRoles := p.AllRoles != nil && *p.AllRoles
	return p.Sync && (role.Ticked || manager || allRoles)
}
