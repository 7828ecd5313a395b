package client

import (
	"cmp"
	"compress/flate"
	"compress/gzip"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const (
	codeNoProjectPermission = "CH.080401"
	codeBadCredential       = "APIGW.0301"
	codeNoSuchAPI           = "APIGW.0101"
	codeThrottled           = "APIGW.0308"

	// maxRetryAfter keeps one absurd header from silencing the exporter for good.
	maxRetryAfter = time.Hour
)

// errorBody covers both shapes: the gateway's flat one, and the nested one of IAM and older calls.
type errorBody struct {
	Code      string `json:"error_code"`
	Message   string `json:"error_msg"`
	RequestID string `json:"request_id"`
	Nested    struct {
		Code    json.RawMessage `json:"code"` // a string, or IAM's number
		Message string          `json:"message"`
	} `json:"error"`
}

// replyError describes an error status, or a success whose body is unusable because of problem.
func replyError(response *http.Response, body []byte, problem error) *Error {
	var parsed errorBody
	_ = json.Unmarshal(body, &parsed) // A proxy answers in HTML, and then the status is all we have.
	failure := &Error{
		Status:     response.StatusCode,
		Code:       cmp.Or(parsed.Code, strings.Trim(string(parsed.Nested.Code), `"`)),
		Message:    cmp.Or(parsed.Message, parsed.Nested.Message),
		RequestID:  cmp.Or(response.Header.Get("X-Request-Id"), parsed.RequestID),
		RetryAfter: parseRetryAfter(response.Header.Get("Retry-After")),
	}
	if problem != nil {
		failure.Reason = ReasonInvalidResponse
		failure.Message = cmp.Or(failure.Message, problem.Error())
		return failure
	}
	failure.Reason = classify(failure.Status, failure.Code)
	failure.Message = cmp.Or(failure.Message, http.StatusText(failure.Status), "unknown status")
	return failure
}

func classify(status int, code string) Reason {
	switch {
	case code == codeNoProjectPermission, status == http.StatusForbidden:
		return ReasonForbidden
	case code == codeThrottled, status == http.StatusTooManyRequests:
		return ReasonThrottled
	case status == http.StatusUnauthorized:
		return ReasonUnauthorized
	case status == http.StatusNotFound:
		return ReasonNotFound
	case status >= 500:
		return ReasonServerError
	case status >= 400:
		return ReasonBadRequest
	default:
		return ReasonInvalidResponse
	}
}

func connectionError(ctx context.Context, err error) *Error {
	if ctx.Err() != nil {
		return &Error{Reason: ReasonTimeout, Message: "the API did not answer in time"}
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	return &Error{Reason: ReasonNetwork, Message: "the connection failed: " + err.Error(), untrustedCertificate: untrusted}
}

func isCorruptGzip(err error) bool {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	return corrupt || errors.Is(err, gzip.ErrHeader) || errors.Is(err, gzip.ErrChecksum)
}

func parseRetryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseFloat(header, 64); err == nil && seconds > 0 {
		return time.Duration(min(seconds, maxRetryAfter.Seconds()) * float64(time.Second))
	}
	if date, err := http.ParseTime(header); err == nil {
		return min(max(time.Until(date), 0), maxRetryAfter)
	}
	return 0
}
