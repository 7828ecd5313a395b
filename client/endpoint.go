package client

import (
	"errors"
	"net/url"
	"strings"

	"codearts_repo_exporter/internal/textfile"
)

const metadataAddress = "169.254.169.254"

// ParseEndpoint checks the base address of an API, which is https unless it says otherwise.
// Its errors do not repeat text, which may hold a password.
func ParseEndpoint(text string) (*url.URL, error) {
	address, err := url.Parse(withScheme(textfile.Unquote(text), "https"))
	switch {
	case err != nil || !isWebAddress(address):
		return nil, errors.New("not a web address: write it as https://host or https://host:port")
	case address.User != nil || address.RawQuery != "" || address.Fragment != "":
		return nil, errors.New("the address has a user, a query or a fragment: remove it")
	case address.Hostname() == metadataAddress:
		return nil, errors.New("the cloud metadata address is never called: give the service's own address")
	}
	if address.Path == "" {
		address.Path = "/" // Joined paths then start with a slash, as the signature needs.
	}
	return address, nil
}

func isWebAddress(address *url.URL) bool {
	isWebScheme := func(text string) bool { return text == "https" || text == "http" }
	host := address.Hostname()
	// A mistyped scheme, as in https:/host, is taken for the host.
	return isWebScheme(address.Scheme) && host != "" && !isWebScheme(host)
}

func withScheme(address, scheme string) string {
	if strings.Contains(address, "://") {
		return address
	}
	return scheme + "://" + address
}
