package exporter

import (
	"fmt"
	"strings"
	"testing"

	"codearts_repo_exporter/client/auth"
	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestBadOptionsStopTheStart(t *testing.T) {
	for want, change := range map[string]func(*rig){
		"no credential found":            func(r *rig) { r.options.Auth = auth.Options{} },
		"For CCE pod identity":           func(r *rig) { r.options.Auth = auth.Options{} },
		"more than one kind":             func(r *rig) { r.options.Auth.IAMUser = "x" },
		"needs all of":                   func(r *rig) { r.options.Auth = auth.Options{IAMUser: "x"} },
		"needs --codearts.region":        func(r *rig) { r.usePassword("x"); r.options.Region = "" },
		"set --auth.iam-endpoint":        func(r *rig) { r.usePassword("x"); r.options.Region, r.options.IAMEndpoint = "private-1", "" },
		"more than one line":             func(r *rig) { r.usePassword(simulator.Marker + "\n") },
		"the token is missing":           func(r *rig) { r.useToken("") },
		"on one line":                    func(r *rig) { r.useToken(simulator.Token + "\nX-Evil: 1") },
		"the secret key is missing":      func(r *rig) { r.useEnvironment(map[string]string{"HUAWEICLOUD_SDK_AK": simulator.AccessKey}) },
		"pod identity needs both":        func(r *rig) { r.useEnvironment(map[string]string{"HC_CONTAINER_CREDENTIALS_FULL_URI": loopback}) },
		"set --codearts.region or":       func(r *rig) { r.options.Region, r.options.Endpoint = "", "" },
		"one of af-north-1, af-south-":   func(r *rig) { r.options.Region, r.options.Endpoint = "mars-1", "" },
		"write it as https://host":       func(r *rig) { r.options.Endpoint = "https//localhost:8080" },
		"has a user":                     func(r *rig) { r.options.Endpoint = "https://me:" + simulator.Marker + "@localhost" },
		"is not supported":               func(r *rig) { r.useEnvironment(map[string]string{"HUAWEICLOUD_SDK_IDP_ID": "corp"}) },
		"the password is not UTF-8":      func(r *rig) { r.usePassword(simulator.Marker + "\xd5\xc5") },
		"--auth.token-file: open":        func(r *rig) { r.options.Auth = auth.Options{TokenFile: "absent"} },
		"--auth.credentials-file: open":  func(r *rig) { r.options.Auth.CredentialsFile = "absent" },
		"--auth.iam-password-file: open": func(r *rig) { r.usePassword("x"); r.options.Auth.IAMPasswordFile = "absent" },
		"--config.file: open":            func(r *rig) { r.options.ConfigFile = "absent" },
		"no certificate found":           func(r *rig) { r.options.CAFile = r.options.ConfigFile },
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
	found, err = resolveHosts(Options{Region: "la-south-2"})
	testkit.Must(t, err)
	testkit.Equal(t, "project list", found.projects.String(), "https://projectman-ext.la-south-2.myhuaweicloud.com/")
}

// The SDK remembers each region that a variable defines, so every case has a region of its own.
func TestAPublicHostIsAssumedOnlyForAPublicRegion(t *testing.T) {
	for region, c := range map[string]struct{ repo, iam, want string }{
		"corp-1":      {"https://repo.corp.test", "", "<nil> <nil>"},
		"corp-2":      {"repo.corp.test", "iam.corp.test", "https://iam.corp.test/ <nil>"},
		"cn-east-3":   {"https://repo.corp.test", "", "<nil> <nil>"},
		"eu-west-101": {"https://repo.eu-west-101.myhuaweicloud.eu", "", "https://iam.eu-west-101.myhuaweicloud.eu/ "},
	} {
		suffix := strings.ToUpper(strings.ReplaceAll(region, "-", "_"))
		t.Setenv("HUAWEICLOUD_SDK_REGION_CODEARTSREPO_"+suffix, c.repo)
		t.Setenv("HUAWEICLOUD_SDK_REGION_IAM_"+suffix, c.iam)
		found, err := resolveHosts(Options{Region: region})
		testkit.Must(t, err)
		testkit.Contains(t, fmt.Sprint(found.iam, " ", found.projects), c.want)
	}
}

func TestTheIAMEndpointAsPeopleGiveIt(t *testing.T) {
	t.Setenv("HUAWEICLOUD_SDK_IAM_ENDPOINT", "variable.test")
	for flag, want := range map[string]string{
		"": "https://variable.test/", "https://iam.test/v3": "https://iam.test/", "iam.test/gateway/v3/auth/tokens": "https://iam.test/gateway/",
	} {
		found, err := resolveHosts(Options{Region: "cn-north-4", IAMEndpoint: flag, Auth: auth.Options{IAMPasswordFile: "password"}})
		testkit.Must(t, err)
		testkit.Equal(t, flag, found.iam.String(), want)
	}
}

func TestTheLogNamesEveryHostThatGetsACredential(t *testing.T) {
	scenario(t, simulator.NewProjects(1), func(t *testing.T, r *rig) {
		r.options.IAMEndpoint, r.options.ProjectsEndpoint = "http://127.0.0.1:2/v3/", "http://127.0.0.1:3/v4/projects"
		r.usePassword(simulator.Password)
		r.start().wantAllUp()
		testkit.Contains(t, r.logs.Take(), "credential_hosts=http://127.0.0.1:1,http://127.0.0.1:2 proxy=none")
		r.reload("discovery:")
		r.wantAllUp()
		testkit.Contains(t, r.logs.Take(), "credential_hosts=http://127.0.0.1:1,http://127.0.0.1:2,http://127.0.0.1:3 ")
	})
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
	scraped.want(1, "project_info", "project_name", "物流平台", "team", "platform")
	testkit.Equal(t, "exceptions", len(scraped.find(expiryGauge)), 1)
	testkit.Equal(t, "warnings about the config", r.logged("may not do what was meant"), 0)
	testkit.Equal(t, "notices", r.logged("all data is simulated"), 1)
}
