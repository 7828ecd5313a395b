package exporter

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"
	"github.com/huaweicloud/huaweicloud-sdk-go-v3/core/region"
	reporegion "github.com/huaweicloud/huaweicloud-sdk-go-v3/services/codeartsrepo/v4/region"
	iamregion "github.com/huaweicloud/huaweicloud-sdk-go-v3/services/iam/v3/region"
	listregion "github.com/huaweicloud/huaweicloud-sdk-go-v3/services/projectman/v4/region"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
)

// globalIAM serves the public regions that have no IAM host of their own.
const globalIAM = "https://iam.myhuaweicloud.com"

// hosts are the services' addresses. All but repo may be unknown.
type hosts struct {
	repo, iam, projects *url.URL
}

func resolveHosts(options Options) (found hosts, err error) {
	repo, repoErr := lookUp(reporegion.SafeValueOf, options.Region)
	iam, _ := lookUp(iamregion.SafeValueOf, options.Region)
	projects, _ := lookUp(listregion.SafeValueOf, options.Region)
	switch {
	case options.Endpoint == "" && options.Region == "":
		return found, errors.New("no API address: set --codearts.region or --codearts.endpoint, or try --demo")
	case options.Endpoint == "" && repoErr != nil:
		return found, regionError(options.Region, repoErr)
	case iam == "" && repoErr == nil: // The password of a private installation must not go to the public cloud.
		iam = globalIAM
	}
	if found.repo, err = choose("--codearts.endpoint", options.Endpoint, repo); err != nil {
		return found, err
	}
	if found.projects, err = choose("--codearts.projects-endpoint", options.ProjectsEndpoint, projects); err != nil {
		return found, err
	}
	found.iam, err = choose("--auth.iam-endpoint", options.IAMEndpoint, iam)
	return found, err
}

// serve says whether the hosts are all that the config needs.
func (h hosts) serve(watched *config.Config) error {
	if watched.Discovery != nil && h.projects == nil {
		return errors.New("discovery is on, but no host of the project list is known for this region: set --codearts.projects-endpoint")
	}
	return nil
}

func lookUp(table func(string) (*region.Region, error), id string) (string, error) {
	found, err := table(id)
	if err != nil {
		return "", err
	}
	return found.Endpoints[0], nil
}

// regionError takes the known regions from the SDK's message, which is the only place that lists them.
func regionError(id string, err error) error {
	if _, known, listed := strings.Cut(err.Error(), "'CodeArtsRepo': ["); listed {
		return fmt.Errorf("unknown region %q: set --codearts.endpoint, or use one of %s", id, strings.TrimSuffix(known, "]"))
	}
	return fmt.Errorf("cannot look up the region: correct or remove the SDK's regions.yaml: %w", err)
}

func choose(flag, given, fromRegion string) (*url.URL, error) {
	if given == "" {
		given = fromRegion
	}
	if given == "" {
		return nil, nil
	}
	address, err := client.ParseEndpoint(given)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	return address, nil
}

func (h hosts) warnOfPlainHTTP(logger log.Logger) {
	for _, address := range []*url.URL{h.repo, h.iam, h.projects} {
		if address == nil || address.Scheme != "http" {
			continue
		}
		if host := address.Hostname(); !strings.EqualFold(host, "localhost") && !net.ParseIP(host).IsLoopback() {
			level.Warn(logger).Log("msg", "Credentials will cross the network as plain HTTP; use https", "endpoint", address)
		}
	}
}
