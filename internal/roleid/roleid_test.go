package roleid

import (
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestARoleIsItsIDOrElseItsName(t *testing.T) {
	testkit.Equal(t, "renamed", Of("1", "a") == Of("1", "b"), true)
	testkit.Equal(t, "namesakes", Of("1", "a") == Of("2", "a"), false)
	testkit.Equal(t, "with no id", Of("", "a") == Of("", "b"), false)
	testkit.Equal(t, "a name like an id", Of("", "1") == Of("1", ""), false)
}

func TestFoldDropsLetterCaseAndSpaceAround(t *testing.T) {
	testkit.Equal(t, "folded", Fold(" ΞΈΝΟΣ Team\t"), Fold("ξένος team"))
	testkit.Equal(t, "space within", Fold("a b") == Fold("ab"), false)
}
