package client

import (
	"strings"
	"unicode"
)

const (
	// An echo can be cut short, wrapped or escaped, so any run this long from a secret is hidden.
	secretRun = 8

	maxScannedBytes = 2048
	maxShownBytes   = 400
	maxLoggedBytes  = 1024
	redacted        = "[redacted]"
)

// redact removes secrets from all text that the other side chose: gateways repeat signed requests.
func (e *Error) redact(secrets []string) {
	for _, text := range []*string{&e.Code, &e.Message, &e.RequestID} {
		*text = scrub(*text, secrets, maxShownBytes)
	}
}

func scrub(text string, secrets []string, limit int) string {
	text = clip(text, maxScannedBytes)
	text = hide(text, secrets)
	text = clip(text, limit)
	return strings.Map(spaceForControl, text)
}

func hide(text string, secrets []string) string {
	hidden := make([]bool, len(text))
	for _, secret := range secrets {
		run := min(len(secret), secretRun)
		for start := 0; run > 0 && start+run <= len(text); start++ {
			if strings.Contains(secret, text[start:start+run]) {
				for i := range run {
					hidden[start+i] = true
				}
			}
		}
	}
	var shown strings.Builder
	for i := range len(text) {
		if !hidden[i] {
			shown.WriteByte(text[i])
		} else if i == 0 || !hidden[i-1] {
			shown.WriteString(redacted)
		}
	}
	return shown.String()
}

func clip(text string, limit int) string {
	if len(text) > limit {
		text = text[:limit] + "…"
	}
	return strings.ToValidUTF8(text, "")
}

// spaceForControl keeps escape sequences out of logs, whose formats let some through.
func spaceForControl(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}
