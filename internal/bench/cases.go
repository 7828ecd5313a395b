package main

import (
	_ "embed"
	"net/url"
	"strings"

	"codearts_repo_exporter/internal/simulator"
)

//go:embed json_exporter.yml
var jsonExporterConfig string

type benchCase struct {
	name     string
	projects int
	command  func(endpoint string, ids []string) command
	// paths are the requests of one sweep.
	paths func(endpoint string, ids []string) []string
	// callers make the sweep at the same time.
	callers int
}

// command is a program, its flags, and the files to pass by flag.
type command struct {
	program string
	flags   []string
	files   map[string]string
}

type credential struct{ flag, content string }

var (
	// withToken is the credential that json_exporter can use too.
	withToken = credential{flag: "--auth.token-file", content: simulator.Token}
	withKeys  = credential{flag: "--auth.credentials-file", content: "[basic]\nak=" + simulator.AccessKey + "\nsk=" + simulator.SecretKey}
)

func exporterCase(program string, secret credential) func(string, []string) command {
	return func(endpoint string, ids []string) command {
		return command{
			program: program,
			flags:   []string{"--codearts.endpoint=" + endpoint, "--codearts.rate-limit=0", "--scrape.timeout=5m"},
			files:   map[string]string{secret.flag: secret.content, "--config.file": "projects:\n- " + strings.Join(ids, "\n- ")},
		}
	}
}

func jsonExporterCase(program string) func(string, []string) command {
	return func(string, []string) command {
		return command{program: program, files: map[string]string{"--config.file": strings.ReplaceAll(jsonExporterConfig, "TOKEN", simulator.Token)}}
	}
}

func scrapeMetrics(string, []string) []string {
	return []string{"/metrics"}
}

func probeExporter(_ string, ids []string) (paths []string) {
	for _, id := range ids {
		paths = append(paths, "/probe?project="+id)
	}
	return paths
}

func probeJSONExporter(endpoint string, ids []string) (paths []string) {
	for _, id := range ids {
		paths = append(paths, "/probe?target="+url.QueryEscape(endpoint+"/v4/projects/"+id+"/member-setting?limit=100"))
	}
	return paths
}
