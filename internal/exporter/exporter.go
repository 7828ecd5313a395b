// Package exporter puts the parts together.
package exporter

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"os"
	"sync"
	"time"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"
	"github.com/prometheus/common/version"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/client/auth"
	"codearts_repo_exporter/collector"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/survey"
)

// Options are the flags that say how to connect and what to read.
type Options struct {
	Demo             bool
	Region           string
	Endpoint         string
	ProjectsEndpoint string
	IAMEndpoint      string
	CAFile           string
	MaxConcurrency   int
	RateLimit        float64
	Auth             auth.Options
	ConfigFile       string
	ProjectIDs       []string
	CacheTTL         time.Duration
	TimeoutOffset    time.Duration
	ReloadInterval   time.Duration
	// ConfigMayBeEmpty is for a command that writes the config.
	ConfigMayBeEmpty bool
	// KeepFindingsOutOfLog is for a command whose report says them.
	KeepFindingsOutOfLog bool

	// Dial replaces the network, for tests under a fake clock.
	Dial func(ctx context.Context, network, address string) (net.Conn, error)
}

// ConfigSource is where the options say that the config comes from.
func (o Options) ConfigSource() config.Source {
	source := config.Source{Path: o.ConfigFile, IDs: o.ProjectIDs, MayBeEmpty: o.ConfigMayBeEmpty}
	if o.Demo {
		source.Fallback = simulator.DemoConfig()
	}
	return source
}

// FilesBesideConfig lists the other files that a run may read. Some may be empty, or not exist.
func (o Options) FilesBesideConfig() []string {
	return append(o.Auth.Files(), o.CAFile, os.Getenv("SSL_CERT_FILE"), regionsFile())
}

// Exporter is the assembled parts. Close it when done.
type Exporter struct {
	Survey *survey.Survey
	Self   *collector.Self

	options     Options
	logger      log.Logger
	http        *network
	proxies     client.Proxies
	hosts       hosts
	credentials auth.Source
	api         *client.Client
	warnings    []string // about the endpoints and the proxy
	stopDemo    func()
	watcher     *config.Watcher
}

// New checks the options and the files that they name. It makes no call, and leaves nothing to close if it fails.
func New(ctx context.Context, options Options, logger log.Logger) (*Exporter, error) {
	watched, watcher, err := options.ConfigSource().Watch()
	if err != nil {
		return nil, err
	}
	e := &Exporter{options: options, logger: logger, watcher: watcher, stopDemo: func() {}, proxies: client.ProxiesFromEnvironment()}
	e.Self = collector.NewSelf(e.state)
	if e.http, err = newNetwork(options, logger); err != nil {
		return nil, err
	}
	transport := client.NewTransport(client.TransportOptions{
		HTTP: e.http, UserAgent: "codearts_repo_exporter/" + version.Version,
		RateLimit: options.RateLimit, Observe: e.Self.ObserveRequest, Logger: logger, Proxies: e.proxies,
	})
	connect := e.connectToCloud
	if options.Demo {
		connect = e.connectToDemo
	}
	var kind string
	if e.hosts, kind, err = connect(ctx, transport); err != nil {
		return nil, err
	}
	if err := e.hosts.checkDiscoveryHost(watched); err != nil {
		return nil, err
	}
	e.api = client.New(transport, client.Options{
		Endpoint: e.hosts.repo, ProjectsEndpoint: e.hosts.projects, Credentials: e.credentials, MaxConcurrency: options.MaxConcurrency,
	})
	reading := survey.Options{CacheTTL: options.CacheTTL, TimeoutOffset: options.TimeoutOffset, Simulated: options.Demo, Logger: logger}
	if options.KeepFindingsOutOfLog {
		reading.Logger = log.NewNopLogger()
	}
	e.Survey = survey.New(e.api, watched, reading)
	for _, warning := range e.warnings {
		level.Warn(reading.Logger).Log("msg", "The connection may not be what was meant", "warning", warning)
	}
	level.Info(e.describing(watched)).Log("msg", "Watching CodeArts Repo", "version", version.Version, "endpoint", e.hosts.repo, "credential", kind)
	return e, nil
}

// describing returns a logger that names, after each line, every host that will get a credential under watched.
func (e *Exporter) describing(watched *config.Config) log.Logger {
	recipients := []*url.URL{e.hosts.repo, auth.LoginEndpoint(e.credentials)}
	if watched.Discovery != nil {
		recipients = append(recipients, e.hosts.projects)
	}
	hosts, proxy := describeRoutes(e.proxies, recipients...)
	return log.WithSuffix(e.logger, "credential_hosts", hosts, "proxy", proxy, "listed_projects", len(watched.Projects))
}

// Run keeps the config and the list of projects current until ctx ends. Each signal on reload forces a reload.
func (e *Exporter) Run(ctx context.Context, reload <-chan os.Signal) {
	var discovery sync.WaitGroup
	discovery.Go(func() { e.Survey.Roster.Run(ctx) })
	e.watcher.Run(ctx, e.options.ReloadInterval, reload, e.applyConfig)
	discovery.Wait()
}

func (e *Exporter) applyConfig(watched *config.Config, err error) {
	if err == nil {
		err = e.hosts.checkDiscoveryHost(watched)
	}
	if err != nil {
		e.Survey.NoteFailedReload(err)
		level.Error(e.logger).Log("msg", "Cannot reload the config; keeping the last valid one", "err", err)
		return
	}
	e.Survey.Configure(watched)
	level.Info(e.describing(watched)).Log("msg", "Reloaded the config")
}

// Close releases the connections, and stops the demo's simulator.
func (e *Exporter) Close() {
	e.http.CloseIdleConnections()
	e.stopDemo()
}

func (e *Exporter) state() collector.State {
	return collector.State{
		AuthExpiry: e.credentials.Expiry(), AuthRefused: e.api.IsRefused(), Discovery: e.Survey.Roster.Current().Discovery, Notices: e.Notices(),
	}
}

// Notices are the survey's, and the warnings about the connection.
func (e *Exporter) Notices() survey.Notices {
	notices := e.Survey.Notices()
	for _, text := range e.warnings {
		notices.Warnings = append(notices.Warnings, config.Connection.Warning(text))
	}
	return notices
}

func (e *Exporter) connectToCloud(_ context.Context, transport *client.Transport) (found hosts, kind string, err error) {
	if found, err = resolveHosts(e.options); err != nil {
		return found, "", err
	}
	e.warnings = append(found.plainHTTPWarnings(), e.proxies.Warnings...)
	e.credentials, kind, err = auth.Choose(e.options.login(found), transport, e.logger)
	return found, kind, err
}

// connectToDemo signs with temporary keys, so that the demo has an expiry to show.
func (e *Exporter) connectToDemo(ctx context.Context, transport *client.Transport) (hosts, string, error) {
	address, stop, err := simulator.NewDemo().Listen(ctx)
	if err != nil {
		return hosts{}, "", fmt.Errorf("starting the demo's simulator: %w", err)
	}
	endpoint, err := client.ParseEndpoint(address)
	if err != nil {
		stop()
		return hosts{}, "", err
	}
	level.Warn(e.logger).Log("msg", "Demo mode: all data is simulated, and real credentials and endpoints are ignored")
	e.stopDemo = stop
	e.credentials = auth.PodIdentity(endpoint.JoinPath(simulator.AgentPath), simulator.AgentToken, transport, e.logger)
	return hosts{repo: endpoint, projects: endpoint}, "simulated AK/SK", nil
}
