package cli

import (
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
	if args, err = spellSwitches(app, expandFiles(args)); err != nil {
		return "", err
	}
	if command, err = app.Parse(args); err == nil {
		return command, nil
	}
	if parsed, _ := app.ParseContext(args); parsed != nil {
		for _, element := range parsed.Elements {
			flag, isFlag := element.Clause.(*kingpin.FlagClause)
			if !isFlag {
				continue
			}
			if err := flag.Model().Value.Set(*element.Value); err != nil {
				return "", fmt.Errorf("--%s: %w", flag.Model().Name, err)
			}
		}
	}
	return "", err
}

// expandFiles replaces each @file by its lines before kingpin does, which also reports one that cannot be read.
func expandFiles(args []string) (expanded []string) {
	for _, arg := range args {
		more := []string{arg}
		if path, isFile := argumentFile(arg); isFile {
			if lines, err := kingpin.ExpandArgsFromFile(path); err == nil {
				more = lines
			}
		}
		expanded = append(expanded, more...)
	}
	return expanded
}

// argumentFile returns the path of an argument such as @file.
func argumentFile(arg string) (path string, isFile bool) {
	path, isFile = strings.CutPrefix(arg, "@")
	return expandHome(path), isFile
}

func argumentFiles(args []string) (paths []string) {
	for _, arg := range args {
		if path, isFile := argumentFile(arg); isFile {
			paths = append(paths, path)
		}
	}
	return paths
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

// spellSwitches turns --name=true into --name, and --name=false into --no-name. A space does as well as the =.
func spellSwitches(app *kingpin.Application, args []string) (spelt []string, _ error) {
	model := app.Model()
	flags := model.Flags
	for _, command := range model.Commands {
		flags = slices.Concat(flags, command.Flags)
	}
	for i := 0; i < len(args); i++ {
		flag, text, hasValue := strings.Cut(args[i], "=")
		name, isNegated := strings.CutPrefix(strings.TrimPrefix(flag, "--"), "no-")
		at := slices.IndexFunc(flags, func(f *kingpin.FlagModel) bool { return strings.HasPrefix(flag, "--") && f.Name == name })
		isSwitch := at >= 0 && flags[at].IsBoolFlag()
		if !hasValue && i+1 < len(args) {
			text = args[i+1]
		}
		value, isValue := switchValues[strings.ToLower(textfile.Unquote(text))]
		switch {
		case at >= 0 && !isSwitch && !hasValue && (i+1 == len(args) || strings.HasPrefix(text, "--")):
			return nil, fmt.Errorf("%s has no value: give it one, or leave it out", flag) // With no command, kingpin would pass over it.
		case !isSwitch || !hasValue && !isValue:
			spelt = append(spelt, args[i])
			continue
		case !isValue:
			return nil, fmt.Errorf("%s: %q is neither true nor false", flag, text)
		case value != isNegated:
			spelt = append(spelt, "--"+name)
		case name != "help" && name != "version": // These two act whatever their value.
			spelt = append(spelt, "--no-"+name)
		}
		if !hasValue {
			i++
		}
	}
	return spelt, nil
}
