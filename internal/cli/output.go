package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"

	"codearts_repo_exporter/internal/config"
)

// deliver writes a command's result to --output-file, or else to stdout.
func deliver(f *flags, given *config.Config, stdout io.Writer, write func(io.Writer) error) (err error) {
	switch descriptor, isOwn := descriptorOf(f.outputFile); {
	case f.outputFile == "" || f.outputFile == "-" || isOwn && descriptor == "1":
		if err := writeBuffered(stdout, write); err != nil {
			return fmt.Errorf("writing the result: %w", err)
		}
	case descriptor != "":
		err = appendTo(f.outputFile, descriptor, isOwn, write)
	default:
		err = replaceFile(f.outputFile, f.output == "prometheus", write, func() error { return f.protectEdits(given) })
	}
	if err != nil {
		return fmt.Errorf("--output-file: %s: %w", f.outputFile, err)
	}
	return nil
}

var descriptorFolder = regexp.MustCompile(`^/(dev|proc/\d+(/task/\d+)?)/fd$`)

// descriptorOf returns the number of the open file that a path such as /dev/stdout stands for, or "",
// and whether it is one of this process.
func descriptorOf(path string) (number string, isOwn bool) {
	const mostLinks = 40
	for range mostLinks {
		absolute, _ := filepath.Abs(path)
		folder, _ := filepath.EvalSymlinks(filepath.Dir(absolute))
		if descriptorFolder.MatchString(folder) {
			own, _ := filepath.EvalSymlinks("/dev/fd")
			return filepath.Base(path), folder == own
		}
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if path = target; !filepath.IsAbs(target) {
			path = filepath.Join(folder, target)
		}
	}
	return "", false
}

func appendTo(path, descriptor string, isOwn bool, write func(io.Writer) error) (err error) {
	var file *os.File
	if isOwn { // Opened again, it would have a position of its own, and later output would overwrite the result.
		file, err = duplicate(descriptor)
	} else {
		file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	if err != nil {
		return err
	}
	return cmp.Or(writeBuffered(file, write), file.Close())
}

func writeBuffered(output io.Writer, write func(io.Writer) error) error {
	buffered := bufio.NewWriter(output)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// replaceFile gives a reader of path the old content or the new, and never a part.
// Those who could read the old file can read the new one. Anyone can if there was none, or if it isPublic.
// The last step before the old file goes is mayReplace.
func replaceFile(path string, isPublic bool, write func(io.Writer) error, mayReplace func() error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, _ := os.Lstat(path)
	if old != nil && !old.Mode().IsRegular() {
		return errors.New("it is not a regular file: name a file, or - for standard output")
	}
	// The name does not end in .prom, so node_exporter passes over it.
	temporary, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*.tmp")
	if err != nil {
		return fmt.Errorf("%w: check that the folder exists and may be written", err)
	}
	defer os.Remove(temporary.Name())
	mode := os.FileMode(0o644)
	if old != nil && !isPublic {
		if mode = old.Mode().Perm(); !takeOwner(temporary, old) {
			mode &^= 0o070 &^ (mode << 3) // The group is another, and gets no more than anyone.
		}
		err = takeACL(temporary, path)
	}
	if err := cmp.Or(err, temporary.Chmod(mode), writeBuffered(temporary, write), temporary.Sync(), temporary.Close()); err != nil {
		return err
	}
	if err := mayReplace(); err != nil {
		return err
	}
	return os.Rename(temporary.Name(), path)
}
