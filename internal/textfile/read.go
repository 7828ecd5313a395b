// Package textfile reads the files that people write, however their editor saved them.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const byteOrderMark = "\ufeff"

const fixLoneDash = "to read standard input, write /dev/stdin"

// replacement is the library's only report of bytes that it cannot decode.
var replacement = []byte("\ufffd")

var (
	errNotText = errors.New("the file is not plain text, but binary, UTF-32, or UTF-16 with no byte-order mark: save it as UTF-8")
	errDamaged = errors.New("the file is damaged UTF-16: save it again as UTF-8")
)

// ErrLegacyCodePage completes a sentence about a value. Code pages cannot be told apart, so none is guessed at.
var ErrLegacyCodePage = errors.New("is not UTF-8, but a legacy code page such as GBK or Windows-1252: save the file as UTF-8")

// Read returns the decoded text of a file of at most maxMiB. Errors name the file and never quote it.
func Read(path string, maxMiB int64) (string, error) {
	raw, err := readBytes(path, maxMiB)
	if err != nil {
		return "", err
	}
	text, err := Decode(raw)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

func readBytes(path string, maxMiB int64) ([]byte, error) {
	raw, isWhole, err := ReadStart(path, maxMiB)
	if err != nil {
		return nil, err
	}
	if !isWhole {
		return nil, fmt.Errorf("%s: the file is larger than the limit of %d MiB: check the path, or shorten the file", path, maxMiB)
	}
	return raw, nil
}

// ReadStart returns up to maxMiB of a file, not yet decoded.
func ReadStart(path string, maxMiB int64) (raw []byte, isWhole bool, _ error) {
	file, err := os.Open(path)
	if err != nil && path == "-" {
		return nil, false, fmt.Errorf("%w: %s", err, fixLoneDash)
	}
	if err != nil {
		return nil, false, fmt.Errorf("%w: check the path and its permissions", err)
	}
	defer file.Close()
	limit := maxMiB << 20
	raw, err = io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return nil, false, fmt.Errorf("%w: check that the path is a file", err)
	}
	if int64(len(raw)) > limit {
		return raw[:limit], false, nil
	}
	return raw, true, nil
}

// Decode turns UTF-8, or UTF-16 with a byte-order mark, into UTF-8 with none.
// Bytes of a legacy code page are left as they are, since a comment may hold them: refuse a value that does.
func Decode(raw []byte) (string, error) {
	decoded, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), raw)
	if err != nil || bytes.ContainsRune(decoded, 0) {
		return "", errNotText
	}
	if isDamaged := bytes.Contains(decoded, replacement) && !bytes.Contains(raw, replacement); isDamaged {
		return "", errDamaged
	}
	return strings.TrimLeft(string(decoded), byteOrderMark), nil // A file that was converted can have a second one.
}

// UnixLines turns Windows and old Mac line ends into line feeds.
func UnixLines(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}
