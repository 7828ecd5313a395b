package client

import (
	"encoding/json"
	"net/url"
	"testing"
	"time"

	"codearts_repo_exporter/internal/testkit"
)

func TestMain(m *testing.M) {
	testkit.Isolate()
	m.Run()
}

func TestProjectIDsAsPeoplePasteThem(t *testing.T) {
	const id, other = "0123456789abcdef0123456789abcdef", "ffffffffffffffffffffffffffffffff"
	for text, want := range map[string]string{
		`"` + id + `"`: id,
		"https://devcloud.cn-north-4.example.com/projectman/scrum/" + id + "/workitem/list": id,
		"devcloud.example.com/codehub/project/" + id + "/codehub/563440/home?ref=master":    id,
		"https://devcloud/cicd/project/" + id + "/pipeline/" + other:                        id,
		"https://console.example.com/?agencyId=" + other + "#/project/" + id + "?tab=1":     id,
		"https://console.example.com/devcloud/?agencyId=" + other:                           "",
		"01234567-89AB-CDEF-0123-456789ABCDEF":                                              id,
		"../" + id:                                                                          "", id + "/x": "", id + "0": "",
	} {
		got, err := ParseProjectID(text)
		testkit.Equal(t, text, got, want)
		testkit.Equal(t, text+" is refused", err != nil, want == "")
	}
}

func TestEndpointsAsPeoplePasteThem(t *testing.T) {
	for text, want := range map[string]string{
		"repo.test": "https://repo.test/", "localhost:8080/api": "https://localhost:8080/api", `"http://repo.test"`: "http://repo.test/",
		"https//repo.test": "", "http:/repo.test": "", "ftp://repo.test": "", "": "", "me:pw@repo.test": "", metadataAddress: "",
	} {
		var got string
		if address, err := ParseEndpoint(text); err == nil {
			got = address.String()
		}
		testkit.Equal(t, text, got, want)
	}
}

func TestProxyVariablesThatAreNoAddressAreNamed(t *testing.T) {
	for value, want := range map[string]string{
		"http://svc:50%25off@proxy.test:3128": "proxy.test:3128", "proxy.test:3128": "proxy.test:3128", `"http://proxy.test"`: "proxy.test",
		"http://svc:50%off@proxy.test:3128": "", "http://svc:50#off@proxy.test:3128": "", "http://svc:50/off@proxy.test:3128": "",
	} {
		t.Setenv("HTTPS_PROXY", value)
		proxies := ProxiesFromEnvironment()
		proxy := proxies.For(&url.URL{Scheme: "https", Host: "repo.test"})
		if want != "" {
			testkit.Equal(t, value, proxy.Host, want)
			testkit.Equal(t, "warnings", len(proxies.Warnings), 0)
			continue
		}
		testkit.Equal(t, value, proxy, nil)
		testkit.Contains(t, proxies.Warnings[0], "HTTPS_PROXY", "percent-encoded")
		testkit.Lacks(t, proxies.Warnings[0], "off", "50")
	}
}

func TestTimesNeedAZone(t *testing.T) {
	const moment = 1745289920
	for text, want := range map[string]int64{
		`1745289920`: moment, `"1745289920"`: moment, `1745289920000`: moment, `1.74528992e12`: moment,
		`"2025-04-22T10:45:20+0800"`: moment, `"2025/04/22 10:45:20 GMT+08:00"`: moment, `"2025-04-22 10:45:20.123 +8"`: moment,
		`"2025-04-22T02:45:20Z"`: moment, `"2025-04-22 02:45:20 UTC"`: moment, `"2025-04-21T21:15:20-05:30"`: moment,
		`"2025-04-22 10:45:20"`: 0, `"2025-04-22T10:45:20"`: 0, `"2025-04-22 10:45:20 CST"`: 0, `"2025-13-22T10:45:20Z"`: 0, `0`: 0, `"20250422104520"`: 0,
		`"9999-12-31T23:59:59Z"`: 253402300799, `"9999-12-31T23:59:59-08:00"`: 0,
	} {
		var parsed lenientTime
		testkit.Must(t, json.Unmarshal([]byte(text), &parsed))
		testkit.Equal(t, text, max(time.Time(parsed).Unix(), 0), want)
	}
}

func TestPlausibleRepliesAreRead(t *testing.T) {
	const settings = `{"sync_enabled":true,"role_sync":[{"role_id":12345678901234567890,"role_sync_enabled":true}]}`
	for body, readable := range map[string]bool{
		settings: true, `{"result":` + settings + `,"status":"success"}`: true,
		`{"result":` + settings + `,"status":"failed"}`: false, `{"result":null,"status":"success"}`: false,
	} {
		pages := newSettingsPages()
		testkit.Equal(t, body, pages.add(nil, []byte(body)) == nil, readable)
		if readable {
			testkit.Equal(t, "role", pages.settings.Roles[0], Role{ID: "12345678901234567890", Tick: On})
		}
	}
	list := listingPages{seen: map[string]bool{}}
	testkit.Must(t, list.add(nil, []byte(`{"status":"success","result":{"total":1,"projects":[{"project_id":"0123456789abcdef0123456789abcdef"}]}}`)))
	testkit.Equal(t, "projects", len(list.listing.Projects), 1)
}
