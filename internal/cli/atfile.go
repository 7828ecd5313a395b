package cli

import (
	"fmt"
	"slices"
	"strings"

	"codearts_repo_exporter/internal/textfile"
)

// This file reads each @file of arguments. Kingpin would too, but knows no byte-order mark and no UTF-16.

const maxArgumentFileMiB = 16

// word is one argument as it was given.
type word struct {
	text   string
	file   string // the @file that it is in, or empty on the command line
	number int    // its line there, or its position
	// unreadable is why this word, which starts with @, was not replaced by the words of that file.
	unreadable error
}

// place names a word without quoting it, since it could be a secret.
func (w word) place() string {
	if w.file == "" {
		return fmt.Sprintf("argument %d", w.number)
	}
	return fmt.Sprintf("line %d of %s", w.number, w.file)
}

// atFile returns the path that the word names, if it starts with @.
func (w word) atFile() (path string, isFile bool) {
	name, isFile := strings.CutPrefix(w.text, "@")
	return expandHome(name), isFile
}

func wordsOf(args []string) (words []word) {
	for i, arg := range args {
		words = append(words, word{text: arg, number: i + 1})
	}
	return words
}

// expandFiles replaces each @file by its lines, which may name more files, and returns the paths of them all.
// The files in within are those that led to words.
func expandFiles(words []word, within []string) (expanded []word, paths []string) {
	for _, w := range words {
		path, isFile := w.atFile()
		if !isFile {
			expanded = append(expanded, w)
			continue
		}
		lines, err := readWords(path, within)
		if err != nil {
			w.unreadable = err
			expanded = append(expanded, w)
			continue
		}
		inner, innerPaths := expandFiles(lines, append(slices.Clip(within), path))
		expanded = append(expanded, inner...)
		paths = slices.Concat(paths, []string{path}, innerPaths)
	}
	return expanded, paths
}

// readWords returns the lines that are neither blank nor a comment.
func readWords(path string, within []string) (words []word, _ error) {
	if slices.Contains(within, path) {
		return nil, fmt.Errorf("%s names itself, directly or through another file: remove that line", path)
	}
	text, err := textfile.Read(path, maxArgumentFileMiB)
	if err != nil {
		return nil, err
	}
	for i, line := range strings.Split(textfile.UnixLines(text), "\n") {
		if !strings.HasPrefix(line, "#") && strings.TrimSpace(line) != "" {
			words = append(words, word{text: line, file: path, number: i + 1})
		}
	}
	return words, nil
}
