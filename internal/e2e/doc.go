// Package e2e tests the built binary with real programs on loopback. Run it with `make e2e`.
package e2e
