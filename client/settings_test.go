package client

import (
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestWhichRolesAreSynced(t *testing.T) {
	manager := Role{Name: "项目经理", Type: builtInType, Tick: Off}
	for name, c := range map[string]struct {
		settings Settings
		role     Role
		want     Switch
	}{
		"none while sync is off":                   {settings: Settings{Sync: Off, AllRoles: On}, role: manager, want: Off},
		"a ticked one":                             {settings: Settings{Sync: On}, role: Role{Tick: On}, want: On},
		"no unticked one if all roles is left out": {settings: Settings{Sync: On}, role: Role{Tick: Off}, want: Off},
		"an unticked one with all roles on":        {settings: Settings{Sync: On, AllRoles: On}, role: Role{Tick: Off}, want: On},
		"perhaps one with no tick":                 {settings: Settings{Sync: On}, want: Unknown},
		"the manager, whatever its tick":           {settings: Settings{Sync: On}, role: manager, want: On},
		"the manager by its Chinese name alone":    {settings: Settings{Sync: On}, role: Role{Name: "PM", ChineseName: "项目经理"}, want: On},
		"no custom role that is called so":         {settings: Settings{Sync: On}, role: Role{Name: ProjectManager, Type: "project-customized", Tick: Off}, want: Off},
	} {
		testkit.Equal(t, name, c.settings.Effective(c.role), c.want)
	}
}
