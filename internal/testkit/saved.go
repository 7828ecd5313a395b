package testkit

import (
	"encoding/binary"
	"strings"
	"unicode/utf16"
)

// AsSaved returns text as various editors would save it, by the name of the difference.
func AsSaved(text string) map[string]string {
	windows := strings.ReplaceAll(text, "\n", "\r\n")
	return map[string]string{
		"plain":             text,
		"BOM":               "\ufeff" + text,
		"CRLF":              windows,
		"CR":                strings.ReplaceAll(text, "\n", "\r"),
		"blank lines":       "\n" + strings.ReplaceAll(text, "\n", "\n \t\n\n"),
		"no final line end": strings.TrimSuffix(text, "\n"),
		"UTF-16 LE":         asUTF16("\ufeff"+windows, binary.LittleEndian),
		"UTF-16 BE":         asUTF16("\ufeff"+text, binary.BigEndian),
	}
}

// InUnmarkedUTF16 is what Windows PowerShell's >> adds to a file. No editor saves a whole one so.
func InUnmarkedUTF16(text string) string {
	return asUTF16(text, binary.LittleEndian)
}

func asUTF16(text string, order binary.AppendByteOrder) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}
