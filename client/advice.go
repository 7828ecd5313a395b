package client

import (
	"net/http"
	"strings"
)

const fixTimeout = "Raise the timeout. With many projects, raise --codearts.rate-limit or --codearts.max-concurrency."

// advise says what to do about a failure.
func advise(operation Operation, failure *Error) string {
	endpoint := endpointSetting(operation)
	switch {
	case failure.Code == codeNoSuchAPI:
		return "This host does not serve this API: check " + endpoint + "."
	case failure.Status/100 == 3:
		return "Redirects are not followed: set " + endpoint + " to the API's own address."
	case failure.Status == http.StatusProxyAuthRequired:
		return "The proxy wants a login: put the user and password in HTTPS_PROXY."
	case failure.untrustedCertificate:
		return "The server's certificate is not trusted: check " + endpoint + ", or add its CA with --codearts.ca-file."
	}
	switch failure.Reason {
	case ReasonUnauthorized:
		return adviseUnauthorized(failure)
	case ReasonForbidden:
		return adviseForbidden(operation)
	case ReasonNotFound:
		if operation == OperationMemberSetting {
			return "Check the id and the region. A CodeArts project id is in the project's URL; " +
				"a region's IAM project id looks the same, but is not one."
		}
		return "Check " + endpoint + "."
	case ReasonThrottled:
		return "Lower --codearts.rate-limit, or scrape less often."
	case ReasonServerError:
		return "The service or its gateway failed. If it lasts, give Huawei Cloud support the request id."
	case ReasonTimeout:
		return fixTimeout
	case ReasonNetwork:
		return "Check " + endpoint + ", DNS, the firewall and HTTPS_PROXY."
	default:
		return "Check " + endpoint + ", and that no proxy or login page answers in the API's place."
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

func adviseUnauthorized(failure *Error) string {
	switch {
	case failure.Code != codeBadCredential:
		return "The credential has expired or is for another region: replace it, or check --codearts.region."
	case strings.Contains(strings.ToLower(failure.Message), "signature expired"):
		return "This machine's clock is more than 15 minutes off: set it right."
	default:
		return "Check the token or the keys, and that this machine's clock is not over 15 minutes off. " +
			"A changed credential is tried at once, this one only after a pause."
	}
}

func adviseForbidden(operation Operation) string {
	if operation == OperationListProjects {
		return "Let the user list CodeArts projects. For discovery's scope: tenant, that means all of the tenant's."
	}
	return "Grant the IAM action codeartsrepo::getProjectSetting, and make the user a member of the project."
}
