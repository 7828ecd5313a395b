package client

import (
	"fmt"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

func TestTheAdviceFitsTheCause(t *testing.T) {
	coded := func(code string) string { return `{"error_code":"` + code + `","error_msg":"No."}` }
	for _, c := range []struct {
		status int
		body   string
		reason Reason
		want   string
	}{
		{403, coded("CH.004403"), ReasonForbidden, "Grant the IAM action"},
		{403, coded("APIGW.0802"), ReasonForbidden, "barred from this region"},
		{403, coded("APIGW.0402"), ReasonForbidden, "IP address"},
		{403, coded("APIG.0402"), ReasonForbidden, "IP address"},
		{403, coded("APIGW.0801"), ReasonForbidden, "not offered"},
		{403, coded("APIGW.0310"), ReasonForbidden, "IAM project is unavailable"},
		{404, coded("APIGW.0103"), ReasonNotFound, "Huawei's fault"},
		{405, coded("APIGW.0501"), ReasonBadRequest, "quota"},
		{405, coded("APIGW.0502"), ReasonBadRequest, "arrears"},
		{401, coded("APIGW.0301"), ReasonUnauthorized, "A temporary key needs its security token too."},
		{401, `{"code":"CH.080401","message":"Not yours."}`, ReasonForbidden, "CH.080401: Not yours."},
		{400, `{"error":{"code":"DEV.CH.10001","message":"Param invalid"},"status":"failed"}`, ReasonBadRequest, "DEV.CH.10001: Param invalid Check"},
		{401, `{"error":{"error_code":"CH.080401","error_msg":"Not yours."}}`, ReasonForbidden, "CH.080401: Not yours. Grant"},
		{403, "<HTML><TITLE>\n Blocked by\tcategory &amp; policy</TITLE>", ReasonForbidden, `not Huawei's, but a page titled "Blocked by category & policy"`},
		{403, "<title>\xbd\xfb\xd6\xb9\xb7\xc3\xce\xca</title>", ReasonForbidden, `titled "禁止访问"`},
		{403, `{"code":403,"message":"Blocked by policy"}`, ReasonForbidden, "Blocked by policy; the reply is not Huawei's"},
		{403, "Forbidden", ReasonForbidden, "in the API's place"},
		{404, `{"message":"no route"}`, ReasonNotFound, "no route; the reply is not Huawei's"},
		{200, "\ufeff<!doctype html><title>Sign in</title>", ReasonInvalidResponse, `titled "Sign in"`},
		{502, "<html>", ReasonServerError, "on the way"},
		{407, "", ReasonBadRequest, "proxy's user and password"},
		{429, "<html>", ReasonThrottled, "--codearts.rate-limit"},
	} {
		failure := replyError(OperationMemberSetting, reply{status: c.status, body: []byte(c.body)}, nil)
		failure.diagnose(OperationMemberSetting)
		testkit.Equal(t, c.body, failure.Reason, c.reason)
		testkit.Contains(t, failure.Error()+" "+failure.Fix, c.want)
		testkit.Equal(t, c.body+" advises a grant", strings.Contains(failure.Fix, "Grant"), failure.LacksPermission())
	}
}

func TestNoAdviceLeadsPastTheIntervalThatTheRulesNeed(t *testing.T) {
	advising := 0
	for _, d := range diagnoses {
		if strings.Contains(d.fix, "less often") {
			advising++
			testkit.Contains(t, d.fix, "at least every 2 minutes", "--scrape.cache-ttl")
		}
	}
	testkit.Equal(t, "rows that advise fewer scrapes", advising, 4)
}

func TestASuccessThatCannotBeUsedIsInvalidWhateverItsCode(t *testing.T) {
	failure := replyError(OperationMemberSetting, reply{status: 200, body: []byte(`{"error_code":"CH.080401"}`)}, errReplyTooLarge)
	failure.diagnose(OperationMemberSetting)
	testkit.Equal(t, "reason", failure.Reason, ReasonInvalidResponse)
	testkit.Equal(t, "it can be excused as forbidden", failure.LacksPermission(), false)
}

func TestTheAdviceAndTheGateAgreeOnWhatIsHuaweis(t *testing.T) {
	for body, isHuaweis := range map[string]bool{
		`{"error_code":"DEV_21_50000"}`: true, `{"error_msg":"No."}`: true, `{"error":{"code":"DEV.CH.10001"}}`: true,
		`{"error":{"error_code":"CH.004403"}}`: true, `{"code":"CH.004403"}`: true,
		`{"code":"policy.denied"}`: false, `{"error":{"code":403}}`: false, `{"error":"denied"}`: false, "<html>": false,
	} {
		failure := replyError(OperationMemberSetting, reply{status: 403, body: []byte(body)}, nil)
		failure.diagnose(OperationMemberSetting)
		testkit.Equal(t, body+" is blamed on a proxy", strings.Contains(failure.Fix, "proxy"), !isHuaweis)
		testkit.Equal(t, body+" vouches for the credential", provesCredential(failure), isHuaweis)
	}
}

func TestTheTroubleshootingTableIsCurrent(t *testing.T) {
	table := "| Reason | Code or sign | Fix |\n|---|---|---|\n"
	for _, d := range diagnoses {
		reason := "by its status"
		if d.reason != "" {
			reason = "`" + string(d.reason) + "`"
		}
		table += fmt.Sprintf("| %s | %s | %s |\n", reason, describe(d), strings.ReplaceAll(d.fix, "{endpoint}", "the region or the endpoint"))
	}
	testkit.GoldenSection(t, "../docs/errors.md", "client/diagnoses.go", table)
}

func describe(d diagnosis) string {
	var parts []string
	switch {
	case d.status >= 10:
		parts = append(parts, fmt.Sprint(d.status))
	case d.status > 0:
		parts = append(parts, fmt.Sprint(d.status, "xx"))
	}
	if d.sign != "" {
		parts = append(parts, string(d.sign))
	}
	for _, code := range d.codes {
		parts = append(parts, "`"+code+"`")
	}
	if d.message != "" {
		parts = append(parts, `"`+d.message+`"`)
	}
	if d.hasRetryAfter {
		parts = append(parts, "with a `Retry-After`")
	}
	if d.sentIAMProjectID {
		parts = append(parts, "with an IAM project id")
	}
	if d.operation != "" {
		parts = append(parts, "on `"+string(d.operation)+"`")
	}
	if parts == nil {
		return "anything else"
	}
	return strings.Join(parts, ", ")
}

func TestOnlyHuaweisOwnWordShowsALackOfPermission(t *testing.T) {
	for _, c := range []struct {
		status int
		body   string
		want   bool
	}{
		{status: 401, body: `{"error_code":"CH.080401"}`, want: true},
		{status: 403, body: `{"error_code":"CH.004403"}`, want: true},
		{status: 403, body: `{"error_code":"CH.080403"}`, want: true},
		{status: 403, body: `{"error":{"code":"DEV.CH.004403"}}`, want: true},
		{status: 403, body: `{"error_code":"DEV-23-50804"}`, want: true},
		{status: 403, body: `{"error":{"code":"DEV-23-50804"}}`, want: true},
		{status: 403, body: `{"error_code":"APIG.0302"}`, want: true},
		{status: 403, body: `{"error_code":"APIGW.0402"}`},
		{status: 403, body: `{"error_code":"APIGW.0801"}`},
		{status: 403, body: `{"error_code":"APIGW.0802"}`},
		{status: 403, body: `{"error_code":"APIGW.0310"}`},
		{status: 403, body: `{"error_code":"WAF.00010"}`},
		{status: 403, body: "<title>Blocked</title>"},
	} {
		failure := replyError(OperationMemberSetting, reply{status: c.status, body: []byte(c.body)}, nil)
		failure.diagnose(OperationMemberSetting)
		testkit.Equal(t, "reason of "+c.body, failure.Reason, ReasonForbidden)
		testkit.Equal(t, c.body+" shows a lack of permission", failure.LacksPermission(), c.want)
	}
}

func TestOnlyAnAnswerAboutTheProjectFitsADeletedOne(t *testing.T) {
	for _, c := range []struct {
		status int
		body   string
		want   bool
	}{
		{status: 404, body: `{"error_code":"CH.004404"}`, want: true},
		{status: 401, body: `{"error_code":"CH.080401"}`, want: true},
		{status: 404, body: `{"error_code":"APIGW.0101"}`},
		{status: 404, body: `{"error_code":"APIGW.0103"}`},
		{status: 404, body: "<title>Not found</title>"},
		{status: 403, body: `{"error_code":"APIGW.0402"}`},
		{status: 500, body: `{"error_code":"CH.000001"}`},
	} {
		failure := replyError(OperationMemberSetting, reply{status: c.status, body: []byte(c.body)}, nil)
		failure.diagnose(OperationMemberSetting)
		testkit.Equal(t, c.body+" fits a deleted project", failure.FitsDeletedProject(), c.want)
	}
	testkit.Equal(t, "a read that was never sent fits one", Timeout().FitsDeletedProject(), false)
}
