package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"codearts_repo_exporter/internal/roleid"
)

const (
	pageSize = 100
	maxRoles = 2000
)

// MemberSettings reads every page of a project's settings, or fails with an *Error.
// Either way it reports how many requests failed.
func (c *Client) MemberSettings(ctx context.Context, projectID string) (settings Settings, failedRequests int, err error) {
	id, err := ParseProjectID(projectID)
	if err != nil {
		return Settings{}, 0, &Error{Reason: ReasonBadRequest, Message: err.Error()}
	}
	pages := newSettingsPages()
	for !pages.complete {
		failed, failure := c.get(ctx, c.settingsCall(id, max(pages.records-1, 0), pages.add))
		failedRequests += failed
		if failure != nil {
			return Settings{}, failedRequests, failure
		}
	}
	return pages.settings, failedRequests, nil
}

func (c *Client) settingsCall(projectID string, offset int, decode func(http.Header, []byte) error) call {
	address := c.options.Endpoint.JoinPath("v4/projects", projectID, "member-setting")
	address.RawQuery = fmt.Sprintf("limit=%d&offset=%d", pageSize, offset)
	return call{operation: OperationMemberSetting, projectID: projectID, method: http.MethodGet, url: address, decode: decode}
}

// The SDK's own types fail on Huawei's example reply, and read an error body as "all absent".
type settingsReply struct {
	Sync     *bool       `json:"sync_enabled"`
	AllRoles *bool       `json:"sync_all_role_enabled"`
	Roles    []roleReply `json:"role_sync"`
}

func (r settingsReply) isEmpty() bool { return r.Sync == nil }

type roleReply struct {
	ID          lenientText `json:"role_id"`
	Name        string      `json:"role_name"`
	ChineseName string      `json:"role_chinese_name"`
	Type        string      `json:"role_type"`
	Tick        *bool       `json:"role_sync_enabled"`
	Updated     lenientTime `json:"updated_at"`
}

func (r roleReply) key() roleid.Key {
	return roleid.Of(string(r.ID), r.Name)
}

// settingsPages joins the pages of one project. Each starts with the last record of the one before,
// so that a role which is added or deleted meanwhile cannot shift another out of sight.
type settingsPages struct {
	settings Settings
	position map[roleid.Key]int
	records  int
	last     roleid.Key
	complete bool
}

func newSettingsPages() *settingsPages {
	return &settingsPages{position: map[roleid.Key]int{}}
}

func (p *settingsPages) add(_ http.Header, body []byte) error {
	reply, err := decodeReply(body, settingsReply{Roles: make([]roleReply, 0, len(builtInRoles))})
	if err != nil {
		return err
	}
	page := Settings{Sync: switchOf(reply.Sync), AllRoles: switchOf(reply.AllRoles)}
	roles := reply.Roles
	switch {
	case page.Sync == Unknown:
		return errors.New("the reply has no sync_enabled")
	case p.records == 0:
		p.settings = page
		p.settings.Roles = make([]Role, 0, len(roles))
	case page.Sync != p.settings.Sync || page.AllRolesOrOff() != p.settings.AllRolesOrOff():
		return errors.New("a switch changed between two pages")
	case len(roles) == 0 || roles[0].key() != p.last:
		return errors.New("a role was added or deleted between two pages, or the server repeats a page")
	default:
		roles = roles[1:]
	}
	p.records += len(roles)
	if p.records > maxRoles {
		return fmt.Errorf("the project has more than %d roles", maxRoles)
	}
	for _, role := range roles {
		p.addRole(role)
		p.last = role.key()
	}
	p.complete = len(reply.Roles) < pageSize // The API gives no total.
	return nil
}

// addRole keeps the newer record of a role that comes twice. In a tie it keeps the ticked one,
// so that doubt never hides access.
func (p *settingsPages) addRole(record roleReply) {
	key := record.key()
	role := Role{
		ID: string(record.ID), Name: record.Name, ChineseName: record.ChineseName, Type: record.Type,
		Tick: switchOf(record.Tick), Updated: time.Time(record.Updated),
	}
	if role == (Role{}) {
		return
	}
	i, seen := p.position[key]
	if !seen {
		p.position[key] = len(p.settings.Roles)
		p.settings.Roles = append(p.settings.Roles, role)
		return
	}
	kept := &p.settings.Roles[i]
	winsTie := role.Updated.Equal(kept.Updated) && role.Tick > kept.Tick
	if role.Updated.After(kept.Updated) || winsTie {
		*kept = role
	}
}

func switchOf(flag *bool) Switch {
	switch {
	case flag == nil:
		return Unknown
	case *flag:
		return On
	default:
		return Off
	}
}
