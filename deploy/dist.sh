#!/usr/bin/env bash
# Builds the release archives and their checksums into dist/, and tries the one for this machine.
set -euo pipefail
cd "$(dirname "$0")/.."

version=${1:?usage: dist.sh VERSION}
program=codearts_repo_exporter
# The docs may link to these only, which links_test.go checks.
contents=(README.md CHANGELOG.md docs dashboards/*.json deploy/prometheus deploy/kubernetes)
rm -rf dist
for platform in {linux,darwin,windows}-{amd64,arm64}; do
  name=$program-$version.$platform
  mkdir -p "dist/$name"
  CGO_ENABLED=0 GOOS=${platform%-*} GOARCH=${platform#*-} go build -trimpath \
    -ldflags "-s -w -X github.com/prometheus/common/version.Version=$version" -o "dist/$name/" .
  tar -cf - "${contents[@]}" | tar -C "dist/$name" -xf -
  case $platform in
    windows-*) (cd dist && zip -qr "$name.zip" "$name") ;;
    *) tar -C dist -czf "dist/$name.tar.gz" "$name" ;;
  esac
  rm -r "dist/$name"
done
cd dist
shasum -a 256 "$program"-* >sha256sums.txt

unpacked=$(mktemp -d)
trap 'rm -r "$unpacked"' EXIT
name=$program-$version.$(go env GOHOSTOS)-$(go env GOHOSTARCH)
tar -C "$unpacked" -xzf "$name.tar.gz"
"$unpacked/$name/$program" --version | grep -F "version $version "
cat sha256sums.txt
