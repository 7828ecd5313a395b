package textfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// This file keeps a secret out of the error, when it was given in place of its file's path.

var (
	startsLikePath = regexp.MustCompile(`^(\.{0,2}|~)/|^\.{1,2}\\`)
	// endsLikePath knows only some extensions, since a password or a JSON web token can have a dot too.
	endsLikePath = regexp.MustCompile(`(?i)\.(csv|ini|txt|ya?ml|json|conf|cfg|env|key|pem|token|secret)$`)
	// surelyBase64 can start with a slash too. A path seldom has a + or an = and no other sign.
	surelyBase64 = regexp.MustCompile(`^[A-Za-z0-9/]*[+=][A-Za-z0-9/+=]*$`)
)

// CheckSecretPath fails if path names no file, and could be the secret itself. Its error does not quote it.
// With any other path, an error of the caller's may.
func CheckSecretPath(path string) error {
	_, err := os.Lstat(path)
	if err == nil || isPlainlyPath(path) {
		return nil
	}
	cause := errors.Unwrap(err) // The wrapper has the path.
	return fmt.Errorf("open [redacted]: %w. The value is not shown, since it could be the secret itself. "+
		"This takes a path: put the secret into a file, and give the path of that", cause)
}

func isPlainlyPath(path string) bool {
	if strings.ContainsAny(path, "\r\n") || surelyBase64.MatchString(path) {
		return false
	}
	return path == "-" || filepath.IsAbs(path) || startsLikePath.MatchString(path) || endsLikePath.MatchString(path) || namesAFolderThatExists(path)
}

// namesAFolderThatExists tells secrets/token from base64, which has slashes too.
func namesAFolderThatExists(path string) bool {
	folder, _ := filepath.Split(path)
	_, err := os.Stat(folder) // It fails on no folder at all.
	return err == nil
}
