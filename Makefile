GOLANGCI_LINT = go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build test race vet lint tidy-check e2e generate

build:
	go build .

test:
	go test ./...

race:
	go test -race ./...

vet:
	go vet -tags e2e ./...

lint:
	$(GOLANGCI_LINT) run --config .ci/golangci.yml

tidy-check:
	go mod tidy -diff

# Needs prometheus on the PATH.
e2e:
	go test -count=1 -tags e2e ./internal/e2e

# Rewrites the generated and golden files.
generate:
	go test ./collector -update
