package cli

import (
	"context"
	"errors"
	"io"
	stdlog "log"
	"log/slog"
	"net/http"
	"os"
	"os/signal"
	"regexp"
	"strings"
	"syscall"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"
	"github.com/prometheus/exporter-toolkit/web"
	sloggokit "github.com/tjhop/slog-gokit"

	"codearts_repo_exporter/internal/server"
	"codearts_repo_exporter/internal/webconfig"
)

// drainTime lets a scrape finish, and is inside Kubernetes' default grace period of 30 seconds.
const drainTime = 25 * time.Second

func serve(ctx context.Context, f *flags, stderr io.Writer) int {
	signal.Ignore(syscall.SIGPIPE) // Go would otherwise exit at the first line that the log's reader is gone for.
	reload := make(chan os.Signal, 1)
	signal.Notify(reload, syscall.SIGHUP)
	defer signal.Stop(reload)
	untimed := f.logger(stderr) // The slog bridge adds a time of its own.
	logger := log.With(untimed, "time", log.DefaultTimestampUTC)
	// A wrong flag must end the run now. After a wait, it would take down a pod that is already in service.
	if err := f.server.Check(); err != nil {
		return refuse(stderr, err)
	}
	if err := checkAddresses(ctx, f.web); err != nil {
		return cannotListen(logger, err)
	}
	parts, err := start(ctx, f, reload, logger)
	if errors.Is(err, errStoppedWhileWaiting) {
		return exitOK
	}
	if err != nil {
		return refuse(stderr, err)
	}
	defer parts.Close()
	handler, err := server.New(f.server, parts.Survey, parts.Self, logger)
	if err != nil {
		return refuse(stderr, err)
	}
	go parts.Run(ctx, reload)
	webLogger := webconfig.Logger(logger, *f.web.WebConfigFile)
	toolkitLogger := slog.New(sloggokit.NewGoKitHandler(webconfig.Logger(untimed, *f.web.WebConfigFile), slog.LevelDebug))
	listener := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       30 * time.Second,
		WriteTimeout:      f.server.Timeouts.Longest() + time.Minute,
		ErrorLog:          stdlog.New(serverLog{webLogger}, "", 0),
		IdleTimeout:       5 * time.Minute,
	}
	webconfig.Guard(listener, *f.web.WebConfigFile, logger)
	failed := make(chan error, 1)
	go func() {
		failed <- web.ListenAndServe(listener, f.web, toolkitLogger)
	}()
	select {
	case err := <-failed:
		if isAboutAddress(err) {
			return cannotListen(webLogger, err)
		}
		level.Error(webLogger).Log("msg", "Cannot serve", "err", err)
		return exitFailure
	case <-ctx.Done():
		drain(context.WithoutCancel(ctx), listener, logger)
		return exitOK
	}
}

func cannotListen(logger log.Logger, err error) int {
	level.Error(logger).Log("msg", "Cannot serve; check --web.listen-address", "err", err)
	return exitFailure
}

// silentConnection is how net/http reports a TCP probe of a TLS port.
var silentConnection = regexp.MustCompile(`^http: TLS handshake error from \S+ (EOF|read tcp .*)$`)

// serverLog takes the lines of net/http.
type serverLog struct{ logger log.Logger }

func (s serverLog) Write(line []byte) (int, error) {
	message := strings.TrimSpace(string(line))
	at := level.Warn
	if silentConnection.MatchString(message) {
		at = level.Debug
	}
	return len(line), at(s.logger).Log("msg", message)
}

func drain(ctx context.Context, listener *http.Server, logger log.Logger) {
	level.Info(logger).Log("msg", "Stopping once the open requests are answered")
	ctx, cancel := context.WithTimeout(ctx, drainTime)
	defer cancel()
	if err := listener.Shutdown(ctx); err != nil {
		level.Warn(logger).Log("msg", "Cutting off the requests that are still open", "waited", drainTime)
		_ = listener.Close()
	}
}
