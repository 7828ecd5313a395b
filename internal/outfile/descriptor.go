package outfile

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
)

// This file is about paths such as /dev/stdout, which stand for a file that is open already.

// IsDescriptor says whether Write would add to path, and not replace it.
func IsDescriptor(path string) bool {
	number, _ := descriptorOf(path)
	return number != ""
}

// IsStdout says whether path stands for the standard output of this process.
func IsStdout(path string) bool {
	number, isOwn := descriptorOf(path)
	return isOwn && number == "1"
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

func appendTo(path, descriptor string, isOwn bool, text string) (err error) {
	var file *os.File
	if isOwn { // Opened again, it would have a position of its own, and later output would overwrite the result.
		file, err = duplicate(descriptor)
	} else {
		file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	return cmp.Or(err, file.Close())
}
