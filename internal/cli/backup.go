package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"codearts_repo_exporter/internal/draft"
)

// This file keeps a config that a draft replaces, or a file that may be one, and loses no earlier copy in doing so.

const backupSuffix = ".bak"

// copies are the files that a run has kept texts in. A name is empty where there was nothing to keep.
type copies struct {
	newest string // has what the replaced file held
	older  string // has what newest held before
	// wasMoved says that newest is the replaced file itself, which could not be opened.
	wasMoved bool
}

// describe takes the name of the replaced file.
func (c copies) describe(output io.Writer, replaced string) {
	switch {
	case c.wasMoved:
		fmt.Fprintf(output, "\n%s could not be opened, and may be a config. It was moved to %s.\n", replaced, c.newest)
	case c.newest != "":
		fmt.Fprintf(output, "\n%s held a config that this draft did not start from. It is kept as %s.\n", replaced, c.newest)
	}
	if c.older != "" {
		fmt.Fprintf(output, "An older copy is kept as %s.\n", c.older)
	}
}

// backupName is the name of the newest copy of path.
func backupName(path string, inputs []string) string {
	backup := path + backupSuffix
	for findSameFile(backup, inputs) != "" { // As when a job copies its config to NAME.bak, and drafts from that.
		backup += backupSuffix
	}
	return backup
}

// backUp copies the file at path, which is about to hold next. It makes no further copy if nothing would be lost.
func backUp(path, next string, inputs []string) (kept copies, _ error) {
	backup := backupName(path, inputs)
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

// cannotBeOpened is false where there is no file.
func cannotBeOpened(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return !errors.Is(err, fs.ErrNotExist)
	}
	_ = file.Close()
	return false
}

// moveAway keeps a file that cannot be copied. Renaming it takes only the right to write its folder.
func moveAway(path string, inputs []string) (kept copies, err error) {
	backup := backupName(path, inputs)
	failed := func(cause error) (copies, error) {
		return kept, fmt.Errorf("it cannot be opened, may be a config, and could not be moved to %s, so it was not replaced: %w", backup, cause)
	}
	if earlier, _ := os.Lstat(backup); earlier != nil {
		if !earlier.Mode().IsRegular() {
			return failed(errNotRegular)
		}
		if kept.older, err = setAside(backup); err != nil {
			return failed(err)
		}
	}
	if err := os.Rename(path, backup); err != nil {
		return failed(err)
	}
	kept.newest = backup
	kept.wasMoved = true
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
