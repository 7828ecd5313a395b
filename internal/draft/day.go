package draft

import (
	"fmt"
	"regexp"
	"time"
)

// This file has the sentences in which a draft writes the day on which it ran.

const (
	draftedOn = "Drafted on %s from the most common settings"
	foundOn   = "Found on %s; nobody has reviewed it"
)

// dated puts today into one of the sentences.
func (d *Draft) dated(sentence string) string {
	return fmt.Sprintf(sentence, d.now.UTC().Format(time.DateOnly))
}

// SameButForTheDay says whether two texts differ at most in the days on which drafts ran.
func SameButForTheDay(a, b string) bool {
	return onOneDay(a) == onOneDay(b)
}

// onOneDay changes only whole sentences, since the day in one that a person has reworded may be theirs.
func onOneDay(text string) string {
	const anyDay = `\d{4}-\d\d-\d\d`
	for _, sentence := range []string{draftedOn, foundOn} {
		onAnyDay := regexp.MustCompile(fmt.Sprintf(regexp.QuoteMeta(sentence), anyDay))
		text = onAnyDay.ReplaceAllLiteralString(text, fmt.Sprintf(sentence, "0000-00-00"))
	}
	return text
}
