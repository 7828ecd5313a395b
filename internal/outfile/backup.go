package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// This file keeps a file that is about to change, and loses no earlier copy in doing so.

const backupSuffix = ".bak"

// Backup says how to keep the old file.
type Backup struct {
	// IsOpaque says that the old file cannot be opened, or is not text. It is then kept even if it may not be written.
	IsOpaque bool
	// Inputs are files whose place no copy may take.
	Inputs []string
	// SaySame says whether one text is as good as another, so that no copy is needed.
	SaySame func(a, b string) bool
}

// Copies are the files that texts were kept in. A name is empty where there was nothing to keep.
type Copies struct {
	Newest string // has what the old file held
	Older  string // has what Newest held before
}

// keep takes a file that is about to hold next.
func (b *Backup) keep(path, next string, isInPlace bool) (kept Copies, err error) {
	backup := b.nameFor(path)
	failed := func(cause error) (Copies, error) {
		return kept, fmt.Errorf("it could not be kept as %s, so it was not replaced: %w", backup, cause)
	}
	if earlier, _ := os.Lstat(backup); earlier != nil {
		if !earlier.Mode().IsRegular() {
			return failed(errNotRegular)
		}
		if b.holds(path, next) {
			return kept, nil
		}
		if kept.Older, err = b.setAside(backup, path); err != nil {
			return failed(err)
		}
	}
	save := linkOrRename
	if isInPlace { // A link would change with the file.
		save = copyPrivately
	}
	if err := save(path, backup); err != nil {
		return failed(err)
	}
	kept.Newest = backup
	return kept, nil
}

func (b *Backup) nameFor(path string) string {
	backup := path + backupSuffix
	for FindSame(backup, b.Inputs) != "" { // As when a job copies its config to NAME.bak, and drafts from that.
		backup += backupSuffix
	}
	return backup
}

// linkOrRename leaves the file its access. A link is better, since path then never lacks a file, but is not always allowed.
func linkOrRename(path, backup string) error {
	if os.Link(path, backup) == nil {
		return nil
	}
	return os.Rename(path, backup)
}

func copyPrivately(path, backup string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	copied, err := stage(backup, string(text), private)
	if err != nil {
		return err
	}
	defer copied.discard()
	return copied.moveTo(backup)
}

// setAside frees the name of backup for the file at path, and returns the numbered file that has its text from now on.
// That may be one that has it already, or two jobs that take turns at one file would pile up copies. It is empty if path has it.
func (b *Backup) setAside(backup, path string) (numbered string, _ error) {
	text, err := os.ReadFile(backup)
	isReadable := err == nil
	isAlsoIn := func(other string) bool { return isReadable && b.holds(other, string(text)) }
	if isAlsoIn(path) {
		return "", os.Remove(backup)
	}
	for number := 1; ; number++ {
		numbered = fmt.Sprint(backup, ".", number)
		_, err := os.Lstat(numbered)
		if errors.Is(err, fs.ErrNotExist) {
			break
		}
		if err != nil {
			return "", err
		}
		if isAlsoIn(numbered) {
			return numbered, os.Remove(backup)
		}
	}
	if err := os.Rename(backup, numbered); err != nil {
		return "", err
	}
	return numbered, nil
}

// holds is false for a link, since the file that it leads to may be about to be replaced.
func (b *Backup) holds(path, text string) bool {
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	held, err := os.ReadFile(path)
	return err == nil && b.SaySame(string(held), text)
}
