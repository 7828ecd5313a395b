package cli

import (
	"fmt"
	"io"
	"os"
)

const backupSuffix = ".bak"

// backUp copies the file at path, which is about to hold next, and returns the name of the copy.
// That is "" if nothing would be lost and there is an earlier copy, so that a slip can be undone even after it is repeated.
func backUp(path, next string, inputs []string) (backup string, _ error) {
	backup = path + backupSuffix
	for findSameFile(backup, inputs) != "" { // As when a job copies its config to NAME.bak, and drafts from that.
		backup += backupSuffix
	}
	old, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	_, err = os.Lstat(backup)
	if hasEarlierCopy := err == nil; hasEarlierCopy && string(old) == next {
		return "", nil
	}
	// A warning about access would only repeat the one about path.
	_, err = replacement{
		path:       backup,
		accessFrom: path,
		write: func(output io.Writer) error {
			_, err := output.Write(old)
			return err
		},
	}.carryOut()
	if err != nil {
		return "", fmt.Errorf("it is a config that could not be kept as %s, so it was not replaced: %w", backup, err)
	}
	return backup, nil
}
