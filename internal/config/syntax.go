package config

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// This file finds the line of a syntax error. The library names the start of the enclosing block, which can be far above.

// lookAlikes are causes of syntax errors that cannot be seen in an editor.
var lookAlikes = []struct {
	pattern *regexp.Regexp
	message string
}{
	{regexp.MustCompile(`(?m)^ *-?\t[ \t]*[^#\s]`), "a tab is used for indentation: YAML needs spaces"},
	{regexp.MustCompile(`(?m)^ *(-|[\w -]+:)?[\x{a0}\x{3000}]`), "a no-break or full-width space is used: YAML needs a plain one"},
	{regexp.MustCompile(`(?m)^[\w -]+：`), "a full-width colon is used: YAML needs a plain one, and a space after it"},
}

// lookAlike describes the first of the lookAlikes that text has, or is nil.
func lookAlike(text string) error {
	for _, cause := range lookAlikes {
		if at := cause.pattern.FindStringIndex(text); at != nil {
			return fmt.Errorf("line %d: %s", strings.Count(text[:at[0]], "\n")+1, cause.message)
		}
	}
	return nil
}

// syntaxError explains why the library has refused text.
func syntaxError(text string) error {
	if cause := lookAlike(text); cause != nil {
		return cause
	}
	const fix = "this is not valid YAML; check the indentation, quotes and brackets"
	// The library gives no number for its first line. With a blank one there, a line's index is its number, too.
	padded := "\n" + text
	reader := &lineReader{unread: padded}
	refusal := firstComplaint(reader)
	read := strings.TrimSuffix(padded, reader.unread)
	line, start := locate(slices.Collect(strings.Lines(read)), refusal)
	if start > 0 && start < line {
		return fmt.Errorf("line %d: %s, in what starts on line %d: %s", line, refusal.problem, start, fix)
	}
	return fmt.Errorf("line %d: %s: %s", line, refusal.problem, fix)
}

// maxStepsBack covers the few lines that the library reads beyond a slip. Each step parses the file again.
const maxStepsBack = 4

// locate returns the end of the shortest run of first lines that gets the same refusal, and the start of the block or
// quote around it. It first steps back from the last line that the library has read, since a search of a large file is slow.
func locate(lines []string, refusal complaint) (line, start int) {
	if refusal.problem == unclosedQuote {
		return refusal.start, 0
	}
	complaintUpTo := func(last int) complaint { return firstComplaint(strings.NewReader(strings.Join(lines[:last+1], ""))) }
	line = len(lines) - 1
	for range maxStepsBack {
		previous := contentBefore(lines, line)
		shorter := complaintUpTo(previous)
		switch {
		case shorter == refusal:
			line = previous
		case shorter.problem == unclosedQuote:
			return line, shorter.start
		case refusal.problem == afterTheEnd: // The first key is indented, so one that is not seems to follow the document.
			return line, slices.IndexFunc(lines, hasContent)
		default:
			return line, refusal.start
		}
	}
	// The library has read far on, as when it takes the rest of a list of ids for one text.
	return sort.Search(line, func(last int) bool { return last >= refusal.start && complaintUpTo(last) == refusal }), refusal.start
}

// contentBefore returns the nearest earlier line that has content, or 0.
func contentBefore(lines []string, line int) int {
	for i := line - 1; i > 0; i-- {
		if hasContent(lines[i]) {
			return i
		}
	}
	return 0
}

// complaint is one of the library's errors. The zero value is none.
type complaint struct {
	problem string
	start   int // the index of the line that it names, or 0
}

const (
	unclosedQuote = "found unexpected end of stream"
	afterTheEnd   = "did not find expected <document start>"
)

var (
	libraryError = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)
	// The library counts the line of a parserProblem from 0, and that of the scanner's problems from 1.
	parserProblem = regexp.MustCompile(`^did not find expected (key|node content|',' or|'-' indicator|<document start>)|^found (undefined|duplicate|incompatible)`)
)

func firstComplaint(text io.Reader) complaint {
	decoder := yaml.NewDecoder(text)
	var err error
	for err == nil {
		err = decoder.Decode(new(yaml.Node))
	}
	if errors.Is(err, io.EOF) {
		return complaint{}
	}
	parts := libraryError.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1]) // With no line, 0 is right.
	problem := parts[2]
	if line > 0 && !parserProblem.MatchString(problem) {
		line--
	}
	return complaint{problem: problem, start: line}
}

// lineReader gives at most one line at a time, so that what is left shows how far its caller has come.
type lineReader struct{ unread string }

func (r *lineReader) Read(buffer []byte) (int, error) {
	if r.unread == "" {
		return 0, io.EOF
	}
	next := r.unread[:min(len(r.unread), len(buffer))]
	if end := strings.IndexByte(next, '\n'); end >= 0 {
		next = next[:end+1]
	}
	r.unread = r.unread[len(next):]
	return copy(buffer, next), nil
}
