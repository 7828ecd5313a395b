package auth

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/textfile"
)

const (
	envAgentURI       = "HC_CONTAINER_CREDENTIALS_FULL_URI"
	envAgentTokenFile = "HC_CONTAINER_AUTHORIZATION_TOKEN_FILE" //nolint:gosec // The variable's name, not its value.

	fixPodIdentity = "Check that a CCE pod identity association ties this pod's service account to an agency."
)

// PodIdentity returns temporary keys from the CCE agent at address, which agentToken opens.
// The SDK's version of this call takes no context, follows redirects and quotes replies in its errors.
func PodIdentity(address *url.URL, agentToken string, transport *client.Transport, logger log.Logger) Source {
	return podIdentity(address, constant[string]{agentToken}, transport, logger)
}

func podIdentity(address *url.URL, agentToken holder[string], transport *client.Transport, logger log.Logger) Source {
	return &renewer{
		endpoint: address,
		secret:   agentToken,
		login: func(ctx context.Context, secret string) (lease, *client.Error) {
			var fresh lease
			err := transport.Login(ctx, client.Login{
				URL: address, Header: http.Header{"Authorization": {secret}}, Body: []byte("{}"), Secrets: []string{secret},
				RefusalFix: fixPodIdentity,
				Decode: func(_ http.Header, body []byte) (err error) {
					fresh, err = parseAgentReply(body)
					return err
				},
			})
			return fresh, loginFailure(err)
		},
		refusalHold: func(int) time.Duration { return time.Minute },
		logger:      logger,
	}
}

func podIdentityFromEnvironment(transport *client.Transport, logger log.Logger) (Source, error) {
	if os.Getenv(envAgentURI) == "" || os.Getenv(envAgentTokenFile) == "" {
		return nil, fmt.Errorf("pod identity needs both %s and %s", envAgentURI, envAgentTokenFile)
	}
	address, err := client.ParseEndpoint(os.Getenv(envAgentURI))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", envAgentURI, err)
	}
	parse := func(text string) (string, error) { return headerSafe("the token", text) }
	file, err := textfile.Follow(os.Getenv(envAgentTokenFile), maxSecretFileMiB, parse, logger)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", envAgentTokenFile, err)
	}
	return podIdentity(address, file, transport, logger), nil
}

// parseAgentReply accepts each field under both of the names that the SDK does.
func parseAgentReply(body []byte) (lease, error) {
	var reply struct {
		Credentials struct {
			AccessKeyID     string `json:"accessKeyId"`
			Access          string `json:"access"`
			SecretAccessKey string `json:"secretAccessKey"`
			Secret          string `json:"secret"`
			SecurityToken   string `json:"securityToken"` // also in lower case
			Expiration      string `json:"expiration"`
			ExpiresAt       string `json:"expires_at"`
		} `json:"credentials"`
	}
	_ = json.Unmarshal(body, &reply) // What cannot be decoded is missing below; the error could quote a key.
	issued := reply.Credentials
	credential, err := keys{
		access: cmp.Or(issued.Access, issued.AccessKeyID), secret: cmp.Or(issued.Secret, issued.SecretAccessKey), securityToken: issued.SecurityToken,
	}.checked()
	if err != nil {
		return lease{}, fmt.Errorf("the agent's keys cannot be used: %w", err)
	}
	expiry, _ := time.Parse(time.RFC3339, cmp.Or(issued.ExpiresAt, issued.Expiration)) // Keys with no readable expiry still work.
	return lease{credential: credential, expiry: expiry}, nil
}
