package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/testkit"
)

const composeFolder = "../../deploy/compose"

func TestTheComposeFileFitsTogether(t *testing.T) {
	var compose struct {
		Services map[string]struct{ Command, Volumes []string }
	}
	testkit.Must(t, yaml.Unmarshal([]byte(testkit.Read(t, composeFolder+"/compose.yml")), &compose))
	f := parseArgs(t, compose.Services["exporter"].Command)
	_, err := f.exporter.ConfigSource().Load()
	testkit.Must(t, err)
	testkit.Contains(t, testkit.Read(t, composeFolder+"/prometheus.yml"), `"exporter`+(*f.web.WebListenAddresses)[0]+`"`)
	for _, service := range compose.Services {
		for _, volume := range service.Volumes {
			source, _, _ := strings.Cut(volume, ":")
			_, err := os.Stat(filepath.Join(composeFolder, source))
			testkit.Must(t, err)
		}
	}
}

func TestComposePassesOnBuildArgumentsAndLeavesTheirDefaultsToTheDockerfile(t *testing.T) {
	var compose struct {
		Services map[string]struct{ Build struct{ Args []string } }
	}
	testkit.Must(t, yaml.Unmarshal([]byte(testkit.Read(t, composeFolder+"/compose.yml")), &compose))
	testkit.Equal(t, "build arguments", strings.Join(compose.Services["exporter"].Build.Args, " "), "GOPROXY BUILDER_IMAGE")
	testkit.Contains(t, testkit.Read(t, "../../Dockerfile"), "ARG GOPROXY", "ARG BUILDER_IMAGE=")
}
