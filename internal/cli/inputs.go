package cli

import (
	"fmt"
	"os"
	"slices"

	"codearts_repo_exporter/internal/config"
)

// This file refuses an --output-file that would destroy a file that the run reads, or turn a config into a report.

// protectInputs knows a file under whatever name. Only draft may replace a config, be it its own or another.
func (f *flags) protectInputs() error {
	if !f.hasOutputFile() {
		return nil
	}
	descriptor, _ := descriptorOf(f.outputFile)
	isReplaced := descriptor == "" // A descriptor is added to, which would give a config a second copy of itself.
	protected := f.inputs()
	if f.command == commandDraft && isReplaced {
		f.rewritesConfig = isSameFile(f.outputFile, f.exporter.ConfigFile)
		protected = f.inputsBesideConfig()
	}
	if input := findSameFile(f.outputFile, protected); input != "" {
		return fmt.Errorf("--output-file: %s would overwrite %s, which is an input of %s: name another file, or leave the flag out", f.outputFile, input, f.command)
	}
	if f.command == commandCheck && isReplaced && config.ExistsAt(f.outputFile) {
		return fmt.Errorf("--output-file: %s is a config, and all that it says would be lost: name another file for the report, or delete this one first", f.outputFile)
	}
	return nil
}

// inputs are the files that the run may read. Some may be empty, or not exist.
func (f *flags) inputs() []string {
	return append(f.inputsBesideConfig(), f.exporter.ConfigFile)
}

func (f *flags) inputsBesideConfig() []string {
	return slices.Concat(f.exporter.FilesBesideConfig(), f.argumentFiles, []string{*f.web.WebConfigFile})
}

// findSameFile returns the one of candidates that is the file at path, or "".
func findSameFile(path string, candidates []string) string {
	for _, candidate := range candidates {
		if isSameFile(path, candidate) {
			return candidate
		}
	}
	return ""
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
