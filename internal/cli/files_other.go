//go:build !unix

package cli

import (
	"errors"
	"os"
)

// takeOwner has nothing to do where files have no Unix owner.
func takeOwner(*os.File, os.FileInfo) ownership { return ownership{hasOwner: true, hasGroup: true} }

func duplicate(string) (*os.File, error) { return nil, errors.ErrUnsupported }
