// Package textfile reads the files that people write, however their editor saved them.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

const byteOrderMark = "\ufeff"

const fixLoneDash = "to read standard input, write /dev/stdin"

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

// IsRegular says whether path names a file that holds its content, unlike a pipe, a device or a folder.
func IsRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// IsPipe says whether path is no regular file, such as <(vault read ...), and so may be read only once.
func IsPipe(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

// IsUsedUpByReading is narrower than IsPipe: a folder in a file's place, or /dev/null, can be tried again.
func IsUsedUpByReading(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().Type() == os.ModeNamedPipe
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

// Decode turns UTF-8 or UTF-16 into UTF-8 with no byte-order mark.
// Bytes of a legacy code page are left as they are, since a comment may hold them: refuse a value that does.
func Decode(raw []byte) (string, error) {
	if order, ok := utf16Order(raw); ok {
		decoded, err := unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Bytes(raw)
		if err != nil || bytes.ContainsRune(decoded, utf8.RuneError) {
			return "", errors.New("the file is damaged UTF-16: save it again as UTF-8")
		}
		raw = decoded
	}
	text := strings.TrimLeft(string(raw), byteOrderMark)
	if strings.Contains(text, "\x00") {
		return "", errors.New("the file is not plain text (binary, or UTF-32): save it as UTF-8")
	}
	return text, nil
}

// utf16Order knows UTF-16 by its mark, or by the zero byte of a first letter that is ASCII.
func utf16Order(raw []byte) (unicode.Endianness, bool) {
	switch {
	case len(raw) < 2:
		return unicode.BigEndian, false
	case raw[0] == 0xff && raw[1] == 0xfe, raw[0] != 0 && raw[1] == 0:
		return unicode.LittleEndian, true
	case raw[0] == 0xfe && raw[1] == 0xff, raw[0] == 0 && raw[1] != 0:
		return unicode.BigEndian, true
	default:
		return unicode.BigEndian, false
	}
}

// UnixLines turns Windows and old Mac line ends into line feeds.
func UnixLines(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// Unquote drops the space around a value, and one pair of quotes, which docker --env-file passes on.
func Unquote(text string) string {
	text = strings.TrimSpace(text)
	for _, pair := range [][2]string{{`"`, `"`}, {"'", "'"}, {"“", "”"}, {"‘", "’"}} {
		if rest, opened := strings.CutPrefix(text, pair[0]); opened && strings.HasSuffix(rest, pair[1]) {
			return strings.TrimSpace(strings.TrimSuffix(rest, pair[1]))
		}
	}
	return text
}
