package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"codearts_repo_exporter/internal/textfile"
)

// This file reads each @file of arguments. Kingpin would too, but knows no byte-order mark and no UTF-16.

const maxArgumentFileMiB = 16

// expandFiles replaces each @file by its lines, which may name more files, and returns the paths of them all.
// The files in within are those that led to args.
func expandFiles(args, within []string) (expanded, paths []string, _ error) {
	var previous string
	for _, arg := range args {
		flagBefore := previous
		previous = arg
		name, isFile := strings.CutPrefix(arg, "@")
		if !isFile {
			expanded = append(expanded, arg)
			continue
		}
		path := expandHome(name)
		if slices.Contains(within, path) {
			return nil, nil, fmt.Errorf("%q names itself, directly or through another file: remove that line", arg)
		}
		if slices.Contains(secretFileFlags, flagBefore) { // A password can start with @.
			if err := textfile.CheckSecretPath(path); err != nil {
				return nil, nil, fmt.Errorf("%s: %w", flagBefore, err)
			}
		}
		text, err := textfile.Read(path, maxArgumentFileMiB)
		if err != nil {
			return nil, nil, fmt.Errorf("%q stands for a file of arguments: %w", arg, err)
		}
		lines, innerPaths, err := expandFiles(argumentsIn(text), append(slices.Clip(within), path))
		if err != nil {
			return nil, nil, err
		}
		expanded = append(expanded, lines...)
		paths = slices.Concat(paths, []string{path}, innerPaths)
	}
	return expanded, paths, nil
}

// oldMacLineEnd has the start of a flag, a file or a comment after it. Another lone carriage return may be part of a
// value, as where a script has joined a list of ids from Windows.
var oldMacLineEnd = regexp.MustCompile(`\r[-@#]`)

// argumentsIn returns the lines that are neither blank nor a comment.
func argumentsIn(text string) (args []string) {
	if oldMacLineEnd.MatchString(text) {
		text = textfile.UnixLines(text)
	}
	for line := range strings.SplitSeq(text, "\n") {
		line = strings.TrimSuffix(line, "\r")
		if !strings.HasPrefix(line, "#") && strings.TrimSpace(line) != "" {
			args = append(args, line)
		}
	}
	return args
}
