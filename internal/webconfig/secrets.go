package webconfig

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/go-kit/log"

	"codearts_repo_exporter/internal/textfile"
)

// The toolkit's errors repeat the file's text, and reach its log as plain strings. So they are known here by their wording.
// The tests put secrets in every place of the file, to notice when a new toolkit words one differently.

// rewordings are for errors that quote a value, which could be a password.
var rewordings = []struct {
	quoting *regexp.Regexp
	instead string
}{
	{regexp.MustCompile(`(?s)cannot unmarshal .*? into (?P<type>\S+)(?P<next>\n  line |$)`), "the value cannot be read as ${type}${next}"},
	{regexp.MustCompile("(?s)cannot decode \\S+ `.*"), "a value does not fit the !! tag before it"},
	{regexp.MustCompile(`(unknown )?anchor '.*`), "a value that starts with * is taken for an alias, and needs quotes"},
	{regexp.MustCompile(`(?s)^(crypto/bcrypt|strconv\.Atoi): .*`), "a value under basic_auth_users is not a bcrypt hash, such as htpasswd -nB makes"},
}

// namings are for errors whose group is a key or a setting's name. It is shown if it is one, since the user must find it.
var namings = []*regexp.Regexp{
	regexp.MustCompile(`(?s)line \d+: field (.*?) not found in type `),
	regexp.MustCompile(`line \d+: key "(.*)" already set in map`),
	regexp.MustCompile(`(?s)(?:unknown (?:cipher|curve|TLS version)|invalid ClientAuth): (.*)`),
	regexp.MustCompile(`HTTP header "(.*)" can not be configured`),
	regexp.MustCompile(`, but got: "(.*)"`),
}

var (
	// name is long enough for any cipher suite, and too short for a private key.
	name = regexp.MustCompile(`^[\pL\d_. -]{0,50}$`)

	unopenedFile = regexp.MustCompile(`(?s)(?:failed to read (?P<key>\w+) \(.*\): )?open (?P<path>.*): [^:]*$`)
)

// hideSecrets takes any text that may hold an error about the web config at configPath.
func hideSecrets(text, configPath string) string {
	text = hideAbsentPath(text, configPath)
	for _, rewording := range rewordings {
		text = rewording.quoting.ReplaceAllString(text, rewording.instead)
	}
	for _, naming := range namings {
		text = hideUnlessName(text, naming)
	}
	return text
}

// hideAbsentPath hides a value that should name a file and names none, since it could be the key itself.
func hideAbsentPath(text, configPath string) string {
	match := unopenedFile.FindStringSubmatch(text)
	if match == nil {
		return text
	}
	path := match[unopenedFile.SubexpIndex("path")]
	cause := textfile.WhyAbsent(path)
	if cause == nil || path == configPath { // The latter did name a file at the start.
		return text
	}
	key := cmp.Or(match[unopenedFile.SubexpIndex("key")], "client_ca_file") // Only its error names no key.
	before := strings.TrimSuffix(text, match[0])
	return fmt.Sprintf("%s%s: %v. The value is not shown, since it could be a key. %[2]s takes a path, which starts from the web config's folder, "+
		"and the text of such a file belongs under %[4]s", before, key, cause, strings.TrimSuffix(key, "_file"))
}

func hideUnlessName(text string, naming *regexp.Regexp) string {
	return naming.ReplaceAllStringFunc(text, func(phrase string) string {
		at := naming.FindStringSubmatchIndex(phrase)
		start, end := at[2], at[3]
		if name.MatchString(phrase[start:end]) {
			return phrase
		}
		return phrase[:start] + "[redacted]" + phrase[end:]
	})
}

// Logger is for a server that runs with the file at path. The toolkit reads that again for each connection and request,
// and logs what is wrong with it.
func Logger(next log.Logger, path string) log.Logger {
	return log.LoggerFunc(func(pairs ...any) error {
		shown := slices.Clone(pairs)
		for i, value := range pairs {
			text := fmt.Sprint(value)
			if safe := hideSecrets(text, path); safe != text {
				shown[i] = safe
			}
		}
		return next.Log(shown...)
	})
}
