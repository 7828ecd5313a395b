package draft

import (
	"regexp"
	"strings"
	"time"
)

// This file has the sentences in which a draft writes the day on which it ran.

const dayMark = "<day>"

const (
	draftedOn = "Drafted on " + dayMark + " from the most common settings"
	foundOn   = "Found on " + dayMark + "; nobody has reviewed it"
)

// dated puts today into one of the sentences.
func (d *Draft) dated(sentence string) string {
	return strings.Replace(sentence, dayMark, d.now.UTC().Format(time.DateOnly), 1)
}

// datedSentence takes only a whole sentence, since the day in one that a person has reworded may be theirs.
var datedSentence = regexp.MustCompile(onAnyDay(draftedOn) + "|" + onAnyDay(foundOn))

const anyDay = `\d{4}-\d\d-\d\d`

var day = regexp.MustCompile(anyDay)

func onAnyDay(sentence string) string {
	return strings.Replace(regexp.QuoteMeta(sentence), dayMark, anyDay, 1)
}

// SameButForTheDay says whether two texts differ at most in the days on which drafts ran.
func SameButForTheDay(a, b string) bool {
	return onOneDay(a) == onOneDay(b)
}

func onOneDay(text string) string {
	return datedSentence.ReplaceAllStringFunc(text, func(sentence string) string {
		return day.ReplaceAllString(sentence, "0000-00-00")
	})
}
