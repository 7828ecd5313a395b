package textfile

import (
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestTextIsTheSameInEachEncodingWithAMark(t *testing.T) {
	const text = "name: 订单𠮷\n"
	saved := testkit.AsSaved(text)
	for name, raw := range map[string]string{
		"UTF-8":                text,
		"UTF-8 with a mark":    saved["BOM"],
		"UTF-16 LE":            saved["UTF-16 LE"],
		"UTF-16 BE":            saved["UTF-16 BE"],
		"converted, with both": testkit.AsSaved(saved["BOM"])["UTF-16 BE"],
	} {
		decoded, err := Decode([]byte(raw))
		testkit.Must(t, err)
		testkit.Equal(t, name, UnixLines(decoded), text)
	}
}

func TestALegacyCodePageIsLeftAsItIs(t *testing.T) {
	const gbk = "# \xc5\xe4\xd6\xc3, and what a conversion has lost: \ufffd\n"
	for _, raw := range []string{gbk, byteOrderMark + gbk} {
		decoded, err := Decode([]byte(raw))
		testkit.Must(t, err)
		testkit.Equal(t, "the comment", decoded, gbk)
	}
}

func TestWhatIsNotTextIsRefusedWithTheCauseAndUnquoted(t *testing.T) {
	for cause, content := range map[string]string{
		"UTF-16 with no byte-order mark": testkit.InUnmarkedUTF16("s3cr3t\n"),
		"damaged UTF-16":                 testkit.AsSaved("# s3cr3t")["UTF-16 LE"] + "\npolicies:\n",
		"UTF-32":                         "\xff\xfe\x00\x00s\x00\x00\x00",
		"binary":                         "\x7fELF\x00s3cr3t",
	} {
		path := testkit.File(t, "file", content)
		_, err := Read(path, 1)
		testkit.Refused(t, err, path, cause, "save it", "as UTF-8")
		testkit.Lacks(t, err.Error(), "s3cr3t", "\x00")
	}
}

func TestAFileMayBeAsLargeAsItsLimitAndNoLarger(t *testing.T) {
	atLimit := strings.Repeat("x", 1<<20)
	text, err := Read(testkit.File(t, "file", atLimit), 1)
	testkit.Must(t, err)
	testkit.Equal(t, "length", len(text), len(atLimit))

	_, err = Read(testkit.File(t, "file", atLimit+"x"), 1)
	testkit.Refused(t, err, "larger than the limit of 1 MiB")
}
