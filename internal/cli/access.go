package cli

import (
	"fmt"
	"os"
)

// permissions are the three bits for reading, writing and running.
type permissions uint16

const (
	mayRead       permissions = 0o4
	mayDoAnything permissions = 0o7
)

// access is who may use a file, by its mode and by its access control list (ACL) if it has one.
type access struct {
	owner, group, others permissions

	hasACL                  bool
	namedUsers, namedGroups []namedAccess
	mask                    permissions // the most that the group and the named can have
}

type namedAccess struct {
	id          uint32
	permissions permissions
}

func accessOf(mode os.FileMode) access {
	digit := func(position int) permissions { return permissions(mode >> (3 * position) & 0o7) }
	return access{owner: digit(2), group: digit(1), others: digit(0), mask: mayDoAnything}
}

// commonTo returns what every one of the named may do.
func (a access) commonTo(named []namedAccess) permissions {
	common := mayDoAnything
	for _, entry := range named {
		common &= entry.permissions & a.mask
	}
	return common
}

// underAnotherGroup lets nobody new in when the file changes its group. The members of the old group
// then count among the others, and those of the new group may have been among them, or in a named group.
func (a access) underAnotherGroup() access {
	common := a.group & a.mask & a.others
	a.others = common
	a.group = common & a.commonTo(a.namedGroups)
	return a
}

// mode lets nobody new in when the ACL is lost. Whoever it named then counts as the group or among the others.
func (a access) mode() os.FileMode {
	common := a.commonTo(a.namedUsers) & a.commonTo(a.namedGroups)
	group := a.group & a.mask & common
	others := a.others & common
	return os.FileMode(a.owner)<<6 | os.FileMode(group)<<3 | os.FileMode(others)
}

// ownership is how much of an old file's a new one has.
type ownership struct{ hasOwner, hasGroup bool }

// giveAccess gives file the access of the one that it replaces, as far as it can without letting anyone new in.
func giveAccess(file *os.File, old access, taken ownership) (warning string, _ error) {
	given := old
	if !taken.hasGroup {
		given = old.underAnotherGroup()
	}
	// The mode goes first, and is what stays if the ACL cannot be set.
	dropACL(file)
	if err := file.Chmod(given.mode()); err != nil {
		return "", err
	}
	if given.hasACL {
		if err := setACL(file, given); err != nil {
			return fmt.Sprintf("its ACL could not be kept (%v), so those that it named may be locked out: set it again with setfacl", err), nil
		}
	}
	isUnchanged := taken.hasOwner && taken.hasGroup
	isReadByAll := !old.hasACL && given.group&given.others&mayRead != 0
	if isUnchanged || isReadByAll {
		return "", nil
	}
	return "its owner or group could not be kept, so its mode or ACL may now lock them out: check who may read it, or write it as its owner", nil
}
