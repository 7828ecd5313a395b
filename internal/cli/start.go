package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"

	"codearts_repo_exporter/internal/exporter"
	"codearts_repo_exporter/internal/textfile"
	"codearts_repo_exporter/internal/webconfig"
)

var errStoppedWhileWaiting = errors.New("stopped while waiting to start")

// start puts the exporter together. With --start.retry-interval it tries until that works, and at once on each signal.
func start(ctx context.Context, f *flags, signals <-chan os.Signal, logger log.Logger) (*exporter.Exporter, error) {
	var loggedCause string
	for {
		parts, err := tryStart(ctx, f, logger)
		if err == nil || f.retryInterval == 0 || errors.Is(err, webconfig.ErrPipe) {
			return parts, err
		}
		if textfile.IsUsedUpByReading(f.exporter.ConfigFile) { // The next try could pass on an empty config, with no policy.
			return nil, fmt.Errorf("%w. The config is a pipe, which can be read only once: to use --start.retry-interval, put it in a file", err)
		}
		if cause := err.Error(); cause != loggedCause {
			level.Error(logger).Log("msg", "Cannot start; will try again", "err", err, "interval", f.retryInterval)
			loggedCause = cause
		}
		select {
		case <-ctx.Done():
			return nil, errStoppedWhileWaiting
		case <-signals:
		case <-time.After(f.retryInterval):
		}
	}
}

// tryStart reads all files afresh. It opens no port and makes no call, so a failure leaves nothing behind.
func tryStart(ctx context.Context, f *flags, logger log.Logger) (*exporter.Exporter, error) {
	if err := webconfig.Check(*f.web.WebConfigFile); err != nil {
		return nil, err
	}
	return exporter.New(ctx, f.exporter, logger)
}
