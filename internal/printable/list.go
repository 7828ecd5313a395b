package printable

import (
	"fmt"
	"strings"
)

// FirstFew joins no more than most items, and counts the rest. It escapes nothing.
func FirstFew(all []string, most int) string {
	if len(all) > most {
		all = append(all[:most:most], fmt.Sprint("and ", len(all)-most, " more"))
	}
	return strings.Join(all, ", ")
}
