//go:build !unix

package textfile

func isUnlinked(string) bool { return false }
