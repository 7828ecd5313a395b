package client

import (
	"context"
	"time"

	"github.com/cenkalti/backoff/v5"

	"codearts_repo_exporter/client/internal/pacer"
)

const maxAttempts = 3

// retry runs attempt until it succeeds, says that another would not help, or is out of attempts or time.
func retry(ctx context.Context, attempt func(number int) (failure *Error, worthRepeating bool)) *Error {
	delays := backoff.ExponentialBackOff{
		InitialInterval: 100 * time.Millisecond, RandomizationFactor: 0.5, Multiplier: 3, MaxInterval: time.Second,
	}
	delays.Reset()
	var previous *Error
	for attempts := 1; ; attempts++ {
		failure, worthRepeating := attempt(attempts)
		if failure != nil && failure.Reason == ReasonTimeout && previous != nil {
			return previous // It says more than the deadline that cut off its retry.
		}
		if failure == nil || !worthRepeating || attempts == maxAttempts {
			return failure
		}
		delay := delays.NextBackOff() + failure.RetryAfter
		if failure.Reason == ReasonThrottled && failure.RetryAfter == 0 {
			delay += pacer.Window // A retry inside it would be refused again.
		}
		if !pacer.SleepIfTime(ctx, delay) {
			return failure
		}
		previous = failure
	}
}

// transient says whether the same request could succeed in a moment.
func (e *Error) transient() bool {
	if e == nil {
		return false
	}
	isBusy := e.Reason == ReasonThrottled || e.Reason == ReasonServerError
	isConnectionLost := e.sign == signNoConnection || e.sign == signHandshake || e.sign == signProxyFailure
	return isBusy || isConnectionLost
}
