package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"codearts_repo_exporter/internal/config"
)

// This file keeps --output-file from destroying a config, or a file that the run reads.

// protectInputs refuses an --output-file that the run reads, under whatever name. Only draft may replace its config.
func (f *flags) protectInputs() error {
	if !f.hasOutputFile() {
		return nil
	}
	inputs := slices.Concat(f.exporter.FilesBesideConfig(), f.argumentFiles, []string{*f.web.WebConfigFile})
	descriptor, _ := descriptorOf(f.outputFile)
	isReplaced := descriptor == "" // A descriptor is added to, which would give a config a second copy of itself.
	if f.command == commandDraft && isReplaced {
		f.rewritesConfig = isSameFile(f.outputFile, f.exporter.ConfigFile)
	} else {
		inputs = append(inputs, f.exporter.ConfigFile)
	}
	for _, input := range inputs {
		if isSameFile(f.outputFile, input) {
			return fmt.Errorf("--output-file: %s would overwrite %s, which is an input of %s: name another file, or leave the flag out", f.outputFile, input, f.command)
		}
	}
	// Only a draft that starts from a config can be meant to take the place of one.
	startsFromConfig := f.command == commandDraft && f.exporter.ConfigFile != ""
	if isReplaced && !startsFromConfig && config.ExistsAt(f.outputFile) {
		return fmt.Errorf("--output-file: %s is a config, and all that it says would be lost: "+
			"name another file or, to have draft add to it, give it as --config.file too", f.outputFile)
	}
	return nil
}

// isSameFile is false for a terminal or a pipe, which can be both read and written with no harm.
func isSameFile(path, otherPath string) bool {
	file, err := os.Stat(path)
	if err != nil || !file.Mode().IsRegular() {
		return false
	}
	other, err := os.Stat(otherPath)
	return err == nil && os.SameFile(file, other)
}

// protectEdits fails if the output would replace the config, and that is no longer as it was given.
func (f *flags) protectEdits(given *config.Config) error {
	if f.rewritesConfig && !given.IsStillAt(f.outputFile) {
		return errors.New("it has changed since it was read, so it was not replaced: run draft again")
	}
	return nil
}
