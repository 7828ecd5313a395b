package auth

import (
	"encoding/csv"
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"gopkg.in/ini.v1"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/textfile"
)

var (
	iniSection = regexp.MustCompile(`(?mi)^\s*\[basic\]`)

	errKeysFormat = errors.New("no keys found: use INI with ak and sk under [basic], " +
		"or the console's CSV with the columns Access Key Id and Secret Access Key")
)

// parseKeys reads the SDK's INI file or the console's CSV. The parsers' own errors quote lines, so they are dropped.
func parseKeys(text string) (client.Credential, error) {
	text = textfile.UnixLines(text)
	if iniSection.MatchString(text) {
		return parseINI(text)
	}
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		return nil, errors.New("a JSON file, such as KooCLI's with its encrypted keys, is not supported: use the console's CSV or the SDK's INI")
	}
	for _, separator := range ",;\t|" {
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma = separator
		reader.FieldsPerRecord = -1 // Rows may differ in length.
		reader.LazyQuotes = true
		rows, _ := reader.ReadAll() // The wrong separator finds no header, whether or not it fails.
		if pairs, found := keysBelowHeader(rows); found {
			return onlyPair(pairs)
		}
	}
	return nil, errKeysFormat
}

func parseINI(text string) (client.Credential, error) {
	// The last byte of a GBK character can be a backslash, which would join a comment's line to the next.
	options := ini.LoadOptions{Insensitive: true, SpaceBeforeInlineComment: true, IgnoreContinuation: !utf8.ValidString(text)}
	file, err := ini.LoadSources(options, []byte(text))
	if err != nil {
		return nil, errors.New("the INI file has a line that is neither [section] nor key = value: correct or remove it")
	}
	value := func(key string) string { return file.Section("basic").Key(key).Value() }
	if value("ak") == "" && value("idp_id")+value("id_token_file") != "" {
		return nil, errOIDC
	}
	return keys{
		access: value("ak"), secret: value("sk"), securityToken: value("security_token"), iamProjectID: value("project_id"),
	}.checked()
}

func keysBelowHeader(rows [][]string) (pairs []keys, found bool) {
	for i, header := range rows {
		access, secret := column(header, "access key id"), column(header, "secret access key")
		if access < 0 || secret < 0 {
			continue
		}
		for _, row := range rows[i+1:] {
			if pair := (keys{access: cell(row, access), secret: cell(row, secret)}); pair != (keys{}) {
				pairs = append(pairs, pair)
			}
		}
		return slices.Compact(pairs), true
	}
	return nil, false
}

func onlyPair(pairs []keys) (client.Credential, error) {
	switch len(pairs) {
	case 0:
		return nil, errors.New("the CSV has a header but no keys: download it again")
	case 1:
		return pairs[0].checked()
	default:
		return nil, errors.New("the CSV has more than one row of keys: keep only the row to use")
	}
}

func column(header []string, name string) int {
	for i := range header {
		if strings.EqualFold(strings.Join(strings.Fields(cell(header, i)), " "), name) {
			return i
		}
	}
	return -1
}

func cell(row []string, i int) string {
	if i >= len(row) {
		return ""
	}
	return strings.Trim(strings.TrimSpace(row[i]), `"`)
}
