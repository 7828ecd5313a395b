package journal

import (
	"cmp"
	"slices"
	"time"
	"unique"

	"github.com/go-kit/log/level"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/printable"
	"codearts_repo_exporter/internal/roleid"
)

// Change is when a switch or a tick was last seen to change.
type Change struct {
	Setting          string
	RoleID, RoleName string
	At               time.Time
}

// deletedRoleMemory is how long the change of a role that no longer exists is kept.
const deletedRoleMemory = 24 * time.Hour

// lastKnown is a project's settings as far as they were ever known. There is one for each of thousands of
// projects, so it leaves out the roles that are not ticked: those count the same as roles that do not exist.
type lastKnown struct {
	roles          []knownRole
	changes        []Change // replaced, never changed
	sync, allRoles client.Switch
	hasRoles       bool
}

type knownRole struct {
	id            string
	name, builtIn unique.Handle[string]
	tick          client.Switch
}

func asKnown(role client.Role) knownRole {
	return knownRole{id: role.ID, name: unique.Make(role.Name), builtIn: unique.Make(role.BuiltIn()), tick: role.Tick}
}

// is also holds for the stand-in of a built-in role that has never been listed.
func (k knownRole) is(role client.Role) bool {
	if roleid.Of(k.id, k.name.Value()) == roleid.Of(role.ID, role.Name) {
		return true
	}
	isStandIn := k.id == "" && k.tick == client.Unknown
	return isStandIn && k.name.Value() == role.BuiltIn()
}

func (c Change) isOf(roleID, roleName string) bool {
	return roleid.Of(c.RoleID, c.RoleName) == roleid.Of(roleID, roleName)
}

// Changes returns the changes seen in a project so far.
func (j *Journal) Changes(projectID string) []Change {
	j.mu.Lock()
	defer j.mu.Unlock()
	if known := j.settings[projectID]; known != nil {
		return known.changes
	}
	return nil
}

// Compare logs how settings that have just been read differ from what was last known.
func (j *Journal) Compare(project config.Project, settings client.Settings) {
	j.mu.Lock()
	defer j.mu.Unlock()
	known := j.settings[project.ID]
	if known == nil {
		known = new(lastKnown)
		for _, name := range client.BuiltInRoles() {
			known.roles = append(known.roles, asKnown(client.Role{Name: name}))
		}
		j.settings[project.ID] = known
	}
	known.update(settings, func(setting, roleID, roleName string, from, to client.Switch) {
		if from == client.Unknown || from == to {
			return
		}
		level.Info(j.logger).Log("msg", "Setting changed", "project_id", project.ID, "project_name", printable.Text(project.DisplayName()),
			"setting", setting, "role_name", printable.Text(roleName), "from", policy.Word(from), "to", policy.Word(to))
		earlier := func(c Change) bool { return c.Setting == setting && c.isOf(roleID, roleName) }
		known.changes = slices.DeleteFunc(slices.Clone(known.changes), earlier)
		known.changes = append(known.changes, Change{Setting: setting, RoleID: roleID, RoleName: roleName, At: time.Now()})
	})
	isForgotten := func(c Change) bool { return time.Since(c.At) >= deletedRoleMemory && c.isOfDeletedRole(settings) }
	known.changes = slices.DeleteFunc(slices.Clone(known.changes), isForgotten)
}

func (c Change) isOfDeletedRole(settings client.Settings) bool {
	if c.Setting != policy.SettingRole {
		return false
	}
	isListed := slices.ContainsFunc(settings.Roles, func(role client.Role) bool { return c.isOf(role.ID, role.Name) })
	return !isListed && !settings.Omits(client.BuiltInName(c.RoleName))
}

// update calls compare with each setting's last known value and its new one. What is unknown now keeps its last value.
func (k *lastKnown) update(settings client.Settings, compare func(setting, roleID, roleName string, from, to client.Switch)) {
	compare(policy.SettingSync, "", "", k.sync, settings.Sync)
	compare(policy.SettingAllRoles, "", "", k.allRoles, settings.AllRolesOrOff())
	k.sync = settings.Sync
	k.allRoles = settings.AllRolesOrOff()
	var kept []knownRole
	for _, role := range settings.Roles {
		before := client.Unknown
		if i := slices.IndexFunc(k.roles, func(r knownRole) bool { return r.is(role) }); i >= 0 {
			before = k.roles[i].tick
			k.roles = slices.Delete(k.roles, i, i+1)
		} else if k.hasRoles {
			before = client.Off
		}
		role.Tick = cmp.Or(role.Tick, before)
		compare(policy.SettingRole, role.ID, role.Name, before, role.Tick)
		if role.Tick != client.Off {
			kept = append(kept, asKnown(role))
		}
	}
	for _, unlisted := range k.roles {
		if settings.Omits(unlisted.builtIn.Value()) {
			kept = append(kept, unlisted)
		} else {
			compare(policy.SettingRole, unlisted.id, unlisted.name.Value(), unlisted.tick, client.Off)
		}
	}
	k.roles = slices.Clone(kept) // With no room to spare.
	if len(settings.Roles) > 0 {
		k.hasRoles = true
	}
}
