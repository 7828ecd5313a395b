package simulator

import (
	"net/http"
	"strconv"
)

type settingsReply struct {
	ProjectID string      `json:"product_id"`
	Sync      bool        `json:"sync_enabled"`
	AllRoles  *bool       `json:"sync_all_role_enabled,omitempty"`
	Roles     []roleReply `json:"role_sync"`
}

type roleReply struct {
	Record      int    `json:"id"`
	ID          string `json:"role_id"`
	Ticked      bool   `json:"role_sync_enabled"`
	Name        string `json:"role_name"`
	Type        string `json:"role_type"`
	ChineseName string `json:"role_chinese_name"`
	Created     int64  `json:"created_at"`
	Updated     int64  `json:"updated_at"`
}

var badParameter = errorReply(http.StatusBadRequest, "CH.010001", "Invalid parameter.")

func (s *Server) memberSetting(w http.ResponseWriter, r *http.Request) {
	offset, limit := queryNumber(r, "offset", 0), queryNumber(r, "limit", 20)
	project, exists := s.Project(r.PathValue("id"))
	switch {
	case offset < 0 || limit < 1 || limit > 100 || len(r.PathValue("id")) != 32:
		badParameter(w, r)
	case !exists:
		errorReply(http.StatusNotFound, "CH.004404", "Group Not Found.")(w, r)
	case project.Forbidden:
		errorReply(http.StatusUnauthorized, "CH.080401", "You have no permission on this project.")(w, r)
	default:
		reply := settingsReply{ProjectID: project.ID, Sync: project.Sync, AllRoles: project.AllRoles, Roles: []roleReply{}}
		for i, role := range page(project.Roles, offset, limit) {
			reply.Roles = append(reply.Roles, roleReply{
				Record: offset + i + 1, ID: role.ID, Ticked: role.Ticked, Name: role.Name, Type: role.Type,
				ChineseName: role.ChineseName, Created: created.UnixMilli(), Updated: role.Updated.UnixMilli(),
			})
		}
		writeJSON(w, http.StatusOK, reply)
	}
}

func page[T any](all []T, offset, limit int) []T {
	rest := all[min(offset, len(all)):]
	return rest[:min(limit, len(rest))]
}

// queryNumber returns a parameter, fallback if it is absent, or -1 if it is no number.
func queryNumber(r *http.Request, name string, fallback int) int {
	text := r.URL.Query().Get(name)
	if text == "" {
		return fallback
	}
	number, err := strconv.Atoi(text)
	if err != nil {
		return -1
	}
	return number
}
