package cli

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kingpin/v2"

	"codearts_repo_exporter/internal/textfile"
)

var switchValues = map[string]bool{
	"true": true, "t": true, "yes": true, "on": true, "1": true, "false": false, "f": false, "no": false, "off": false, "0": false,
}

// parseArguments lets switches take a value, which kingpin does not, and names the flag that an error is about.
func parseArguments(app *kingpin.Application, args []string) (command string, err error) {
	args = joinLoneDashes(flagsByName(app), args)
	if args, err = spellSwitches(app, args); err != nil {
		return "", err
	}
	if command, err = app.Parse(args); err != nil {
		return "", cmp.Or(explainStray(app, args), explainBadValue(app, args), err)
	}
	return command, nil
}

// asksForVersion is false for "--version false".
func asksForVersion(app *kingpin.Application, args []string) bool {
	spelt, err := spellSwitches(app, args)
	return err == nil && slices.Contains(spelt, "--version")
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

// joinLoneDashes turns "--name -" into "--name=-". Kingpin would make an empty value of the dash.
func joinLoneDashes(declared map[string]*kingpin.FlagModel, args []string) (joined []string) {
	for i, arg := range args {
		if arg == "-" && i > 0 && flagNamed(declared, args[i-1]) != nil {
			joined[len(joined)-1] += "=-"
		} else {
			joined = append(joined, arg)
		}
	}
	return joined
}

// spellSwitches turns --name=true into --name, and --name=false into --no-name. A space does as well as the =.
func spellSwitches(app *kingpin.Application, args []string) (spelt []string, _ error) {
	declared := flagsByName(app)
	for i := 0; i < len(args); i++ {
		flag, text, hasEquals := strings.Cut(args[i], "=")
		model := flagNamed(declared, flag)
		if model == nil {
			spelt = append(spelt, args[i])
			continue
		}
		isLast := i+1 == len(args)
		if !hasEquals && !isLast {
			text = args[i+1]
		}
		if !model.IsBoolFlag() {
			nothingFollows := isLast || strings.HasPrefix(text, "--")
			if !hasEquals && nothingFollows { // With no command, kingpin would pass over it.
				return nil, fmt.Errorf("%s has no value: give it one, or leave it out", flag)
			}
			spelt = append(spelt, args[i])
			continue
		}
		value, isValue := switchValues[strings.ToLower(textfile.Unquote(text))]
		switch {
		case isValue:
			isNegated := strings.HasPrefix(flag, "--no-")
			spelt = append(spelt, spellSwitch(model.Name, value != isNegated)...)
			if !hasEquals {
				i++ // The next argument was the value.
			}
		case hasEquals:
			return nil, fmt.Errorf("%s: %q is neither true nor false", flag, text)
		default:
			spelt = append(spelt, args[i])
		}
	}
	return spelt, nil
}

func spellSwitch(name string, isOn bool) []string {
	switch {
	case isOn:
		return []string{"--" + name}
	case name == "help" || name == "version": // These two act even as --no-help.
		return nil
	default:
		return []string{"--no-" + name}
	}
}

// flagNamed takes --name or --no-name, and returns nil for anything else.
func flagNamed(declared map[string]*kingpin.FlagModel, flag string) *kingpin.FlagModel {
	name, isLong := strings.CutPrefix(flag, "--")
	if !isLong {
		return nil
	}
	return declared[strings.TrimPrefix(name, "no-")]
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
