package textfile

import "os"

// This file tells a file that can be read again from one that cannot.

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
