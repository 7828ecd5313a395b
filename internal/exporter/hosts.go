package exporter

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/client/auth"
	"codearts_repo_exporter/internal/config"
)

const envIAMEndpoint = "HUAWEICLOUD_SDK_IAM_ENDPOINT"

// These are the parts of a pasted address that the calls add themselves.
var (
	apiPath = regexp.MustCompile(`/v4(/projects(/.*)?)?/?$`)
	iamPath = regexp.MustCompile(`/v3(\.0)?(/auth/tokens)?/?$`)
)

// hosts are the services' addresses. All but repo may be unknown.
type hosts struct {
	repo, iam, projects *url.URL
}

func resolveHosts(options Options) (found hosts, err error) {
	if options.Endpoint == "" && options.Region == "" {
		return found, errors.New("no API address: set --codearts.region or --codearts.endpoint, or try --demo")
	}
	known, err := lookUpRegion(options.Region)
	if err != nil && options.Endpoint == "" {
		return found, err
	}
	return options.hostsOver(known)
}

// hostsOver takes each address from its flag, or else from the region.
func (o Options) hostsOver(region regionHosts) (found hosts, err error) {
	const byRegion = "the SDK's definition of the region"
	var fromVariable string
	if o.Auth.IAMPasswordFile != "" { // Otherwise it may be there for another program.
		fromVariable = os.Getenv(envIAMEndpoint)
	}
	var repoErr, projectsErr, iamErr error
	found.repo, repoErr = choose(apiPath,
		setting{name: "--codearts.endpoint", value: o.Endpoint},
		setting{name: byRegion, value: region.repo},
	)
	found.projects, projectsErr = choose(apiPath,
		setting{name: "--codearts.projects-endpoint", value: o.ProjectsEndpoint},
		setting{name: byRegion, value: region.projects},
	)
	found.iam, iamErr = choose(iamPath,
		setting{name: "--auth.iam-endpoint", value: o.IAMEndpoint},
		setting{name: envIAMEndpoint, value: fromVariable},
		setting{name: byRegion, value: region.iam},
	)
	return found, cmp.Or(repoErr, projectsErr, iamErr)
}

type setting struct{ name, value string }

// choose returns the first address that is set, or nil.
func choose(ownPath *regexp.Regexp, settings ...setting) (*url.URL, error) {
	for _, given := range settings {
		if given.value == "" {
			continue
		}
		address, err := client.ParseEndpoint(given.value)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", given.name, err)
		}
		address.Path = ownPath.ReplaceAllString(address.Path, "/")
		return address, nil
	}
	return nil, nil
}

func (h hosts) checkDiscoveryHost(watched *config.Config) error {
	if watched.Discovery != nil && h.projects == nil {
		return errors.New("discovery is on, but no host of the project list is known for this region: set --codearts.projects-endpoint")
	}
	return nil
}

func (h hosts) plainHTTPWarnings() (warnings []string) {
	for _, address := range []*url.URL{h.repo, h.iam, h.projects} {
		if address == nil || address.Scheme != "http" {
			continue
		}
		if host := address.Hostname(); !strings.EqualFold(host, "localhost") && !net.ParseIP(host).IsLoopback() {
			warnings = append(warnings, "credentials will cross the network to "+address.Host+" as plain HTTP: use https")
		}
	}
	return slices.Compact(warnings)
}

// describeRoutes lists addresses, and the proxies that they are reached through without their logins. It skips nil.
func describeRoutes(proxies client.Proxies, addresses ...*url.URL) (recipients, through string) {
	var direct, via []string
	for _, address := range addresses {
		if address == nil {
			continue
		}
		direct = append(direct, address.Scheme+"://"+address.Host)
		if proxy := proxies.For(address); proxy != nil {
			via = append(via, proxy.Scheme+"://"+proxy.Host)
		}
	}
	list := func(all []string) string { return strings.Join(slices.Compact(slices.Sorted(slices.Values(all))), ",") }
	return list(direct), cmp.Or(list(via), "none")
}

// login is the options of the credential, once the hosts are found.
func (o Options) login(found hosts) auth.Options {
	o.Auth.Region = o.Region
	o.Auth.IAMEndpoint = found.iam
	return o.Auth
}

// CheckConfig makes the checks of New that need no file but the config. It asks for a missing address only once a region or an endpoint is given.
func CheckConfig(options Options) (_ *config.Config, warnings []string, _ error) {
	watched, err := options.ConfigSource().Load()
	if err != nil || options.Demo {
		return watched, nil, err
	}
	var found hosts
	if options.Endpoint == "" && options.Region == "" {
		found, err = options.hostsOver(regionHosts{})
	} else {
		found, err = resolveHosts(options)
		err = cmp.Or(err, found.checkDiscoveryHost(watched))
	}
	warnings = append(found.plainHTTPWarnings(), client.ProxiesFromEnvironment().Warnings...)
	return watched, warnings, cmp.Or(err, options.login(found).Check())
}
