package config

import (
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

// withoutOld removes the exceptions for a role whose name starts with old. In text, @ stands for the other keys of one.
func withoutOld(t *testing.T, text string) (string, error) {
	t.Helper()
	const rest = "project: " + idA + ", until: 2027-01-01, reason: 理由"
	loaded, err := load(t, strings.ReplaceAll(text, "@", rest), idA)
	testkit.Must(t, err)
	pruned, err := loaded.RemoveExceptions(func(e Exception) bool { return strings.HasPrefix(e.Role, "old") })
	return strings.ReplaceAll(pruned, rest, "@"), err
}

func TestRemovingExceptionsLeavesTheRestAsItIs(t *testing.T) {
	const block = "  project: " + idA + "\n  until: 2027-01-01\n"
	for name, c := range map[string]struct{ text, want string }{
		"none to remove":                         {"exceptions: [{@, role: a}]", "exceptions: [{@, role: a}]"},
		"a line each":                            {"exceptions:\n  # mine\n  - {@, role: old} # shop\n\n  - {@, role: a} # bank\n", "exceptions:\n  # mine\n\n  - {@, role: a} # bank\n"},
		"all, with no end":                       {"exceptions:\n- {@, role: old}\n- {@, role: old2} # shop", "exceptions:\n"},
		"over two lines":                         {"exceptions:\n- {@, # }\n   role: old}\nassign:\n", "exceptions:\nassign:\n"},
		"braces in a text":                       {"exceptions:\n- {@, role: \"old\\\"}\"}\n- {@, role: 'old''}'}\n- {@, role: old's#1}\n", "exceptions:\n"},
		"signs in a text":                        {"exceptions:\n- {@, role: old:#1}\n- {@, role: old '90s}\n- {@, role: 'a'}\n", "exceptions:\n- {@, role: 'a'}\n"},
		"comments after the dash":                {"exceptions:\n- # a\n  # b\n  {@, role: old}\n- {@, role: a}\n", "exceptions:\n  # a\n  # b\n- {@, role: a}\n"},
		"comments in a block":                    {"exceptions:\n- role: old\n  # a\n" + block + "# b\n  reason: x\n    # c\nassign:\n", "exceptions:\n  # a\n# b\n    # c\nassign:\n"},
		"a comment in braces":                    {"exceptions: [{@,\n  # a\n  role: old}, {@, role: a}]\n", "exceptions: [\n  # a\n {@, role: a}]\n"},
		"a block":                                {"exceptions:\n- role: old\n" + block + "  reason: x # y\n\n# next\n- {@, role: a}\n", "exceptions:\n\n# next\n- {@, role: a}\n"},
		"a block before another":                 {"exceptions:\n- role: old\n" + block + "  reason: x\n- role: a\n" + block + "  reason: y\n", "exceptions:\n- role: a\n" + block + "  reason: y\n"},
		"a comment below a text that repeats it": {"exceptions:\n- reason: |\n    # x\n  # x\n  role: old\n" + block, "exceptions:\n  # x\n"},
		"a block with a text":                    {"exceptions:\n- role: old\n" + block + "  reason: |\n    x\n\n    # y\n  # mine\nassign:\n", "exceptions:\n  # mine\nassign:\n"},
		"a comment that the reason repeats":      {"exceptions:\n- reason: 'ticket #142'\n  #142\n    #\n" + block + "  role: old\n", "exceptions:\n  #142\n    #\n"},
		"a comment after the brace":              {"exceptions:\n- { # approved\n  @, role: old}\n", "exceptions:\n    # approved\n"},
		"a dash by itself":                       {"exceptions:\n-\n  role: old\n" + block + "  reason: x\n...\n", "exceptions:\n...\n"},
		"a merge":                                {"exceptions:\n- &a {@, role: a}\n- {<<: *a, role: old}\n", "exceptions:\n- &a {@, role: a}\n"},
		"one line":                               {"exceptions: [{@, role: old}, {@, role: 甲}, {@, role: old2}] # mine\n", "exceptions: [ {@, role: 甲}, ] # mine\n"},
		"in brackets":                            {"exceptions: [\n  {@, role: old}, # shop\n  {@, role: old2}]\n", "exceptions: [\n  ]\n"},
		"Windows line ends":                      {"exceptions:\r\n- {@, role: old}\r\n- {@, role: a}\r\n", "exceptions:\r\n- {@, role: a}\r\n"},
	} {
		got, err := withoutOld(t, c.text)
		testkit.Must(t, err)
		testkit.Equal(t, name, got, c.want)
	}
}

func TestRemovingAnAnchorThatIsInUseIsRefused(t *testing.T) {
	for _, text := range []string{
		"exceptions:\n- &a {@, role: old}\n- {<<: *a, role: b}\n",
		"exceptions:\n- &a {@, role: a}\n- &a {<<: {@}, role: old, reason: other}\n- {<<: *a, role: b}\n",
		"exceptions:\n- {<<: &e {@, role: old}, role: old2}\n- *e\n",
		"exceptions:\n- {<<: &e {@, role: old}, role: a}\n- *e\n",
	} {
		_, err := withoutOld(t, text)
		testkit.Refused(t, err, "anchor")
	}
}

func TestNoPruningLeavesAConfigThatDoesNotLoad(t *testing.T) {
	_, err := withoutOld(t, "exceptions: !!seq\n- {@, role: old}\n")
	testkit.Refused(t, err, "would no longer load", "must be a list")
}

func TestAnExceptionKnowsTheCommentsThatGoWithIt(t *testing.T) {
	loaded, err := load(t, "exceptions:\n# stays\n- project: "+idA+" # shop\n  role: a\n  until: 2027-01-01 # SEC-1\n  reason: x\n", idA)
	testkit.Must(t, err)
	testkit.Equal(t, "comment", loaded.Exceptions[0].Comment, "shop; SEC-1")
}
