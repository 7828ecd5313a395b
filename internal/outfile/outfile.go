// Package outfile writes a command's result to the file of --output-file. It loses nothing, and lets nobody new in.
package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

var (
	errNotRegular  = errors.New("it is not a regular file: move it away, or name another file, or - for standard output")
	errNotWritable = errors.New("this user may not write it, and a new one could not be given its owner and its access: " +
		"run this as its owner, or name another file")
)

const (
	asUmaskAllows fs.FileMode = 0o666
	public        fs.FileMode = 0o644
	private       fs.FileMode = 0o600
)

// Options say how a file is written. The zero value keeps no copy.
type Options struct {
	// IsPublic lets anyone read a new file, whatever the umask.
	IsPublic bool
	// LastCheck runs once the text is on the disk and before it is at its path, and can call that off. It may be nil.
	LastCheck func() error
	// Backup keeps the old file. It may be nil.
	Backup *Backup
}

func (o Options) checkLast() error {
	if o.LastCheck == nil {
		return nil
	}
	return o.LastCheck()
}

// Write gives the file at path this text, or adds it if path names an open descriptor.
// Even a Write that fails may have made Copies.
func Write(path, text string, options Options) (Copies, error) {
	if number, isOwn := descriptorOf(path); number != "" {
		return Copies{}, appendTo(path, number, isOwn, text)
	}
	path = followLinks(path)
	old, _ := os.Lstat(path) // If the folder is at fault, writing into it says so.
	switch {
	case old == nil:
		return Copies{}, create(path, text, options)
	case !old.Mode().IsRegular():
		return Copies{}, errNotRegular
	default:
		return overwrite(path, old, text, options)
	}
}

// followLinks returns path itself if there is no such file yet.
func followLinks(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func create(path, text string, options Options) error {
	next, err := stage(path, text, asUmaskAllows)
	if err != nil {
		return err
	}
	defer next.discard()
	if options.IsPublic {
		if err := next.file.Chmod(public); err != nil {
			return err
		}
	}
	if err := options.checkLast(); err != nil {
		return err
	}
	return next.moveTo(path)
}

func overwrite(path string, old fs.FileInfo, text string, options Options) (kept Copies, _ error) {
	next, err := stage(path, text, private)
	if err != nil {
		return kept, err
	}
	defer next.discard()
	isInPlace, err := settleAccess(next.file, path, old, options.Backup)
	if err != nil {
		return kept, err
	}
	if err := options.checkLast(); err != nil {
		return kept, err
	}
	if options.Backup != nil {
		if kept, err = options.Backup.keep(path, text, isInPlace); err != nil {
			return kept, err
		}
	}
	if !isInPlace {
		return kept, next.moveTo(path)
	}
	if err := writeInPlace(path, text); err != nil {
		return kept, fmt.Errorf("%w. It may be half written: its whole new text is in %s, so copy that into it", err, next.spare())
	}
	return kept, nil
}

// settleAccess readies next to take the place of the old file, or else says that the old one is to be written in place.
// It takes the first way that lets nobody new in.
func settleAccess(next *os.File, path string, old fs.FileInfo, backup *Backup) (isInPlace bool, _ error) {
	isOpaque := backup != nil && backup.IsOpaque
	// A file that is written in place can be kept only by reading it.
	neededInPlace := os.O_WRONLY
	if backup != nil {
		neededInPlace = os.O_RDWR
	}
	switch {
	case copyAccess(next, path, old):
		return false, nil
	case mayOpen(path, neededInPlace):
		return true, nil
	case isReadByAll(path, old):
		return false, setMode(next, public)
	case isOpaque: // It lives on as the backup, and the new file stays private.
		return false, nil
	default:
		return false, errNotWritable
	}
}

func mayOpen(path string, flag int) bool {
	file, err := os.OpenFile(path, flag, 0)
	if err != nil {
		return false
	}
	_ = file.Close()
	return true
}

func writeInPlace(path, text string) error {
	// No O_CREATE: in a folder such as /tmp, Linux refuses that for another user's file.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	return errors.Join(writeToDisk(file, text), file.Close())
}
