package client

import (
	"net/http"
	"strings"
	"testing"
	"unicode/utf8"

	"codearts_repo_exporter/internal/testkit"
)

func TestEchoesAreHiddenEvenWhenCutOrEscaped(t *testing.T) {
	secrets := []string{"MIIabcdefgh+ijklmnopq/rstuvwxyz", "pin", ""}
	for text, want := range map[string]string{
		"bad token MIIabcdefgh+ijklmnopq/rstuvwxyz!": "bad token [redacted]!",
		"bad token MIIabcdefgh...":                   "bad token [redacted]...",
		"MIIabcdefgh%2Bijklmnopq%2Frstuvwxyz":        "[redacted]%2B[redacted]%2F[redacted]",
		"wrong pin":                                  "wrong [redacted]",
		"no permission":                              "no permission",
	} {
		testkit.Equal(t, text, hide(text, secrets), want)
	}
}

func TestTheMetadataAddressIsNoEndpoint(t *testing.T) {
	_, err := ParseEndpoint("http://" + metadataAddress + "/openstack")
	testkit.Refused(t, err, "never called")
}

func FuzzReply(f *testing.F) {
	f.Add([]byte(`{"sync_enabled":true,"role_sync":[{"id":1,"role_id":"a","role_sync_enabled":true,"updated_at":1700000000000}]}`))
	f.Add([]byte(`{"sync_enabled":false,"role_sync":[null,{"role_id":"a","updated_at":"2026-01-01T00:00:00Z"},{"role_id":"a"}]}`))
	f.Add([]byte(`{"error":{"code":401,"message":"s3cr3t-token"}}`))
	f.Add([]byte(`{"error_code":"APIGW.0301","error_msg":"s3cr3t-token","request_id":"s3cr3t-token"}`))
	f.Add([]byte("<html>\xff"))
	f.Add([]byte(`{"total":1,"projects":[{"project_id":"0123456789ABCDEF0123456789abcdef","project_name":"a"}]}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		if list := (listingPages{seen: map[string]bool{}}); list.add(nil, body) == nil && list.complete && list.flaw == "" {
			testkit.Equal(t, "projects are missing", len(list.listing.Projects) < list.listing.Total, false)
		}
		pages := newSettingsPages()
		if err := pages.add(nil, body); err != nil {
			failure := replyError(OperationMemberSetting, reply{status: http.StatusOK, body: body}, err)
			failure.diagnose(OperationMemberSetting)
			failure.redact([]string{"s3cr3t-token"})
			testkit.Equal(t, "reason", failure.Reason, ReasonInvalidResponse)
			testkit.Lacks(t, failure.Error()+failure.RequestID, "s3cr3t-token")
			return
		}
		testkit.Equal(t, "main switch unknown", pages.settings.Sync == Unknown, false)
		seen := map[[2]string]bool{}
		for _, role := range pages.settings.Roles {
			series := [2]string{role.ID, role.Name}
			if seen[series] || !utf8.ValidString(strings.Join([]string{role.ID, role.Name, role.ChineseName, role.Type}, " ")) {
				t.Errorf("this role would fail the page: %+v", role)
			}
			seen[series] = true
		}
	})
}
