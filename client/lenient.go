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
		if json.Unmarshal(body, &wrapper) == nil && wrapper.Result != nil && strings.EqualFold(string(wrapper.Status), "success") {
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
	switch first := raw[0]; {
	case first == '"' && !bytes.Contains(raw, []byte(`\`)) && utf8.Valid(raw):
		*t = lenientText(raw[1 : len(raw)-1])
	case first == '"':
		return json.Unmarshal(raw, (*string)(t))
	case first == '-' || first >= '0' && first <= '9':
		*t = lenientText(raw)
	}
	return nil
}

// lenientTime is epoch seconds or milliseconds, quoted or not, or a time with a zone. Anything else leaves it zero.
type lenientTime time.Time

// zonedTime has the groups year, month, day, clock, zone name, and the sign, hours and minutes of an offset.
var zonedTime = regexp.MustCompile(`^(\d{4})[-/](\d\d)[-/](\d\d)[T ](\d\d:\d\d:\d\d(?:[.,]\d+)?) ?(Z|GMT|UTC)?(?:([+-])(\d\d?):?(\d\d)?)?$`)

func (t *lenientTime) UnmarshalJSON(raw []byte) error {
	const year1973, year2286 = 1e11, 1e13 // in milliseconds; a larger number is no epoch time, but perhaps 20250422104520
	var value lenientText
	_ = value.UnmarshalJSON(raw) // The decoder has checked the syntax.
	text := strings.TrimSpace(string(value))
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		if number < year1973 {
			number *= 1000
		}
		if number > 0 && number < year2286 {
			*t = lenientTime(time.UnixMilli(int64(number)))
		}
	} else if g := zonedTime.FindStringSubmatch(text); g != nil && g[5]+g[6] != "" {
		parsed, _ := time.Parse(time.RFC3339, fmt.Sprintf("%s-%s-%sT%s%s%02s:%02s", g[1], g[2], g[3], g[4], cmp.Or(g[6], "+"), g[7], g[8]))
		if year := parsed.UTC().Year(); year >= 0 && year <= 9999 { // JSON can hold no other.
			*t = lenientTime(parsed)
		}
	}
	return nil
}
