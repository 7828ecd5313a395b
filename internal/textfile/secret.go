package textfile

import (
	"errors"
	"fmt"
	"os"
)

// This file keeps a secret out of the error, when it was given in place of its file's path.
// A secret can have any shape, so only a path that names a file is ever shown.

// WhyAbsent returns nil if path names a file. Its error has the cause, and not the path.
func WhyAbsent(path string) error {
	_, err := os.Lstat(path)
	return errors.Unwrap(err) // The wrapper has the path.
}

// CheckSecretPath fails if path names no file. Once it has passed, an error may quote path.
func CheckSecretPath(path string) error {
	cause := WhyAbsent(path)
	switch {
	case cause == nil:
		return nil
	case path == "-":
		return fmt.Errorf("%w: %s", cause, fixLoneDash)
	default:
		return fmt.Errorf("open [redacted]: %w. The value is not shown, since it could be the secret itself. "+
			"This takes a path: check it, or put the secret into a file and give the path of that", cause)
	}
}
