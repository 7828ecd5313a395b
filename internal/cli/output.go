package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
)

// deliver writes a command's result to --output-file, or else to stdout.
// If that replaces a file, beforeReplacing can call it off. It may be nil.
func deliver(f *flags, stdout, stderr io.Writer, write func(io.Writer) error, beforeReplacing func(path string) error) (err error) {
	descriptor, isOwn := descriptorOf(f.outputFile)
	namesStdout := isOwn && descriptor == "1"
	switch {
	case !f.hasOutputFile() || namesStdout:
		if err := writeBuffered(stdout, write); err != nil {
			return fmt.Errorf("writing the result: %w", err)
		}
	case descriptor != "":
		err = appendTo(f.outputFile, descriptor, isOwn, write)
	default:
		next := replacement{path: followLinks(f.outputFile), write: write, lastStep: beforeReplacing}
		if f.output != "prometheus" { // node_exporter must be able to read that, whoever could read the old file.
			next.accessFrom = next.path
		}
		var warning string
		warning, err = next.carryOut()
		if warning != "" {
			warn(stderr, []string{"--output-file: " + f.outputFile + ": " + warning})
		}
	}
	if err != nil {
		return fmt.Errorf("--output-file: %s: %w", f.outputFile, err)
	}
	return nil
}

func (f *flags) hasOutputFile() bool {
	return f.outputFile != "" && f.outputFile != "-"
}

// followLinks returns path itself if there is no such file yet.
func followLinks(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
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
		path = target
		if !filepath.IsAbs(target) {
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

func writerOf(text string) func(io.Writer) error {
	return func(output io.Writer) error {
		_, err := io.WriteString(output, text)
		return err
	}
}
