// Command codearts_repo_exporter exports the member settings of Huawei Cloud CodeArts Repo projects to Prometheus.
package main

import (
	"os"

	"codearts_repo_exporter/internal/cli"
)

func main() {
	os.Exit(cli.Run(os.Args[1:]))
}
