package outfile

import "os"

// AreSame says whether two paths name one file. It is false for a terminal or a pipe, which can be both read and written with no harm.
func AreSame(path, otherPath string) bool {
	file, err := os.Stat(path)
	if err != nil || !file.Mode().IsRegular() {
		return false
	}
	other, err := os.Stat(otherPath)
	return err == nil && os.SameFile(file, other)
}

// FindSame returns the one of candidates that is the file at path, or "".
func FindSame(path string, candidates []string) string {
	for _, candidate := range candidates {
		if AreSame(path, candidate) {
			return candidate
		}
	}
	return ""
}
