package cli

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kingpin/v2"

	"codearts_repo_exporter/internal/textfile"
)

// This file works out what each word of the command line is. Kingpin then gets each flag with its value in one word.
// By itself it takes no value for a switch, makes an empty value of a lone dash, and quotes what it refuses.

var switchValues = map[string]bool{
	"true": true, "t": true, "yes": true, "on": true, "1": true, "false": false, "f": false, "no": false, "off": false, "0": false,
}

// argument is a flag with its value, a command, or a stray word.
type argument struct {
	word
	isCommand bool

	flag        *kingpin.FlagModel // nil if it is no flag
	isNegated   bool               // it is a switch, written as --no-name
	holdsSecret bool               // the flag names a secret's file
	value       *word              // nil if there is none
}

// parseArguments returns the command, and the paths of the @files.
func parseArguments(app *kingpin.Application, args []string) (command string, files []string, err error) {
	words, files := expandFiles(wordsOf(args), nil)
	arguments := walk(app, words)
	var spelt []string
	for _, a := range arguments {
		spelt = append(spelt, a.spelling()...)
	}
	switch refusal := firstRefusal(app, arguments); {
	case refusal == nil, slices.Contains(spelt, "--completion-bash"): // The shell asks about a word that is not finished.
	case slices.Contains(spelt, "--version"): // A wrapper may add an @file that is not there yet.
		spelt = []string{"--version"}
	default:
		return "", nil, refusal
	}
	if command, err = app.Parse(spelt); err != nil {
		return "", nil, cmp.Or(explainBadValue(app, spelt), err)
	}
	return command, files, nil
}

func walk(app *kingpin.Application, words []word) (arguments []argument) {
	declared := flagsByName(app)
	for _, w := range words {
		last := len(arguments) - 1
		bare := strings.TrimSpace(w.text) // An editor hides a space at a line's end, and no error would show it.
		switch {
		case last >= 0 && arguments[last].takesAsValue(w.text):
			arguments[last].value = &w
		case w.text == "--": // It would end the flags, but no command takes anything else.
		case bare == "help" || app.GetCommand(bare) != nil:
			arguments = append(arguments, argument{word: word{text: bare}, isCommand: true})
		default:
			arguments = append(arguments, flagOrStray(declared, w))
		}
	}
	return arguments
}

func flagOrStray(declared map[string]*kingpin.FlagModel, w word) argument {
	if w.text == "-h" {
		w.text = "--help"
	}
	written, valueText, hasEquals := strings.Cut(w.text, "=")
	name, isLong := strings.CutPrefix(written, "--")
	name, isNegated := strings.CutPrefix(name, "no-")
	flag := declared[name]
	if !isLong || flag == nil || (isNegated && !flag.IsBoolFlag()) {
		return argument{word: w}
	}
	a := argument{word: w, flag: flag, isNegated: isNegated, holdsSecret: slices.Contains(secretFileFlags, name)}
	if hasEquals {
		a.value = &word{text: valueText}
	}
	return a
}

// takesAsValue is about the word that follows the argument.
func (a argument) takesAsValue(text string) bool {
	switch {
	case a.flag == nil || a.value != nil:
		return false
	case a.flag.IsBoolFlag():
		_, isValue := switchValue(text)
		return isValue
	default:
		return text == "-" || !strings.HasPrefix(text, "-")
	}
}

func switchValue(text string) (isOn, isValue bool) {
	isOn, isValue = switchValues[strings.ToLower(textfile.Unquote(text))]
	return isOn, isValue
}

// spelling is the argument as kingpin takes it: one word, or none.
func (a argument) spelling() []string {
	switch {
	case a.flag == nil || a.value == nil:
		return []string{a.text}
	case !a.flag.IsBoolFlag():
		return []string{"--" + a.flag.Name + "=" + a.value.text}
	}
	isOn, _ := switchValue(a.value.text)
	switch {
	case isOn != a.isNegated:
		return []string{"--" + a.flag.Name}
	case a.flag.Name == "help" || a.flag.Name == "version": // These two act even as --no-help.
		return nil
	default:
		return []string{"--no-" + a.flag.Name}
	}
}

// flagsByName has the flags of all commands.
func flagsByName(app *kingpin.Application) map[string]*kingpin.FlagModel {
	model := app.Model()
	all := model.Flags
	for _, command := range model.Commands {
		all = slices.Concat(all, command.Flags)
	}
	byName := map[string]*kingpin.FlagModel{}
	for _, flag := range all {
		byName[flag.Name] = flag
	}
	return byName
}

// expandHome replaces a leading ~/, which a shell leaves as it is in --flag=~/file. With no home folder, it stays.
func expandHome(path string) string {
	startsAtHome := len(path) > 1 && path[0] == '~' && os.IsPathSeparator(path[1])
	home, err := os.UserHomeDir()
	if !startsAtHome || err != nil {
		return path
	}
	return home + path[1:]
}
