package cli

import (
	"fmt"
	"slices"

	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/outfile"
)

// This file refuses an --output-file that would destroy a file that the run reads, or turn a config into a report.

// protectInputs knows a file under whatever name. Only draft may replace a config, be it its own or another.
func (f *flags) protectInputs() error {
	if !f.hasOutputFile() {
		return nil
	}
	protected := f.inputs()
	// Added to through a descriptor, a config would get a second copy of itself.
	if f.command == commandDraft && f.replacesAFile() {
		f.rewritesConfig = outfile.AreSame(f.outputFile, f.exporter.ConfigFile)
		protected = f.inputsBesideConfig()
	}
	if input := outfile.FindSame(f.outputFile, protected); input != "" {
		return fmt.Errorf("--output-file: %s would overwrite %s, which is an input of %s: name another file, or leave the flag out", f.outputFile, input, f.command)
	}
	if f.command == commandCheck && f.replacesAFile() {
		return protectConfig(f.outputFile)
	}
	return nil
}

func protectConfig(path string) error {
	const fix = "name another file for the report, or delete this one first"
	switch isConfig, doubt := config.ExistsAt(path); {
	case doubt != nil:
		return fmt.Errorf("--output-file: %s %w, so it could be a config: %s", path, doubt, fix)
	case isConfig:
		return fmt.Errorf("--output-file: %s is a config, and all that it says would be lost: %s", path, fix)
	default:
		return nil
	}
}

// inputs are the files that the run may read. Some may be empty, or not exist.
func (f *flags) inputs() []string {
	return append(f.inputsBesideConfig(), f.exporter.ConfigFile)
}

func (f *flags) inputsBesideConfig() []string {
	return slices.Concat(f.exporter.FilesBesideConfig(), f.argumentFiles, []string{*f.web.WebConfigFile})
}
