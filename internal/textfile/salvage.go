package textfile

import (
	"io"
	"os"
	"strings"
)

const maxSalvagedBytes = 1 << 20

// binaryPadding is in programs, archives and databases, and in the text of no encoding.
var binaryPadding = strings.Repeat("\x00", 8)

// Salvage returns what can be made out of the start of a file that Read refuses, which may be nothing.
// Only ASCII is sure to come out right, so it serves to tell what kind of file this is, and never for its values.
func Salvage(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	raw, _ := io.ReadAll(io.LimitReader(file, maxSalvagedBytes)) // What came before an error counts too.

	text := strings.TrimLeft(string(raw), "\x00") // A crash can leave zeros at the start.
	text, _, _ = strings.Cut(text, binaryPadding) // A text inside an archive is not the file's own.
	// Without their zero bytes, UTF-16 and UTF-32 spell ASCII as UTF-8 does, so they may be mixed.
	text = strings.ReplaceAll(text, "\x00", "")
	text = strings.ReplaceAll(text, byteOrderMark, "")
	return strings.ToValidUTF8(text, "")
}
