package cli

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/alecthomas/kingpin/v2"

	"codearts_repo_exporter/internal/textfile"
)

// This file rewords kingpin's refusals. It accepts nothing, and each function returns nil where it has nothing to say.

// explainBadValue names the flag whose value was refused.
func explainBadValue(app *kingpin.Application, args []string) error {
	parsed, _ := app.ParseContext(args)
	if parsed == nil {
		return nil
	}
	for _, element := range parsed.Elements {
		flag, isFlag := element.Clause.(*kingpin.FlagClause)
		if !isFlag {
			continue
		}
		if err := flag.Model().Value.Set(*element.Value); err != nil {
			return fmt.Errorf("--%s: %w", flag.Model().Name, err)
		}
	}
	return nil
}

// explainStray is about the first argument that is no command, no flag and no flag's value. Kingpin would quote it whole.
func explainStray(app *kingpin.Application, args []string) error {
	declared := flagsByName(app)
	var lastFlag, lastValue string
	for i := 0; i < len(args); i++ {
		flag, value, hasEquals := strings.Cut(args[i], "=")
		model := flagNamed(declared, flag)
		switch {
		case model != nil:
			isValueNext := !hasEquals && !model.IsBoolFlag() && i+1 < len(args)
			if isValueNext {
				i++
				value = args[i]
			}
			lastFlag, lastValue = flag, value
		case app.GetCommand(args[i]) == nil:
			return cmp.Or(explainSpelling(declared, args[i]), explainSplitSecret(lastFlag, lastValue, args[i]))
		}
	}
	return nil
}

// flagAttempt takes an argument apart into what may be a flag, the sign that ends it, and the rest.
var flagAttempt = regexp.MustCompile(`(?s)^([\s\pZ]*[^=＝:\s\pZ]+)(.?)(.*)`)

// explainSpelling gives the right spelling of one of our flags. It leaves the value out, which may be a secret.
func explainSpelling(declared map[string]*kingpin.FlagModel, arg string) error {
	parts := flagAttempt.FindStringSubmatch(arg)
	if parts == nil {
		return nil
	}
	written, separator, rest := parts[1], parts[2], strings.TrimSpace(parts[3])
	right := rightSpelling(declared, written)
	if right == "" {
		return nil
	}
	_, hasSwitchValue := switchValues[strings.ToLower(rest)]
	if hasSwitchValue || !flagNamed(declared, right).IsBoolFlag() {
		right += "=VALUE"
	}
	written += separator
	if rest != "" {
		written += "…"
	}
	return fmt.Errorf("%q is not a flag: write %s, with two plain hyphens, and one flag to an argument", written, right)
}

// rightSpelling returns the flag that has the same letters as written, or "".
func rightSpelling(declared map[string]*kingpin.FlagModel, written string) string {
	for name, model := range declared {
		if lettersOf(written) == lettersOf(name) {
			return "--" + name
		}
		if model.IsBoolFlag() && lettersOf(written) == lettersOf("no-"+name) {
			return "--no-" + name
		}
	}
	return ""
}

func lettersOf(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return strings.ToLower(strings.Join(words, ""))
}

// explainSplitSecret is for --auth.credentials-file=$KEY, which a shell splits at the spaces in the key's text.
func explainSplitSecret(flag, value, stray string) error {
	mayBeRestOfValue := slices.Contains(secretFileFlags, flag) && !strings.HasPrefix(stray, "--")
	if !mayBeRestOfValue || textfile.CheckSecretPath(value) == nil {
		return nil
	}
	return fmt.Errorf("%s: more words follow its value (they are not shown, since they could be the secret itself). "+
		"This takes a path: put the secret into a file, and give the path of that, in quotes if it has spaces", flag)
}
