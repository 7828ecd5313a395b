package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/testkit"
)

func TestTheComposeFileFitsTogether(t *testing.T) {
	const folder = "../../deploy/compose"
	var compose struct {
		Services map[string]struct{ Command, Volumes []string }
	}
	testkit.Must(t, yaml.Unmarshal([]byte(testkit.Read(t, folder+"/compose.yml")), &compose))
	f := parseArgs(t, compose.Services["exporter"].Command)
	_, err := f.exporter.ConfigSource().Load()
	testkit.Must(t, err)
	testkit.Contains(t, testkit.Read(t, folder+"/prometheus.yml"), `"exporter`+(*f.web.WebListenAddresses)[0]+`"`)
	for _, service := range compose.Services {
		for _, volume := range service.Volumes {
			source, _, _ := strings.Cut(volume, ":")
			_, err := os.Stat(filepath.Join(folder, source))
			testkit.Must(t, err)
		}
	}
}
