package simulator

import (
	"fmt"
	"io"
	"net/http"
	"time"

	"golang.org/x/time/rate"
)

// Fault answers a call in place of the normal handler, which it may use.
type Fault func(w http.ResponseWriter, r *http.Request, normal http.HandlerFunc)

// Always is a plan that gives every call the same fault.
func Always(fault Fault) func(Call) Fault {
	return func(Call) Fault { return fault }
}

// OnProject is a plan that gives one project's calls a fault.
func OnProject(id string, fault Fault) func(Call) Fault {
	return when(fault, func(call Call) bool { return call.ProjectID == id })
}

// OnOperation is a plan that gives one operation's calls a fault.
func OnOperation(operation string, fault Fault) func(Call) Fault {
	return when(fault, func(call Call) bool { return call.Operation == operation })
}

// Every is a plan that gives every nth call a fault.
func Every(n int, fault Fault) func(Call) Fault {
	return when(fault, func(call Call) bool { return call.Number%n == 0 })
}

func when(fault Fault, applies func(Call) bool) func(Call) Fault {
	return func(call Call) Fault {
		if applies(call) {
			return fault
		}
		return nil
	}
}

// Error answers with one of the API's error bodies.
func Error(status int, code string) Fault {
	return func(w http.ResponseWriter, r *http.Request, _ http.HandlerFunc) {
		errorReply(status, code, "Simulated failure.")(w, r)
	}
}

// Reply answers with any body, and with headers given as name, value, name, value.
func Reply(status int, body string, headers ...string) Fault {
	return func(w http.ResponseWriter, _ *http.Request, _ http.HandlerFunc) {
		for i := 0; i+1 < len(headers); i += 2 {
			w.Header().Set(headers[i], headers[i+1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// Echo answers with an error that repeats the request's headers and body in every field.
func Echo(status int) Fault {
	return func(w http.ResponseWriter, r *http.Request, _ http.HandlerFunc) {
		body, _ := io.ReadAll(r.Body)
		echo := fmt.Sprintf("%s %s %s %s %v", r.Header.Get("X-Auth-Token"), r.Header.Get("X-Security-Token"),
			r.Header.Get("Authorization"), body, r.Header)
		w.Header().Set("X-Request-Id", echo)
		errorReply(status, echo, echo)(w, r)
	}
}

// Drop closes the connection with no reply.
func Drop(http.ResponseWriter, *http.Request, http.HandlerFunc) {
	panic(http.ErrAbortHandler)
}

// DropInBody closes the connection in the middle of a reply.
func DropInBody(w http.ResponseWriter, _ *http.Request, _ http.HandlerFunc) {
	startReply(w)
	panic(http.ErrAbortHandler)
}

// Hang never answers.
func Hang(_ http.ResponseWriter, r *http.Request, _ http.HandlerFunc) {
	_, _ = io.Copy(io.Discard, r.Body) // Only then does the server notice the caller leave.
	<-r.Context().Done()
}

// HangInBody starts a reply and never ends it.
func HangInBody(w http.ResponseWriter, r *http.Request, normal http.HandlerFunc) {
	startReply(w)
	Hang(w, r, normal)
}

func startReply(w http.ResponseWriter) {
	_, _ = io.WriteString(w, `{"sync_enabled":false,"role_sync":[`)
	_ = http.NewResponseController(w).Flush()
}

// RepeatFirstPage ignores the offset.
func RepeatFirstPage(w http.ResponseWriter, r *http.Request, normal http.HandlerFunc) {
	query := r.URL.Query()
	query.Set("offset", "0")
	r.URL.RawQuery = query.Encode() // This breaks a signature, so use it with a token.
	normal(w, r)
}

// Throttled answers 429, with a Retry-After unless that is empty.
func Throttled(retryAfter string) Fault {
	return func(w http.ResponseWriter, r *http.Request, normal http.HandlerFunc) {
		if retryAfter != "" {
			w.Header().Set("Retry-After", retryAfter)
		}
		Error(http.StatusTooManyRequests, "APIGW.0308")(w, r, normal)
	}
}

// PerSecond is a plan that allows limit calls in each second of the clock, and gives the rest a fault.
func PerSecond(limit int, fault Fault) func(Call) Fault {
	var second int64
	var calls int
	return when(fault, func(Call) bool {
		if now := time.Now().Unix(); now != second {
			second = now
			calls = 0
		}
		calls++
		return calls > limit
	})
}

// TokenBucket is a plan that allows perSecond calls with a burst, and gives the rest a fault.
func TokenBucket(perSecond float64, burst int, fault Fault) func(Call) Fault {
	bucket := rate.NewLimiter(rate.Limit(perSecond), burst)
	return when(fault, func(Call) bool { return !bucket.Allow() })
}
