package client

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"
)

const (
	maxReplyBytes   = 4 << 20
	usualReplyBytes = 4 << 10 // room for the ten built-in roles
)

var errReplyTooLarge = fmt.Errorf("the reply is larger than %d MiB", maxReplyBytes>>20)

// call is one attempt at a request.
type call struct {
	operation  Operation
	projectID  string // empty unless it reads one project
	method     string
	url        *url.URL
	header     http.Header
	body       []byte
	credential Credential
	secrets    []string // beside those of the credential
	decode     func(http.Header, []byte) error
	attempt    int
}

// reply is empty if none came.
type reply struct {
	status int
	header http.Header
	body   []byte
}

func (t *Transport) newRequest(ctx context.Context, call call) (*http.Request, error) {
	// net/http silently repeats a GET whose connection drops, unless it has a body that cannot be
	// rewound. This body, even when empty, keeps every attempt ours to pace and count.
	body := io.NopCloser(bytes.NewReader(call.body))
	request, err := http.NewRequestWithContext(ctx, call.method, call.url.String(), body)
	if err != nil {
		return nil, err
	}
	request.ContentLength = int64(len(call.body))
	maps.Copy(request.Header, call.header)
	request.Header.Set("Content-Type", "application/json;charset=utf-8")
	request.Header.Set("User-Agent", t.options.UserAgent)
	if call.credential != nil {
		err = call.credential.Authorize(request)
	}
	return request, err
}

// exchange returns a failure that is yet to be diagnosed and redacted.
func (t *Transport) exchange(request *http.Request, call call) (reply, *Error) {
	var handshakeFailed atomic.Bool // Its errors have no type in common.
	ctx := httptrace.WithClientTrace(request.Context(), &httptrace.ClientTrace{
		TLSHandshakeDone: func(_ tls.ConnectionState, err error) { handshakeFailed.Store(err != nil) },
	})
	response, err := t.roundTrip(ctx, request, call.body)
	if err != nil {
		return reply{}, connectionError(ctx, err, handshakeFailed.Load())
	}
	defer response.Body.Close()
	buffer := bytes.NewBuffer(make([]byte, 0, usualReplyBytes))
	_, err = buffer.ReadFrom(io.LimitReader(response.Body, maxReplyBytes+1))
	body := buffer.Bytes()
	answer := reply{status: response.StatusCode, header: response.Header, body: body}
	switch {
	case answer.status/100 != 2:
		return answer, replyError(call.operation, answer, nil)
	case len(body) > maxReplyBytes:
		return answer, replyError(call.operation, answer, errReplyTooLarge)
	case isCorruptGzip(err):
		return answer, replyError(call.operation, answer, err)
	case err != nil:
		return answer, connectionError(ctx, err, false)
	}
	if err := call.decode(answer.header, body); err != nil {
		return answer, replyError(call.operation, answer, err)
	}
	return answer, nil
}

// roundTrip follows no redirect, so a credential goes to the configured host only. Nor does it send on a connection
// that has answered 5xx, whose server may have been replaced. net/http may hand such a connection on before
// it could be closed, so its writes are made to fail, and the request that gets it takes another.
func (t *Transport) roundTrip(ctx context.Context, request *http.Request, body []byte) (*http.Response, error) {
	for {
		var got httptrace.GotConnInfo
		trace := &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) { got = info }}
		attempt := request.WithContext(httptrace.WithClientTrace(ctx, trace))
		attempt.Body = io.NopCloser(bytes.NewReader(body))
		response, err := t.options.HTTP.RoundTrip(attempt)
		if err == nil && response.StatusCode >= 500 && response.ProtoMajor == 1 && got.Conn != nil {
			_ = got.Conn.SetWriteDeadline(time.Unix(1, 0)) // It fails only if the connection is closed already.
		}
		if !got.Reused || !isOfRetiredConnection(err) {
			return response, err
		}
	}
}

// isOfRetiredConnection knows the failed write, and the failed read that net/http may report first once it has closed the connection.
func isOfRetiredConnection(err error) bool {
	return errors.Is(err, os.ErrDeadlineExceeded) || errors.Is(err, net.ErrClosed) || errors.Is(err, io.ErrClosedPipe)
}

func secretsOf(call call, request *http.Request) []string {
	if call.credential == nil {
		return call.secrets
	}
	// A signature can be replayed for a while, so it is a secret too.
	_, signature, _ := strings.Cut(request.Header.Get("Authorization"), "Signature=")
	return slices.Concat(call.secrets, call.credential.Secrets(), []string{signature})
}

// untrusted is the other side's text. It is redacted only if its log line is written.
type untrusted struct {
	text    string
	secrets []string
}

func (u untrusted) String() string { return scrub(u.text, u.secrets, maxLoggedBytes) }

func (t *Transport) logRequest(call call, answer reply, failure *Error, took time.Duration, secrets []string) {
	logger := level.Debug(t.options.Logger)
	logger = log.With(logger, "msg", "API request", "method", call.method, "url", call.url, "status", answer.status,
		"duration", took.Round(time.Millisecond), "attempt", call.attempt)
	if failure == nil {
		logger.Log("request_id", untrusted{text: answer.header.Get("X-Request-Id"), secrets: secrets})
		return
	}
	logger = log.With(logger, "request_id", failure.RequestID, "reason", failure.Reason)
	contentType := untrusted{text: answer.header.Get("Content-Type"), secrets: secrets}
	switch {
	case answer.status == 0:
		logger.Log("err", failure)
	case call.operation == OperationIAMToken, call.operation == OperationListProjects && answer.status/100 == 2:
		// A login's reply can hold secrets that are not known yet, and a list of projects names their creators.
		logger.Log("content_type", contentType, "body", "[withheld]")
	default:
		start := answer.body[:min(len(answer.body), maxScannedBytes)]
		logger.Log("err", failure, "content_type", contentType, "body", untrusted{text: string(start), secrets: secrets})
	}
}
