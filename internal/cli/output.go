package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// deliver writes a command's result to --output-file, or else to stdout.
func deliver(f *flags, stdout io.Writer, write func(io.Writer) error) error {
	if f.outputFile != "" {
		if err := replaceFile(f.outputFile, write); err != nil {
			return fmt.Errorf("--output-file: %s: %w", f.outputFile, err)
		}
	} else if err := writeBuffered(stdout, write); err != nil {
		return fmt.Errorf("writing the result: %w", err)
	}
	return nil
}

func writeBuffered(output io.Writer, write func(io.Writer) error) error {
	buffered := bufio.NewWriter(output)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// replaceFile gives a reader of path the old content or the new, and never a part. Anyone may read the file.
func replaceFile(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return errors.New("it is not a regular file: name a file, or leave the flag out for standard output")
	}
	// The name does not end in .prom, so node_exporter passes over it.
	temporary, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*.tmp")
	if err != nil {
		return fmt.Errorf("%w: check that the folder exists and may be written", err)
	}
	defer os.Remove(temporary.Name())
	if err := cmp.Or(writeBuffered(temporary, write), temporary.Chmod(0o644), temporary.Sync(), temporary.Close()); err != nil {
		return err
	}
	return os.Rename(temporary.Name(), path)
}
