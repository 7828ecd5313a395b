package exporter

import (
	"testing"

	"codearts_repo_exporter/client/auth"
	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestBadOptionsStopTheStart(t *testing.T) {
	for want, change := range map[string]func(*rig){
		"no credential found":          func(r *rig) { r.options.Auth = auth.Options{} },
		"more than one kind":           func(r *rig) { r.options.Auth.IAMUser = "x" },
		"needs all of":                 func(r *rig) { r.options.Auth = auth.Options{IAMUser: "x"} },
		"needs --codearts.region":      func(r *rig) { r.usePassword("x"); r.options.Region = "" },
		"set --auth.iam-endpoint":      func(r *rig) { r.usePassword("x"); r.options.Region, r.options.IAMEndpoint = "private-1", "" },
		"more than one line":           func(r *rig) { r.usePassword(simulator.Marker + "\n") },
		"the token is missing":         func(r *rig) { r.useToken("") },
		"on one line":                  func(r *rig) { r.useToken(simulator.Token + "\nX-Evil: 1") },
		"the secret key is missing":    func(r *rig) { r.useEnvironment(map[string]string{"HUAWEICLOUD_SDK_AK": simulator.AccessKey}) },
		"pod identity needs both":      func(r *rig) { r.useEnvironment(map[string]string{"HC_CONTAINER_CREDENTIALS_FULL_URI": loopback}) },
		"set --codearts.region or":     func(r *rig) { r.options.Region, r.options.Endpoint = "", "" },
		"one of af-north-1, af-south-": func(r *rig) { r.options.Region, r.options.Endpoint = "mars-1", "" },
		"write it as https://host":     func(r *rig) { r.options.Endpoint = "localhost:8080" },
		"has a user":                   func(r *rig) { r.options.Endpoint = "https://me:" + simulator.Marker + "@localhost" },
		"no certificate found":         func(r *rig) { r.options.CAFile = r.options.ConfigFile },
	} {
		subScenario(t, want, simulator.NewProjects(1), func(t *testing.T, r *rig) {
			change(r)
			err := r.tryStart()
			testkit.Refused(t, err, want)
			testkit.Lacks(t, err.Error(), simulator.Marker)
		})
	}
}

func TestRegionsGiveTheirHosts(t *testing.T) {
	found, err := resolveHosts(Options{Region: "af-north-1"})
	testkit.Must(t, err)
	testkit.Equal(t, "repo", found.repo.Host, "repo.af-north-1.myhuaweicloud.com")
	testkit.Equal(t, "iam", found.iam.Host, "iam.myhuaweicloud.com")
	found, err = resolveHosts(Options{Region: "cn-north-4"})
	testkit.Must(t, err)
	testkit.Equal(t, "iam", found.iam.Host, "iam.cn-north-4.myhuaweicloud.com")
}

func TestOnlyPlainHTTPBeyondLoopbackGetsAWarning(t *testing.T) {
	for endpoint, warnings := range map[string]int{
		"http://codearts.test": 1, "https://codearts.test": 0, "http://localhost:1": 0, "http://[::1]:1": 0,
	} {
		subScenario(t, endpoint, simulator.NewProjects(1), func(t *testing.T, r *rig) {
			r.options.Endpoint = endpoint
			testkit.Equal(t, "warnings", r.start().logged("plain HTTP"), warnings)
		})
	}
}

func TestTheEndpointWorksWithAFinalSlash(t *testing.T) {
	scenario(t, simulator.NewProjects(1), func(_ *testing.T, r *rig) {
		r.options.Endpoint = loopback + "/"
		r.start().wantAllUp()
	})
}

func TestDemoIgnoresRealCredentialsAndEndpoints(t *testing.T) {
	r := newRig(t, simulator.DemoProjects())
	r.options.Demo, r.options.ConfigFile, r.options.Region, r.options.Auth.TokenFile = true, "", "mars-1", "absent"
	scraped := r.start().scrape()
	testkit.Equal(t, "projects up", scraped.sum("project_up"), len(r.projects)-1)
	scraped.want(1, "project_error", "reason", "forbidden")
	for _, project := range r.projects {
		scraped.want(1, "project_info", "project_id", project.ID, "project_name", project.Name)
	}
	testkit.Equal(t, "notices", r.logged("all data is simulated"), 1)
}
