package config

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"sort"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// This file finds the line of a syntax error. The library names the start of the enclosing block, which can be far above.

// syntaxError explains why the library has refused text.
func syntaxError(text string) error {
	reader := &lineReader{unread: text}
	refusal := firstComplaint(reader)
	line, start := locate(strings.TrimSuffix(text, reader.unread), refusal)
	problem := refusal.problem
	if start > 0 && start < line {
		problem += fmt.Sprintf(", in what starts on line %d", start)
	}
	message := problem + ": this is not valid YAML; check the indentation, quotes and brackets"
	return lineError{line: line, message: message, isOfSyntax: true, blockStart: start}
}

// maxStepsBack covers the few lines that the library reads beyond a slip. Each step parses the file again.
const maxStepsBack = 4

// locate returns the end of the shortest run of first lines that gets the same refusal, and the start of the block or
// quote around it. It first steps back from the end of what the library has read, since a search of a large file is slow.
func locate(read string, refusal complaint) (line, start int) {
	if refusal.problem == unclosedQuote {
		return refusal.start, 0
	}
	complaintUpTo := func(last int) complaint { return firstComplaint(strings.NewReader(firstLines(read, last))) }
	line = strings.Count(strings.TrimSuffix(read, "\n"), "\n") + 1
	for range maxStepsBack {
		previous := contentBefore(read, line)
		shorter := complaintUpTo(previous)
		switch {
		case shorter == refusal:
			line = previous
		case shorter.problem == unclosedQuote: // The next quote has closed it, and what follows that makes no sense.
			return line, shorter.start
		case refusal.problem == afterTheEnd: // The first key is indented, so one that is not seems to follow the document.
			return line, firstContent(read)
		default:
			return line, refusal.start
		}
	}
	// The library has read far on, as when it takes the rest of a list of ids for one text.
	// A run that stops short of the named line can get the same refusal, for its end.
	hasSlip := func(last int) bool { return last >= refusal.start && complaintUpTo(last) == refusal }
	return sort.Search(line, hasSlip), refusal.start
}

// complaint is one of the library's errors. The zero value is none.
type complaint struct {
	problem string
	start   int // the line that it names, or 0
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
	// The library gives no number for its first line. With a blank one there, a line's index is its number, too.
	decoder := yaml.NewDecoder(io.MultiReader(strings.NewReader("\n"), text))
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
