GOLANGCI_LINT = go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
VERSION ?= $(shell awk -F'"' '/release = /{print $$2}' internal/cli/cli.go)

.PHONY: build test race vet lint tidy-check e2e soak fuzz mutants generate image-test dist bench

# A static binary, as in the container and the archives.
build:
	CGO_ENABLED=0 go build -trimpath -ldflags '-s -w' .

test:
	go test ./...

race:
	go test -race ./...

vet:
	go vet -tags e2e,soak ./...

lint:
	$(GOLANGCI_LINT) run --config .ci/golangci.yml

tidy-check:
	go mod tidy -diff

# Needs prometheus, promtool, alertmanager, amtool, victoria-metrics, vmalert and chromium on the PATH.
e2e:
	go test -count=1 -timeout 20m -tags e2e ./internal/e2e

soak:
	go test -count=1 -tags soak -run TestSoak -v ./internal/exporter

FUZZ_TIME = 30s
fuzz:
	go test -run '^$$' -fuzz FuzzReply -fuzztime $(FUZZ_TIME) ./client
	go test -run '^$$' -fuzz FuzzConfig -fuzztime $(FUZZ_TIME) ./internal/config
	go test -run '^$$' -fuzz FuzzEdit -fuzztime $(FUZZ_TIME) ./internal/config
	go test -run '^$$' -fuzz FuzzCredentials -fuzztime $(FUZZ_TIME) ./client/auth

# Linux only, and needs unshare and ip. ./client takes in its subpackages: auth, the gate and the pacer.
PACKAGES = ./internal/policy ./internal/roster ./internal/reader ./internal/journal ./internal/draft ./internal/config ./client
mutants:
	.ci/mutants $(PACKAGES)

# Rewrites the generated and golden files.
generate:
	go test ./client ./collector ./internal/draft ./internal/report -update
	go test ./deploy -run PrometheusRule -update
	cd dashboards && go run .

# Needs root, buildah and curl.
image-test:
	deploy/test-image.sh

# Needs zip and shasum.
dist:
	deploy/dist.sh $(VERSION)

# Linux only. JSON_EXPORTER is the path of a json_exporter binary to compare with, if you have one.
bench: build
	go run ./internal/bench -exporter ./codearts_repo_exporter -json-exporter '$(JSON_EXPORTER)'
