package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"codearts_repo_exporter/internal/draft"
)

// This file keeps a config that a draft replaces, and loses no earlier copy in doing so.

const backupSuffix = ".bak"

// copies are the files that a run has kept texts in. A name is empty where there was nothing to keep.
type copies struct {
	newest string // has what the replaced file held
	older  string // has what newest held before
}

// describe takes the name of the replaced file.
func (c copies) describe(output io.Writer, replaced string) {
	if c.newest != "" {
		fmt.Fprintf(output, "\n%s held a config that this draft did not start from. It is kept as %s.\n", replaced, c.newest)
	}
	if c.older != "" {
		fmt.Fprintf(output, "An older copy is kept as %s.\n", c.older)
	}
}

// backUp copies the file at path, which is about to hold next. It makes no further copy if nothing would be lost.
func backUp(path, next string, inputs []string) (kept copies, _ error) {
	backup := path + backupSuffix
	for findSameFile(backup, inputs) != "" { // As when a job copies its config to NAME.bak, and drafts from that.
		backup += backupSuffix
	}
	raw, err := os.ReadFile(path)
	if err != nil {
		return kept, err
	}
	old := string(raw)
	_, err = os.Lstat(backup)
	hasEarlierCopy := err == nil
	if hasEarlierCopy && draft.SameButForTheDay(old, next) {
		return kept, nil
	}
	copying := replacement{path: backup, accessFrom: path, write: writerOf(old)}
	if hasEarlierCopy && !holds(backup, old) {
		copying.lastStep = func(string) (err error) {
			kept.older, err = setAside(backup)
			return err
		}
	}
	// A warning about access would only repeat the one about path.
	if _, err := copying.carryOut(); err != nil {
		return kept, fmt.Errorf("it is a config that could not be kept as %s, so it was not replaced: %w", backup, err)
	}
	kept.newest = backup
	return kept, nil
}

// setAside returns the numbered file that has the text of backup from now on. That may be one that has it already,
// or two jobs that take turns at one file would pile up copies. Otherwise backup is renamed, and so keeps its access.
func setAside(backup string) (numbered string, _ error) {
	text, err := os.ReadFile(backup)
	isReadable := err == nil
	for number := 1; ; number++ {
		numbered = fmt.Sprint(backup, ".", number)
		_, err := os.Lstat(numbered)
		if errors.Is(err, fs.ErrNotExist) {
			break
		}
		if err != nil {
			return "", err
		}
		if isReadable && holds(numbered, string(text)) {
			return numbered, nil
		}
	}
	if err := os.Rename(backup, numbered); err != nil {
		return "", err
	}
	return numbered, nil
}

// holds is false for a link, since the file that it leads to may be about to be replaced.
func holds(path, text string) bool {
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	held, err := os.ReadFile(path)
	return err == nil && draft.SameButForTheDay(string(held), text)
}
