package client

import (
	"errors"
	"strings"
)

var errMalformedID = errors.New("a project id is 32 hexadecimal digits: copy it from the project's URL in CodeArts")

// ParseProjectID returns an id as the API spells it. Upper case, spaces around it and UUID dashes are accepted.
func ParseProjectID(text string) (string, error) {
	id := strings.ToLower(strings.TrimSpace(text))
	if len(id) == 36 && id[8] == '-' && id[13] == '-' && id[18] == '-' && id[23] == '-' {
		id = strings.ReplaceAll(id, "-", "")
	}
	if len(id) != 32 || strings.Trim(id, "0123456789abcdef") != "" {
		return "", errMalformedID
	}
	return id, nil
}
