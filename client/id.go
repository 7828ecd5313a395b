package client

import (
	"errors"
	"net/url"
	"strings"

	"codearts_repo_exporter/internal/textfile"
)

var errMalformedID = errors.New("a project id is 32 hexadecimal digits: copy it, or the whole URL, from the project's page in CodeArts")

// ParseProjectID returns an id as the API spells it. It accepts upper case, UUID dashes,
// spaces or quotes around the id, and the URL of one of the project's pages.
func ParseProjectID(text string) (string, error) {
	text = strings.ToLower(textfile.Unquote(text))
	hasUUIDDashes := len(text) == 36 && text[8] == '-' && text[13] == '-' && text[18] == '-' && text[23] == '-'
	if hasUUIDDashes {
		text = strings.ReplaceAll(text, "-", "")
	}
	if isID(text) {
		return text, nil
	}
	return idInURL(text)
}

// idInURL takes the first id in the path. Later ones belong to things in the project, and those in the query to the account.
func idInURL(text string) (string, error) {
	page, err := url.Parse(withScheme(text, "https"))
	if err != nil {
		return "", errMalformedID
	}
	hasScheme := strings.Contains(text, "://")
	hasDomain := strings.Contains(strings.Trim(page.Host, "."), ".")
	if !hasScheme && !hasDomain {
		return "", errMalformedID
	}
	route, _, _ := strings.Cut(page.Fragment, "?")
	for part := range strings.SplitSeq(page.Path+"/"+route, "/") {
		if isID(part) {
			return part, nil
		}
	}
	return "", errMalformedID
}

func isID(text string) bool {
	return len(text) == 32 && strings.Trim(text, "0123456789abcdef") == ""
}
