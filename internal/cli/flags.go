package cli

import (
	"errors"
	"math"
	"time"

	"github.com/alecthomas/kingpin/v2"
	"github.com/prometheus/common/version"
	"github.com/prometheus/exporter-toolkit/web"
	"github.com/prometheus/exporter-toolkit/web/kingpinflag"

	"codearts_repo_exporter/internal/draft"
	"codearts_repo_exporter/internal/exporter"
	"codearts_repo_exporter/internal/server"
	"codearts_repo_exporter/internal/textfile"
)

const (
	commandServe = "serve"
	commandCheck = "check"
	commandDraft = "draft"
)

type flags struct {
	command       string
	exporter      exporter.Options
	server        server.Options
	web           *web.FlagConfig
	checkConfig   bool
	output        string
	outputFile    string
	strict        bool
	draft         draft.Options
	readTimeout   time.Duration
	retryInterval time.Duration
	logLevel      string
	logFormat     string

	argumentFiles  []string // named as @file
	rewritesConfig bool     // outputFile was the config when the run began
}

func (f *flags) application() *kingpin.Application {
	app := kingpin.New(program, "Prometheus exporter for the member settings of Huawei Cloud CodeArts Repo projects.")
	app.Version(version.Print(program))
	app.HelpFlag.Short('h')
	f.declareConnection(app)
	f.declareAuth(app)
	f.declareServing(app)
	app.Flag("log.level", "Least level to log: debug, info, warn or error.").
		Default("info").EnumVar(&f.logLevel, "debug", "info", "warn", "error")
	app.Flag("log.format", "Log format: logfmt or json.").Default("logfmt").EnumVar(&f.logFormat, "logfmt", "json")
	f.declareCommands(app)
	return app
}

func (f *flags) declareCommands(app *kingpin.Application) {
	app.Command(commandServe, "Serve metrics.").Default()
	check := app.Command(commandCheck, "Read every project once and print the result. "+
		"Exits with 0 if all comply, 1 if there are violations, and 2 if something could not be read or checked.")
	check.Flag("output", "Format: table, json, csv or prometheus.").Default("table").EnumVar(&f.output, "table", "json", "csv", "prometheus")
	check.Flag("strict", "Also exit with 2 on any warning, and on a project that has no policy and does not say policy: none.").BoolVar(&f.strict)
	drafting := app.Command(commandDraft, "Read every project once and print the config, with a default policy from the most common settings if it has none. "+
		"Exits with 2 if something could not be read or checked.")
	drafting.Flag("until", "Also add an exception, up to this day, for each cause of a present violation.").PlaceHolder("DATE").SetValue((*untilFlag)(&f.draft.Until))
	drafting.Flag("excuse-forbidden", "With --until, also add one for each project that the exporter's user has no permission on.").BoolVar(&f.draft.ExcuseForbidden)
	drafting.Flag("prune", "Remove the exceptions that are known to excuse nothing, and those of a few projects that are no longer in the region's listing and cannot be read.").BoolVar(&f.draft.Prune)
	drafting.Flag("prune-missing", "Like --prune, but remove those of all such projects, however many. "+
		"First be sure of the region, the account, and that the user may list all projects.").BoolVar(&f.draft.PruneMissing)
	for _, command := range []*kingpin.CmdClause{check, drafting} {
		command.Flag("output-file", "Write the result to this file, whatever the exit code, in place of printing it. - is standard output.").
			PlaceHolder("FILE").StringVar(&f.outputFile)
		command.Flag("timeout", "Time allowed for reading.").Default("5m").DurationVar(&f.readTimeout)
	}
}

func (f *flags) declareConnection(app *kingpin.Application) {
	o := &f.exporter
	app.Flag("demo", "Read a built-in simulated API. Real credentials and endpoints are ignored.").BoolVar(&o.Demo)
	app.Flag("codearts.region", "Region, such as cn-north-4. A region or an endpoint is required.").
		Envar("CODEARTS_REGION").PlaceHolder("REGION").StringVar(&o.Region)
	app.Flag("codearts.endpoint", "Address of the CodeArts Repo API, in place of the region's.").
		Envar("CODEARTS_ENDPOINT").PlaceHolder("URL").StringVar(&o.Endpoint)
	app.Flag("codearts.projects-endpoint", "Address of the project list that discovery reads, in place of the region's.").
		PlaceHolder("URL").StringVar(&o.ProjectsEndpoint)
	app.Flag("codearts.project", "Id or URL of a project to watch, beside those in the config file. Repeat it, or separate them by commas or spaces.").
		Envar("CODEARTS_PROJECTS").PlaceHolder("ID").StringsVar(&o.ProjectIDs)
	app.Flag("codearts.ca-file", "File of CA certificates, PEM or DER, to trust beside the system's.").PlaceHolder("FILE").StringVar(&o.CAFile)
	app.Flag("codearts.max-concurrency", "Most API requests in flight, across all scrapes.").Default("16").IntVar(&o.MaxConcurrency)
	app.Flag("codearts.rate-limit", "Most API requests a second, across all scrapes. 0 is no limit.").Default("100").Float64Var(&o.RateLimit)
	app.Flag("config.file", "YAML file that says what to watch.").PlaceHolder("FILE").StringVar(&o.ConfigFile)
	app.Flag("config.check", "Check the config, the endpoints and the --auth.* flags, and exit. Makes no call and needs no credential.").BoolVar(&f.checkConfig)
}

func (f *flags) declareAuth(app *kingpin.Application) {
	o := &f.exporter.Auth
	app.Flag("auth.token-file", "File that holds an IAM token. CODEARTS_TOKEN takes the token itself.").
		PlaceHolder("FILE").StringVar(&o.TokenFile)
	app.Flag("auth.credentials-file", "File that holds an AK/SK pair, as the SDK's INI or the console's CSV.").
		PlaceHolder("FILE").StringVar(&o.CredentialsFile)
	app.Flag("auth.iam-domain", "Account that the IAM user belongs to.").PlaceHolder("NAME").StringVar(&o.IAMDomain)
	app.Flag("auth.iam-user", "IAM user to log in as.").PlaceHolder("NAME").StringVar(&o.IAMUser)
	app.Flag("auth.iam-password-file", "File that holds the IAM user's password.").PlaceHolder("FILE").StringVar(&o.IAMPasswordFile)
	app.Flag("auth.iam-endpoint", "Address of IAM, in place of HUAWEICLOUD_SDK_IAM_ENDPOINT or the region's.").PlaceHolder("URL").StringVar(&f.exporter.IAMEndpoint)
}

func (f *flags) declareServing(app *kingpin.Application) {
	o := &f.server
	app.Flag("start.retry-interval", "If the config, the web config, a certificate or a credential cannot be used at the start, "+
		"wait without listening, and try again this often. 0 exits with 2 instead.").Default("0").DurationVar(&f.retryInterval)
	app.Flag("config.reload-interval", "How often to look for a changed config file. 0 is never; SIGHUP always works.").
		Default("10s").DurationVar(&f.exporter.ReloadInterval)
	app.Flag("scrape.timeout", "Timeout of a scrape that names none in its headers.").Default("10s").DurationVar(&o.Timeouts.Default)
	app.Flag("scrape.timeout-offset", "Time kept back from the timeout to send the answer.").Default("500ms").DurationVar(&o.Timeouts.Offset)
	app.Flag("scrape.cache-ttl", "Serve a project from memory for this long after reading it. 0 reads on every scrape.").
		Default("0").DurationVar(&f.exporter.CacheTTL)
	f.web = kingpinflag.AddFlags(app, ":19810")
	app.Flag("web.telemetry-path", "Path of the metrics.").Default("/metrics").StringVar(&o.TelemetryPath)
	app.Flag("web.probe-only", "Read no project on the metrics path; Prometheus uses /sd and /probe instead.").BoolVar(&o.ProbeOnly)
}

// paths are the flags that name a file.
func (f *flags) paths() []*string {
	secrets := &f.exporter.Auth
	return []*string{
		&f.exporter.ConfigFile, &f.exporter.CAFile, f.web.WebConfigFile, &f.outputFile,
		&secrets.TokenFile, &secrets.CredentialsFile, &secrets.IAMPasswordFile,
	}
}

// secretFileFlags name a file that holds a secret. By a slip, they get the secret itself.
var secretFileFlags = []string{"auth.token-file", "auth.credentials-file", "auth.iam-password-file", "web.config.file"}

func (f *flags) parse(app *kingpin.Application, args []string) (err error) {
	if f.command, f.argumentFiles, err = parseArguments(app, args); err != nil {
		return err
	}
	for _, path := range f.paths() {
		*path = expandHome(*path)
	}
	f.exporter.Region = textfile.Unquote(f.exporter.Region)
	f.exporter.ConfigMayBeEmpty = f.command == commandDraft
	f.server.Simulated = f.exporter.Demo
	f.exporter.TimeoutOffset = f.server.Timeouts.Offset
	return f.validate()
}

func (f *flags) validate() error {
	switch {
	case f.exporter.MaxConcurrency < 1:
		return errors.New("--codearts.max-concurrency must be 1 or more")
	case f.exporter.RateLimit < 0 || math.IsNaN(f.exporter.RateLimit) || math.IsInf(f.exporter.RateLimit, 0):
		return errors.New("--codearts.rate-limit must be a positive number, or 0 for no limit")
	case f.retryInterval < 0:
		return errors.New("--start.retry-interval must be positive, or 0 to exit")
	case f.exporter.ReloadInterval < 0:
		return errors.New("--config.reload-interval must be positive, or 0 for never")
	case f.exporter.CacheTTL < 0:
		return errors.New("--scrape.cache-ttl must be positive, or 0 for no cache")
	case f.server.Timeouts.Default <= 0:
		return errors.New("--scrape.timeout must be more than 0")
	case f.server.Timeouts.Offset < 0:
		return errors.New("--scrape.timeout-offset must be 0 or more")
	case f.command != commandServe && f.readTimeout <= 0:
		return errors.New("--timeout must be more than 0")
	case f.draft.ExcuseForbidden && f.draft.Until.Shown == "":
		return errors.New("--excuse-forbidden needs --until, the last day of the exceptions")
	case f.draft.Prune && f.exporter.ConfigFile == "":
		return errors.New("--prune needs --config.file, the config to remove exceptions from")
	case f.draft.PruneMissing && f.exporter.ConfigFile == "":
		return errors.New("--prune-missing needs --config.file, the config to remove exceptions from")
	default:
		return nil
	}
}
