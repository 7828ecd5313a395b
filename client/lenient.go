package client

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// decodeReply fills reply from body, or from the result inside it, which is how older calls wrap a success.
func decodeReply[T interface{ isEmpty() bool }](body []byte, reply T) (T, error) {
	err := json.Unmarshal(body, &reply)
	if err == nil && reply.isEmpty() {
		var wrapper struct {
			Result json.RawMessage `json:"result"`
			Status lenientText     `json:"status"`
		}
		isWrapped := json.Unmarshal(body, &wrapper) == nil && wrapper.Result != nil
		if isWrapped && strings.EqualFold(string(wrapper.Status), "success") {
			err = json.Unmarshal(wrapper.Result, &reply)
		}
	}
	if err != nil {
		return reply, fmt.Errorf("the reply is not the expected JSON: %w", err)
	}
	return reply, nil
}

// lenientText is a JSON string, or a number as it is written. Anything else leaves it empty.
type lenientText string

func (t *lenientText) UnmarshalJSON(raw []byte) error {
	first := raw[0]
	isString := first == '"'
	isDigit := first >= '0' && first <= '9'
	switch {
	case isString && !bytes.Contains(raw, []byte(`\`)) && utf8.Valid(raw): // Most need no decoding.
		*t = lenientText(raw[1 : len(raw)-1])
	case isString:
		return json.Unmarshal(raw, (*string)(t))
	case isDigit || first == '-':
		*t = lenientText(raw)
	}
	return nil
}

// lenientTime is epoch seconds or milliseconds, quoted or not, or a time with a zone. Anything else leaves it zero.
type lenientTime time.Time

var zonedTime = regexp.MustCompile(`^(?P<year>\d{4})[-/](?P<month>\d\d)[-/](?P<day>\d\d)` +
	`[T ](?P<clock>\d\d:\d\d:\d\d(?:[.,]\d+)?) ?` +
	`(?P<zone>Z|GMT|UTC)?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?$`)

func (t *lenientTime) UnmarshalJSON(raw []byte) error {
	var value lenientText
	_ = value.UnmarshalJSON(raw) // The decoder has checked the syntax.
	text := strings.TrimSpace(string(value))
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		*t = lenientTime(epochTime(number))
	} else {
		*t = lenientTime(timeWithZone(text))
	}
	return nil
}

// epochTime takes seconds or milliseconds.
func epochTime(number float64) time.Time {
	const year1973, year2286 = 1e11, 1e13 // in milliseconds; a larger number is no epoch time, but perhaps 20250422104520
	if number < year1973 {
		number *= 1000
	}
	if number > 0 && number < year2286 {
		return time.UnixMilli(int64(number))
	}
	return time.Time{}
}

func timeWithZone(text string) time.Time {
	match := zonedTime.FindStringSubmatch(text)
	if match == nil {
		return time.Time{}
	}
	part := func(name string) string { return match[zonedTime.SubexpIndex(name)] }
	if part("zone") == "" && part("sign") == "" {
		return time.Time{}
	}
	day := part("year") + "-" + part("month") + "-" + part("day")
	offset := fmt.Sprintf("%s%02s:%02s", cmp.Or(part("sign"), "+"), part("hours"), part("minutes"))
	parsed, _ := time.Parse(time.RFC3339, day+"T"+part("clock")+offset)
	if year := parsed.UTC().Year(); year < 0 || year > 9999 { // JSON can hold no other.
		return time.Time{}
	}
	return parsed
}
