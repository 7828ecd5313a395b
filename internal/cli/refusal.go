package cli

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/alecthomas/kingpin/v2"

	"codearts_repo_exporter/internal/textfile"
)

// This file words the refusal of a command line. Any word that is not known could be a secret, so it is named by its place.

// firstRefusal returns nil if kingpin may have the arguments.
func firstRefusal(app *kingpin.Application, arguments []argument) error {
	var lastFlag argument
	for _, a := range arguments {
		if a.isCommand {
			continue
		}
		if a.flag == nil {
			return cmp.Or(explainSpelling(flagsByName(app), a.text), explainSplitSecret(lastFlag), explainStray(a.word))
		}
		if err := a.checkValue(); err != nil {
			return err
		}
		lastFlag = a
	}
	return nil
}

// explainSplitSecret takes the flag before a stray word. It is nil unless that word may be the rest of a secret.
// A shell splits --auth.credentials-file=$KEY at the spaces in the key's text, which can then look like anything.
func explainSplitSecret(a argument) error {
	if !a.holdsSecret || textfile.WhyAbsent(expandHome(a.value.text)) == nil {
		return nil
	}
	return fmt.Errorf("--%s: it names no file, and what follows it is no flag or command (neither is shown, since they could be the secret itself). "+
		"This takes a path: put the secret into a file, and give the path of that, in quotes if it has spaces", a.flag.Name)
}

func (a argument) checkValue() error {
	switch {
	case a.value == nil && a.flag.IsBoolFlag():
		return nil
	case a.value == nil:
		return fmt.Errorf("--%s has no value: give it one, after an = if it starts with a hyphen, or leave it out", a.flag.Name)
	case a.flag.IsBoolFlag():
		if _, isValue := switchValue(a.value.text); !isValue {
			return fmt.Errorf("--%s: %q is neither true nor false", a.flag.Name, a.value.text)
		}
	case a.value.unreadable != nil:
		path, _ := a.value.atFile()
		if hidden := textfile.CheckSecretPath(path); hidden != nil && a.holdsSecret { // A password can start with @.
			return fmt.Errorf("--%s: %w", a.flag.Name, hidden)
		}
		return explainUnreadable(*a.value)
	}
	return nil
}

// unknownFlag is written as our own flags are. Its value is left out.
var unknownFlag = regexp.MustCompile(`^(--[a-z][a-z._-]*)(=|$)`)

// explainStray is about a word that is no command, no flag and no flag's value.
func explainStray(w word) error {
	if w.unreadable != nil {
		return explainUnreadable(w)
	}
	if match := unknownFlag.FindStringSubmatch(w.text); match != nil {
		return fmt.Errorf("unknown long flag '%s'", match[1])
	}
	return fmt.Errorf("%s is no command and no flag (it is not shown, since it could be a secret). The commands are %s, %s and %s. "+
		"A variable is set before the program's name, and a secret's file is named by one of the --auth.* flags",
		w.place(), commandServe, commandCheck, commandDraft)
}

func explainUnreadable(w word) error {
	path, _ := w.atFile()
	mayBeInSecretsFile := w.file != ""
	if cause := textfile.WhyAbsent(path); cause != nil && mayBeInSecretsFile {
		return fmt.Errorf("%s starts with @, and so stands for a file of arguments: %w: check the path", w.place(), cause)
	}
	return fmt.Errorf("%q stands for a file of arguments: %w", w.text, w.unreadable)
}

// explainBadValue names the flag whose value kingpin has refused, or is nil.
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

// flagAttempt takes an argument apart into what may be a flag, the sign that ends it, and the rest.
var flagAttempt = regexp.MustCompile(`(?s)^([\s\pZ]*[^=＝:\s\pZ]+)(.?)(.*)`)

// explainSpelling gives the right spelling of one of our flags. It leaves the value out, which may be a secret.
// It is nil for any other word.
func explainSpelling(declared map[string]*kingpin.FlagModel, arg string) error {
	parts := flagAttempt.FindStringSubmatch(arg)
	if parts == nil {
		return nil
	}
	written, separator, rest := parts[1], parts[2], strings.TrimSpace(parts[3])
	right, flag := rightSpelling(declared, written)
	if flag == nil {
		return nil
	}
	_, hasSwitchValue := switchValue(rest)
	if hasSwitchValue || !flag.IsBoolFlag() {
		right += "=VALUE"
	}
	written += separator
	if rest != "" {
		written += "…"
	}
	return fmt.Errorf("%q is not a flag: write %s, with two plain hyphens, and one flag to an argument", written, right)
}

// rightSpelling returns the flag that has the same letters as written, or nil.
func rightSpelling(declared map[string]*kingpin.FlagModel, written string) (string, *kingpin.FlagModel) {
	for name, model := range declared {
		if lettersOf(written) == lettersOf(name) {
			return "--" + name, model
		}
		if model.IsBoolFlag() && lettersOf(written) == lettersOf("no-"+name) {
			return "--no-" + name, model
		}
	}
	return "", nil
}

func lettersOf(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return strings.ToLower(strings.Join(words, ""))
}
