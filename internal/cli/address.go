package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"

	"github.com/prometheus/exporter-toolkit/web"
)

// checkAddresses finds a listen address that could never be opened. It opens none, and looks up no host.
func checkAddresses(ctx context.Context, flags *web.FlagConfig) error {
	if *flags.WebSystemdSocket { // The addresses are not used.
		return nil
	}
	for _, address := range *flags.WebListenAddresses {
		if err := checkAddress(ctx, address); err != nil {
			return fmt.Errorf("%w: write it as :PORT, HOST:PORT or vsock://:PORT", err)
		}
	}
	return nil
}

func checkAddress(ctx context.Context, address string) error {
	if address == "" { // Go takes it for any free port.
		return nil
	}
	if strings.HasPrefix(address, "vsock://") {
		return checkVsockAddress(address)
	}
	_, port, err := net.SplitHostPort(address)
	if err != nil {
		return err
	}
	_, err = net.DefaultResolver.LookupPort(ctx, "tcp", port)
	return err
}

func checkVsockAddress(address string) error {
	parsed, err := url.Parse(address)
	if err != nil {
		return err
	}
	if _, err := strconv.ParseUint(parsed.Port(), 10, 32); err != nil {
		return &net.AddrError{Addr: address, Err: "missing or invalid port"}
	}
	return nil
}

// isAboutAddress says whether serving failed because an address could not be opened.
func isAboutAddress(err error) bool {
	failure, isOfNetwork := errors.AsType[*net.OpError](err)
	return isOfNetwork && failure.Op == "listen"
}
