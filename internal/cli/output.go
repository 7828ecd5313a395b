package cli

import (
	"fmt"
	"io"

	"codearts_repo_exporter/internal/outfile"
)

// deliver writes a command's result to --output-file, or else to stdout.
func deliver(f *flags, stdout io.Writer, text string, options outfile.Options) (outfile.Copies, error) {
	if !f.hasOutputFile() || outfile.IsStdout(f.outputFile) {
		if _, err := io.WriteString(stdout, text); err != nil {
			return outfile.Copies{}, fmt.Errorf("writing the result: %w", err)
		}
		return outfile.Copies{}, nil
	}
	kept, err := outfile.Write(f.outputFile, text, options)
	if err != nil {
		return kept, fmt.Errorf("--output-file: %s: %w", f.outputFile, err)
	}
	return kept, nil
}

func (f *flags) hasOutputFile() bool {
	return f.outputFile != "" && f.outputFile != "-"
}

// replacesAFile is false for a descriptor too, which is added to.
func (f *flags) replacesAFile() bool {
	return f.hasOutputFile() && !outfile.IsDescriptor(f.outputFile)
}
