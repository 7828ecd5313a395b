package client

import (
	"slices"
	"strings"
)

// diagnosis is one row of the table that gives a failure its reason and its advice. Fields left empty match anything.
type diagnosis struct {
	sign             sign
	status           int      // under 10, the first digit of a status
	codes            []string // a final * stands for any rest
	message          string   // a part of the message, in lower case
	operation        Operation
	hasRetryAfter    bool
	sentIAMProjectID bool

	reason Reason // empty where the status decides it
	fix    string // {endpoint} stands for the flags that set the address
	// unauthenticated marks a 403 or 404 that the gateway can send before it looks at the credential.
	unauthenticated bool
	// lacksPermission marks a refusal that is known to be about the user's rights on one project.
	lacksPermission bool
	// lacksProject marks a 404 that is about the project, and not about the host or the gateway.
	lacksProject bool
}

// sign is what a failure shows beside its status and code, in the words of the docs.
type sign string

const (
	signNoAnswer     sign = "no answer in time"
	signProxyLogin   sign = "the proxy refuses its login"
	signProxyRefusal sign = "the proxy refuses the connection"
	signProxyFailure sign = "the proxy is unreachable, or fails"
	signOtherName    sign = "a certificate for another name"
	signExpired      sign = "an expired certificate"
	signUntrusted    sign = "an untrusted certificate"
	signHandshake    sign = "a failed TLS handshake"
	signNoConnection sign = "any other failed connection"
	signForeign      sign = "a reply that is not Huawei's"
	signVouchedFor   sign = "another project accepts the credential"
	signUnusable     sign = "a success that cannot be used"
)

const (
	fixTimeout    = "Raise the timeout. With many projects, raise --codearts.rate-limit or --codearts.max-concurrency."
	fixProxyLogin = "Put the proxy's user and password in HTTPS_PROXY (or HTTP_PROXY), percent-encoded, and restart."
	// The rules need a scrape at least every 2 minutes.
	orCallLess    = "or scrape less often, but at least every 2 minutes. For still fewer calls, set --scrape.cache-ttl."
	fixThrottled  = "Lower --codearts.rate-limit, " + orCallLess + " Other programs may share the account's limit."
	fixPause      = "Wait for the end of the pause that the API asked for. If such pauses recur: " + fixThrottled
	fixPermission = "Grant the IAM action codeartsrepo::getProjectSetting to the IAM user whose credential the exporter has, " +
		"and make that user a member of the project, in a role that is not synced."
	fixCredential = "Check the token or the keys, and that this machine's clock is not over 15 minutes off. " +
		"A temporary key needs its security token too. A key may also be locked for 5 minutes. " +
		"A changed credential is tried at once, this one only after a pause."
	fixReportTheReply = "Check {endpoint}. If it is right, run with --log.level=debug to see the reply."
)

// diagnoses is searched from the top. The table in docs/errors.md is generated from it.
var diagnoses = []diagnosis{
	{sign: signNoAnswer, reason: ReasonTimeout, fix: fixTimeout},
	{sign: signProxyLogin, reason: ReasonNetwork, fix: fixProxyLogin},
	{sign: signProxyRefusal, reason: ReasonNetwork, fix: "Ask the proxy's owner to allow this host, or add the host to NO_PROXY."},
	{sign: signProxyFailure, reason: ReasonNetwork, fix: "Check HTTPS_PROXY, that the proxy is up, and that it can reach this host."},
	{sign: signOtherName, reason: ReasonNetwork, fix: "Use a host name that the certificate has: check {endpoint}, and whether a proxy answers in its place."},
	{sign: signExpired, reason: ReasonNetwork, fix: "Check this machine's clock. If it is right, the server's owner must renew the certificate."},
	{sign: signUntrusted, reason: ReasonNetwork, fix: "Check {endpoint}. For a private installation, or a proxy that inspects TLS, add its CA with --codearts.ca-file."},
	{sign: signHandshake, reason: ReasonNetwork, fix: "Check that this port speaks TLS 1.2 or later, not plain HTTP, and that no firewall cuts the handshake."},
	{sign: signNoConnection, reason: ReasonNetwork, fix: "Check {endpoint}, DNS, the firewall and HTTPS_PROXY."},

	{status: 3, reason: ReasonInvalidResponse, fix: "Redirects are not followed: set {endpoint} to the API's own address."},
	{status: 407, reason: ReasonBadRequest, fix: fixProxyLogin},
	{status: 429, hasRetryAfter: true, reason: ReasonThrottled, fix: fixPause},
	{status: 429, reason: ReasonThrottled, fix: fixThrottled},
	{status: 5, sign: signForeign, reason: ReasonServerError, fix: "A proxy or load balancer on the way failed. If it lasts, check HTTPS_PROXY and {endpoint}."},
	{sign: signForeign, fix: "A proxy, firewall or login page answers in the API's place: ask its owner to let this host through, or check {endpoint}."},
	{sign: signUnusable, reason: ReasonInvalidResponse, fix: fixReportTheReply},
	{codes: []string{"APIGW.0308"}, reason: ReasonThrottled, fix: fixThrottled},

	{codes: []string{"CH.080401"}, reason: ReasonForbidden, lacksPermission: true, fix: fixPermission},
	{status: 401, codes: []string{"APIGW.0301"}, message: "signature expired", reason: ReasonUnauthorized,
		fix: "This machine's clock is more than 15 minutes off: set it right."},
	{status: 401, sign: signVouchedFor, reason: ReasonUnauthorized,
		fix: "Other projects accept the credential, so keep it. This id may be from another region: check it."},
	{status: 401, codes: []string{"DEV.00000003", "APIGW.0307"}, reason: ReasonUnauthorized,
		fix: "The credential has expired or is for another region: replace it, or check --codearts.region, and that the ids are from that region."},
	{status: 401, codes: []string{"APIGW.0301"}, sentIAMProjectID: true, reason: ReasonUnauthorized,
		fix: "A wrong IAM project id gets this answer too, and one is being sent, from HUAWEICLOUD_SDK_PROJECT_ID or from project_id in the key file. " +
			"It must be the region's, not a CodeArts project's, and is reported not to be needed: try without it. If that does not help: " + fixCredential},
	{status: 401, reason: ReasonUnauthorized, fix: fixCredential},

	{status: 403, codes: []string{"APIGW.0402"}, reason: ReasonForbidden, unauthenticated: true,
		fix: "This IP address is not allowed: add the address that the exporter or its proxy calls from to the account's access control list."},
	{status: 403, codes: []string{"APIGW.0801"}, reason: ReasonForbidden, unauthenticated: true,
		fix: "The service is not offered in this region: check {endpoint}."},
	{status: 403, codes: []string{"APIGW.0802"}, reason: ReasonForbidden,
		fix: "The exporter's IAM user is barred from this region: check --codearts.region, or have the account's administrator authorize the user for it."},
	{status: 403, codes: []string{"APIGW.0310"}, reason: ReasonForbidden,
		fix: "The region's IAM project is unavailable: check in IAM that the region is enabled, and HUAWEICLOUD_SDK_PROJECT_ID if it is set."},
	{status: 403, operation: OperationListProjects, reason: ReasonForbidden,
		fix: "Let the exporter's IAM user list CodeArts projects. For scope: tenant, try an old-style custom policy, not an identity policy, with the action " +
			"projectmanConfig:project:list, in this region. Huawei names it for the console's list, and it is untried for the API, so compare the count of projects with the console's once."},
	{status: 403, codes: []string{"CH.*", "DEV.CH.*", "DEV-23-50804", "APIGW.0302"}, reason: ReasonForbidden, lacksPermission: true, fix: fixPermission},
	{status: 403, reason: ReasonForbidden, fix: "This code is not known to mean a lack of permission, so draft writes no exception for it. If it does: " + fixPermission},

	{status: 404, codes: []string{"APIGW.0101"}, reason: ReasonNotFound, unauthenticated: true, fix: "This host does not serve this API: check {endpoint}."},
	{status: 404, codes: []string{"APIGW.0103"}, reason: ReasonNotFound, unauthenticated: true,
		fix: "The gateway has no backend, which is Huawei's fault. If it lasts, give Huawei Cloud support the request id."},
	{status: 404, operation: OperationMemberSetting, reason: ReasonNotFound, lacksProject: true,
		fix: "Check the id and the region. A CodeArts project id is in the project's URL; a region's IAM project id looks the same, but is not one."},
	{status: 404, reason: ReasonNotFound, fix: "Check {endpoint}."},

	{status: 405, codes: []string{"APIGW.0501"}, reason: ReasonBadRequest, fix: "The account's quota of calls is used up: raise it, " + orCallLess},
	{status: 405, codes: []string{"APIGW.0502"}, reason: ReasonBadRequest, fix: "The account is frozen for arrears: settle its bill."},
	{status: 4, reason: ReasonBadRequest, fix: fixReportTheReply},
	{status: 5, reason: ReasonServerError, fix: "The service or its gateway failed. If it lasts, give Huawei Cloud support the request id."},
	{reason: ReasonInvalidResponse, fix: fixReportTheReply},
}

func (d diagnosis) fits(operation Operation, failure *Error) bool {
	code := strings.Replace(failure.Code, "APIG.", "APIGW.", 1) // A customer's own gateway sends the same numbers.
	signFits := d.sign == "" || d.sign == failure.sign
	statusFits := d.status == 0 || d.status == failure.Status || d.status == failure.Status/100
	codeFits := d.codes == nil || slices.ContainsFunc(d.codes, func(pattern string) bool { return matchesCode(pattern, code) })
	operationFits := d.operation == "" || d.operation == operation
	messageFits := strings.Contains(strings.ToLower(failure.Message), d.message)
	retryAfterFits := !d.hasRetryAfter || failure.RetryAfter > 0
	projectIDFits := !d.sentIAMProjectID || failure.sentIAMProjectID
	return signFits && statusFits && codeFits && operationFits && messageFits && retryAfterFits && projectIDFits
}

func matchesCode(pattern, code string) bool {
	if start, isOpen := strings.CutSuffix(pattern, "*"); isOpen {
		return strings.HasPrefix(code, start)
	}
	return code == pattern
}

func findDiagnosis(operation Operation, failure *Error) *diagnosis {
	first := slices.IndexFunc(diagnoses, func(d diagnosis) bool { return d.fits(operation, failure) })
	return &diagnoses[first] // The last row fits anything.
}

// diagnose gives a failure its reason and its advice.
func (e *Error) diagnose(operation Operation) {
	e.diagnosis = findDiagnosis(operation, e)
	e.Reason = e.diagnosis.reason
	e.Fix = strings.ReplaceAll(e.diagnosis.fix, "{endpoint}", endpointSetting(operation))
	if e.Reason == "" {
		e.Reason = findDiagnosis(operation, &Error{Status: e.Status}).reason
	}
}

func endpointSetting(operation Operation) string {
	switch operation {
	case OperationIAMToken:
		return "--auth.iam-endpoint or the pod identity address"
	case OperationListProjects:
		return "--codearts.region or --codearts.projects-endpoint"
	default:
		return "--codearts.region or --codearts.endpoint"
	}
}
