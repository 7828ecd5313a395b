package client

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"time"
)

// Reason is the class of a failure, as the metrics label it.
type Reason string

// The reasons.
const (
	ReasonUnauthorized    Reason = "unauthorized"
	ReasonForbidden       Reason = "forbidden"
	ReasonNotFound        Reason = "not_found"
	ReasonThrottled       Reason = "throttled"
	ReasonBadRequest      Reason = "bad_request"
	ReasonServerError     Reason = "server_error"
	ReasonTimeout         Reason = "timeout"
	ReasonNetwork         Reason = "network"
	ReasonInvalidResponse Reason = "invalid_response"
)

// Reasons lists every reason.
func Reasons() []Reason {
	return []Reason{
		ReasonUnauthorized, ReasonForbidden, ReasonNotFound, ReasonThrottled, ReasonBadRequest,
		ReasonServerError, ReasonTimeout, ReasonNetwork, ReasonInvalidResponse,
	}
}

// Error is a failed call. Its text holds no secret, but is otherwise the API's own: escape it.
type Error struct {
	Reason     Reason
	Status     int // 0 if no reply came
	Code       string
	Message    string
	RequestID  string
	Fix        string        // what the operator can do about it
	RetryAfter time.Duration // 0 unless the reply asked for a wait

	sign             sign
	isHuaweis        bool // the reply has the shape of Huawei's errors
	sentIAMProjectID bool
	diagnosis        *diagnosis // nil unless a request was sent
}

func (e *Error) Error() string {
	var source []string
	if e.Status != 0 {
		source = append(source, "HTTP "+strconv.Itoa(e.Status))
	}
	if e.Code != "" && e.Code != strconv.Itoa(e.Status) { // IAM's code only repeats the status.
		source = append(source, e.Code)
	}
	if len(source) == 0 {
		return e.Message
	}
	return strings.Join(source, " ") + ": " + e.Message
}

// LacksPermission says whether the user is known to lack permission on the project that was asked for.
// A firewall's page or an IP address that is not allowed is forbidden too, but says nothing about the project.
func (e *Error) LacksPermission() bool {
	return e != nil && e.diagnosis != nil && e.diagnosis.lacksPermission
}

// FitsDeletedProject says whether the API answered as it does for a project that is gone: not found, or no permission on it.
func (e *Error) FitsDeletedProject() bool {
	if e == nil || e.diagnosis == nil {
		return false
	}
	return e.diagnosis.lacksProject || e.diagnosis.lacksPermission
}

// mentionPause adds the wait that a 429 has just asked for to its message. In Fix, each new time would count as a new cause.
func (e *Error) mentionPause() {
	if e.Reason == ReasonThrottled && e.RetryAfter > 0 {
		e.Message += " (the API asked for a pause, so requests wait until " + e.endOfPause() + ")"
	}
}

// endOfPause is right only for a reply that has just come.
func (e *Error) endOfPause() string {
	return time.Now().Add(e.RetryAfter).UTC().Format(time.RFC3339)
}

// Timeout returns the error of a call that the deadline left no time for.
func Timeout() *Error {
	return &Error{Reason: ReasonTimeout, Message: "not read before the deadline", Fix: fixTimeout}
}

// AsError returns the *Error in err, or nil if err is nil. Any other error comes from a credential
// that could not be loaded, and is classed as unauthorized.
func AsError(err error) *Error {
	if err == nil {
		return nil
	}
	if failure, ok := errors.AsType[*Error](err); ok {
		return failure
	}
	return &Error{Reason: ReasonUnauthorized, Message: err.Error(), Fix: "Correct the credential."}
}

// notSent words the error, if any, of a wait for a gate or the pacer.
func notSent(err error) *Error {
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled) {
		return Timeout()
	}
	return AsError(err)
}

func (e *Error) orNil() error {
	if e == nil {
		return nil
	}
	return e
}
