package client

import (
	"bytes"
	"cmp"
	"compress/flate"
	"compress/gzip"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"html"
	"net"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/simplifiedchinese"
)

// maxRetryAfter keeps one absurd header from silencing the exporter for good.
const maxRetryAfter = time.Hour

// errorBody covers the shapes that Huawei documents or its SDK reads: either pair of fields, flat or nested.
type errorBody struct {
	errorFields
	Nested    errorFields `json:"error"`
	RequestID string      `json:"request_id"`
}

type errorFields struct {
	ErrorCode    lenientText `json:"error_code"`
	ErrorMessage string      `json:"error_msg"`
	Code         lenientText `json:"code"`
	Message      string      `json:"message"`
}

// isHuaweis goes by field names that only Huawei uses, or by a code such as DEV.CH.10001. IAM's code is a mere number.
func (f errorFields) isHuaweis(operation Operation) bool {
	hasOwnFields := f.ErrorCode != "" || f.ErrorMessage != ""
	hasCodeOfIAM := operation == OperationIAMToken && f.Code != ""
	return hasOwnFields || hasCodeOfIAM || huaweiCode.MatchString(string(f.Code))
}

// replyError describes an error status, or a success whose body is unusable because of problem.
func replyError(operation Operation, answer reply, problem error) *Error {
	var parsed errorBody
	_ = json.Unmarshal(answer.body, &parsed) // A proxy answers in HTML, and then the status is all we have.
	failure := &Error{
		Status:     answer.status,
		Code:       string(cmp.Or(parsed.ErrorCode, parsed.Nested.ErrorCode, parsed.Nested.Code, parsed.Code)),
		Message:    cmp.Or(parsed.ErrorMessage, parsed.Nested.ErrorMessage, parsed.Nested.Message, parsed.Message),
		RequestID:  cmp.Or(answer.header.Get("X-Request-Id"), parsed.RequestID),
		RetryAfter: parseRetryAfter(answer.header.Get("Retry-After")),
		isHuaweis:  parsed.isHuaweis(operation) || parsed.Nested.isHuaweis(operation),
	}
	text := bytes.TrimLeft(answer.body, "\ufeff \t\r\n")
	isPage := bytes.HasPrefix(text, []byte("<"))
	// A login is left out, since the pod identity agent's errors are plain text.
	isStrangeError := problem == nil && operation != OperationIAMToken && !failure.isHuaweis
	foreign := isPage || isStrangeError
	if problem != nil && !foreign {
		failure.sign = signUnusable
		failure.Message = cmp.Or(failure.Message, problem.Error())
	}
	failure.Message = cmp.Or(failure.Message, http.StatusText(failure.Status), "unknown status")
	if foreign {
		failure.sign = signForeign
		failure.Message += "; the reply is not Huawei's"
		if title := pageTitle(text); title != "" {
			failure.Message += `, but a page titled "` + title + `"`
		}
	}
	return failure
}

var (
	huaweiCode = regexp.MustCompile(`^([A-Za-z]+[._-])+\d`)
	titleTag   = regexp.MustCompile(`(?is)<title[^>]*>(.*?)</title`)
)

func pageTitle(page []byte) string {
	match := titleTag.FindSubmatch(page)
	if match == nil {
		return ""
	}
	title := match[1]
	if !utf8.Valid(title) { // Chinese firewalls often answer in GBK.
		title, _ = simplifiedchinese.GB18030.NewDecoder().Bytes(title)
	}
	return strings.Join(strings.Fields(html.UnescapeString(string(title))), " ")
}

// connectionError describes a request that got no whole reply.
func connectionError(ctx context.Context, err error, inHandshake bool) *Error {
	if ctx.Err() != nil {
		return &Error{sign: signNoAnswer, Message: "the API did not answer in time"}
	}
	return &Error{sign: connectionSign(err, inHandshake), Message: "the connection failed: " + err.Error()}
}

func connectionSign(err error, inHandshake bool) sign {
	tunnel, _ := errors.AsType[tunnelError](err)
	dialing, isDialing := errors.AsType[*net.OpError](err)
	socks := isDialing && strings.HasPrefix(dialing.Op, "socks")
	invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](err)
	_, isOtherName := errors.AsType[x509.HostnameError](err)
	_, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case tunnel.status == http.StatusProxyAuthRequired, socks && strings.Contains(err.Error(), "authentication"):
		return signProxyLogin
	case tunnel.status != 0 && tunnel.status < 500:
		return signProxyRefusal
	case isOtherName:
		return signOtherName
	case isInvalid && invalid.Reason == x509.Expired:
		return signExpired
	case isUntrusted:
		return signUntrusted
	case tunnel.status != 0, socks, isDialing && dialing.Op == "proxyconnect":
		return signProxyFailure
	case inHandshake:
		return signHandshake
	default:
		return signNoConnection
	}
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
