package cli

import (
	"errors"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-kit/log"
	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/internal/server"
	"codearts_repo_exporter/internal/testkit"
)

const (
	kubernetesFolder = "../../deploy/kubernetes/"
	sidecarFile      = "sidecar.yml"
	standaloneFile   = "standalone/exporter.yml"
)

// manifest is the three objects of a file. They are decoded strictly, so that no field is added that no test sees.
type manifest struct {
	ConfigMap struct {
		header `yaml:",inline"`
		Data   map[string]string
	}
	Deployment struct {
		header `yaml:",inline"`
		Spec   struct {
			Replicas int
			Strategy struct {
				RollingUpdate map[string]string `yaml:"rollingUpdate"`
			}
			Selector selector
			Template struct {
				Metadata struct{ Labels map[string]string }
				Spec     pod
			}
		}
	}
	PodMonitor struct {
		header `yaml:",inline"`
		Spec   struct {
			Selector  selector
			Endpoints []struct {
				Port, Path, Interval string
				Timeout              string `yaml:"scrapeTimeout"`
				HonorLabels          bool   `yaml:"honorLabels"`
				Relabelings          []map[string]string
			} `yaml:"podMetricsEndpoints"`
		}
	}
}

type header struct {
	Version  string `yaml:"apiVersion"`
	Kind     string
	Metadata struct {
		Name   string
		Labels map[string]string
	}
}

type selector struct {
	Labels map[string]string `yaml:"matchLabels"`
}

// pod must get no field for a setting that binds all containers, such as securityContext.
type pod struct {
	Containers []container
	Volumes    []volume
}

type container struct {
	Name, Image string
	Args        []string
	Ports       []struct {
		Name   string
		Number string `yaml:"containerPort"`
	}
	Liveness  *probe `yaml:"livenessProbe"`
	Readiness *probe `yaml:"readinessProbe"`
	Resources struct{ Requests, Limits map[string]string }
	Security  security `yaml:"securityContext"`
	Mounts    []mount  `yaml:"volumeMounts"`
}

type probe struct {
	Get     struct{ Path, Port string } `yaml:"httpGet"`
	Timeout int                         `yaml:"timeoutSeconds"`
}

type security struct {
	NonRoot      bool  `yaml:"runAsNonRoot"`
	User         int   `yaml:"runAsUser"`
	Group        int   `yaml:"runAsGroup"`
	MayEscalate  *bool `yaml:"allowPrivilegeEscalation"`
	ReadOnlyRoot bool  `yaml:"readOnlyRootFilesystem"`
	Capabilities struct{ Drop []string }
	Seccomp      struct{ Type string } `yaml:"seccompProfile"`
}

// mount has no subPath, which would get no updates.
type mount struct {
	Name     string
	Path     string `yaml:"mountPath"`
	ReadOnly bool   `yaml:"readOnly"`
}

type volume struct {
	Name      string
	ConfigMap struct {
		Name     string
		Optional bool
	} `yaml:"configMap"`
	Secret struct {
		Name     string `yaml:"secretName"`
		Mode     int    `yaml:"defaultMode"`
		Optional bool
	}
}

func (v volume) isOptional() bool {
	return v.ConfigMap.Optional || v.Secret.Optional
}

func readManifest(t *testing.T, file string) *manifest {
	t.Helper()
	m := new(manifest)
	decoder := yaml.NewDecoder(strings.NewReader(testkit.Read(t, kubernetesFolder+file)))
	decoder.KnownFields(true)
	testkit.Must(t, decoder.Decode(&m.ConfigMap))
	testkit.Must(t, decoder.Decode(&m.Deployment))
	testkit.Must(t, decoder.Decode(&m.PodMonitor))
	testkit.Equal(t, "the PodMonitor is the last object", errors.Is(decoder.Decode(new(yaml.Node)), io.EOF), true)
	return m
}

func (m *manifest) pod() *pod {
	return &m.Deployment.Spec.Template.Spec
}

func (m *manifest) exporter() *container {
	containers := m.pod().Containers
	return &containers[len(containers)-1]
}

// volumeOf returns the volume that the exporter finds a file in.
func (m *manifest) volumeOf(t *testing.T, file string) volume {
	t.Helper()
	for _, v := range m.pod().Volumes {
		if slices.Contains(m.exporter().Mounts, mount{Name: v.Name, Path: path.Dir(file), ReadOnly: true}) {
			return v
		}
	}
	t.Fatalf("no volume holds %s", file)
	return volume{}
}

// routes starts the exporter with the manifest's flags and config.
func (m *manifest) routes(t *testing.T) http.Handler {
	t.Helper()
	f := parseArgs(t, m.exporter().Args)
	f.exporter.ConfigFile = testkit.File(t, "config.yml", m.ConfigMap.Data[path.Base(f.exporter.ConfigFile)])
	f.exporter.Auth.CredentialsFile = testkit.File(t, "credentials", "[basic]\nak=a\nsk=b")
	f.exporter.Endpoint = "http://127.0.0.1:1"
	parts, err := tryStart(t.Context(), f, log.NewNopLogger())
	testkit.Must(t, err)
	t.Cleanup(parts.Close)
	handler, err := server.New(f.server, parts.Survey, parts.Self, log.NewNopLogger())
	testkit.Must(t, err)
	return handler
}

func forEachManifest(t *testing.T, test func(*testing.T, *manifest)) {
	t.Helper()
	for _, file := range []string{sidecarFile, standaloneFile} {
		t.Run(file, func(t *testing.T) { test(t, readManifest(t, file)) })
	}
}

func wantSame[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func TestEachManifestStartsAndIsScraped(t *testing.T) {
	forEachManifest(t, func(t *testing.T, m *manifest) {
		m.routes(t)
		f := parseArgs(t, m.exporter().Args)
		testkit.Equal(t, "the config's ConfigMap", m.volumeOf(t, f.exporter.ConfigFile).ConfigMap.Name, m.ConfigMap.Metadata.Name)

		labels := m.Deployment.Spec.Template.Metadata.Labels
		testkit.Equal(t, "the Deployment selects its pods", maps.Equal(m.Deployment.Spec.Selector.Labels, labels), true)
		testkit.Equal(t, "the PodMonitor selects them", maps.Equal(m.PodMonitor.Spec.Selector.Labels, labels), true)
		port := m.exporter().Ports[0]
		scraped := m.PodMonitor.Spec.Endpoints[0]
		testkit.Equal(t, "port", ":"+port.Number, (*f.web.WebListenAddresses)[0])
		testkit.Equal(t, "scraped", scraped.Port+scraped.Path, port.Name+f.server.TelemetryPath)
	})
}

func TestTheExporterIsRestrictedByItselfAndCanReadItsSecret(t *testing.T) {
	restricted := security{NonRoot: true, User: 65534, Group: 65534, MayEscalate: new(false), ReadOnlyRoot: true}
	restricted.Capabilities.Drop = []string{"ALL"}
	restricted.Seccomp.Type = "RuntimeDefault"
	forEachManifest(t, func(t *testing.T, m *manifest) {
		wantSame(t, "securityContext", m.exporter().Security, restricted)
		credentials := parseArgs(t, m.exporter().Args).exporter.Auth.CredentialsFile
		testkit.Equal(t, "the mode that needs no fsGroup", m.volumeOf(t, credentials).Secret.Mode, 0o444)
	})
}

func TestEachManifestNamesThisRelease(t *testing.T) {
	forEachManifest(t, func(t *testing.T, m *manifest) {
		_, tag, _ := strings.Cut(m.exporter().Image, program+":")
		testkit.Equal(t, "the image's tag", tag, release)
	})
}

func TestTheSidecarLeavesItsAppAlone(t *testing.T) {
	m := readManifest(t, sidecarFile)
	testkit.Equal(t, "containers", len(m.pod().Containers), 2)
	app := m.pod().Containers[0]
	wantSame(t, "the app", app, container{Name: app.Name, Image: app.Image})
	testkit.Equal(t, "--start.retry-interval", parseArgs(t, m.exporter().Args).retryInterval, 10*time.Second)
	testkit.Equal(t, "liveness probe", m.exporter().Liveness, nil)
	testkit.Equal(t, "readiness probe", m.exporter().Readiness, nil)
	for _, v := range m.pod().Volumes {
		testkit.Equal(t, v.Name+" is optional", v.isOptional(), true)
	}
}

func TestABadRolloutOfTheStandaloneExporterLeavesTheOldPod(t *testing.T) {
	m := readManifest(t, standaloneFile)
	testkit.Equal(t, "containers", len(m.pod().Containers), 1)
	testkit.Equal(t, "--start.retry-interval", parseArgs(t, m.exporter().Args).retryInterval, 0)
	testkit.Equal(t, "maxUnavailable", m.Deployment.Spec.Strategy.RollingUpdate["maxUnavailable"], "0")
	routes := m.routes(t)
	for name, p := range map[string]*probe{"liveness": m.exporter().Liveness, "readiness": m.exporter().Readiness} {
		if p == nil {
			t.Fatalf("there is no %s probe", name)
		}
		response := httptest.NewRecorder()
		routes.ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodGet, p.Get.Path, nil))
		testkit.Equal(t, p.Get.Path, response.Code, http.StatusOK)
		testkit.Equal(t, "probed port", p.Get.Port, m.exporter().Ports[0].Name)
	}
}

func TestTheManifestsDifferOnlyInHowTheyFail(t *testing.T) {
	sidecar := readManifest(t, sidecarFile)
	standalone := readManifest(t, standaloneFile)
	standalone.exporter().Args = append(standalone.exporter().Args, "--start.retry-interval=10s")
	standalone.exporter().Liveness = nil
	standalone.exporter().Readiness = nil
	for i := range sidecar.pod().Volumes {
		sidecar.pod().Volumes[i].ConfigMap.Optional = false
		sidecar.pod().Volumes[i].Secret.Optional = false
	}
	wantSame(t, "the exporter's container", standalone.exporter(), sidecar.exporter())
	wantSame(t, "the volumes", standalone.pod().Volumes, sidecar.pod().Volumes)
	wantSame(t, "the ConfigMap", standalone.ConfigMap, sidecar.ConfigMap)
	wantSame(t, "the PodMonitor's metadata", standalone.PodMonitor.header, sidecar.PodMonitor.header)
	wantSame(t, "the PodMonitor's endpoints", standalone.PodMonitor.Spec.Endpoints, sidecar.PodMonitor.Spec.Endpoints)
}

func TestApplyingTheFolderAppliesOnlyTheSidecarAndTheRules(t *testing.T) {
	t.Chdir(kubernetesFolder)
	files, err := filepath.Glob("*.*")
	testkit.Must(t, err)
	wantSame(t, "files", files, []string{"prometheusrule.yml", sidecarFile})
}
