package cli

import (
	"encoding/binary"
	"math"
	"os"

	"golang.org/x/sys/unix"
)

// Linux keeps an ACL in an extended attribute: a version, and then entries in the order of their tags.
const (
	aclAttribute  = "system.posix_acl_access"
	aclVersion    = 2
	aclHeaderSize = 4
	aclEntrySize  = 8
	aclMaxSize    = 64 << 10

	tagOwner      = 0x01
	tagNamedUser  = 0x02
	tagGroup      = 0x04
	tagNamedGroup = 0x08
	tagMask       = 0x10
	tagOthers     = 0x20

	noID = math.MaxUint32
)

// readAccess returns the access to the file at path, which has this mode.
func readAccess(path string, mode os.FileMode) access {
	raw := make([]byte, aclMaxSize)
	size, err := unix.Getxattr(path, aclAttribute, raw)
	if err != nil || size < aclHeaderSize { // Mostly there is none.
		return accessOf(mode)
	}
	a := access{hasACL: true, mask: mayDoAnything}
	for rest := raw[aclHeaderSize:size]; len(rest) >= aclEntrySize; rest = rest[aclEntrySize:] {
		tag := binary.LittleEndian.Uint16(rest)
		entry := namedAccess{permissions: permissions(binary.LittleEndian.Uint16(rest[2:])), id: binary.LittleEndian.Uint32(rest[4:])}
		switch tag {
		case tagOwner:
			a.owner = entry.permissions
		case tagNamedUser:
			a.namedUsers = append(a.namedUsers, entry)
		case tagGroup:
			a.group = entry.permissions
		case tagNamedGroup:
			a.namedGroups = append(a.namedGroups, entry)
		case tagMask:
			a.mask = entry.permissions
		case tagOthers:
			a.others = entry.permissions
		}
	}
	return a
}

// setACL fails in a rootless container if the ACL names a user that the container does not know.
func setACL(file *os.File, a access) error {
	raw := binary.LittleEndian.AppendUint32(nil, aclVersion)
	add := func(tag uint16, entries ...namedAccess) {
		for _, entry := range entries {
			raw = binary.LittleEndian.AppendUint16(raw, tag)
			raw = binary.LittleEndian.AppendUint16(raw, uint16(entry.permissions))
			raw = binary.LittleEndian.AppendUint32(raw, entry.id)
		}
	}
	add(tagOwner, namedAccess{id: noID, permissions: a.owner})
	add(tagNamedUser, a.namedUsers...)
	add(tagGroup, namedAccess{id: noID, permissions: a.group})
	add(tagNamedGroup, a.namedGroups...)
	add(tagMask, namedAccess{id: noID, permissions: a.mask})
	add(tagOthers, namedAccess{id: noID, permissions: a.others})
	return unix.Setxattr(file.Name(), aclAttribute, raw, 0)
}

// dropACL removes the one that a new file may have got from its folder.
func dropACL(file *os.File) {
	_ = unix.Removexattr(file.Name(), aclAttribute) // Mostly there is none.
}
