package auth

import (
	"fmt"
	"net/http"
	"os"
	"reflect"

	"github.com/huaweicloud/huaweicloud-sdk-go-v3/core/auth/signer"
	sdkrequest "github.com/huaweicloud/huaweicloud-sdk-go-v3/core/request"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/textfile"
)

const (
	envAccessKey = "HUAWEICLOUD_SDK_AK"
	envProjectID = "HUAWEICLOUD_SDK_PROJECT_ID"
	envSecretKey = "HUAWEICLOUD_SDK_SK" //nolint:gosec // The variable's name, not its value.
)

// keys is an AK/SK pair. Temporary ones come with a security token.
type keys struct {
	access, secret, securityToken, iamProjectID string
}

func (k keys) Authorize(request *http.Request) error {
	unsigned := sdkrequest.NewHttpRequestBuilder().
		WithMethod(request.Method).
		WithEndpoint(request.URL.Scheme+"://"+request.URL.Host).
		WithPath(request.URL.Path).
		AddHeaderParam("Host", request.URL.Host)
	for name, values := range request.URL.Query() {
		// The signer silently leaves out a value of any other type.
		unsigned.AddQueryParam(name, reflect.ValueOf(values[0]))
	}
	for name, value := range map[string]string{"X-Security-Token": k.securityToken, "X-Project-Id": k.iamProjectID} {
		if value != "" {
			unsigned.AddHeaderParam(name, value)
			request.Header.Set(name, value)
		}
	}
	headers, err := signer.Sign(unsigned.Build(), k.access, k.secret)
	for name, value := range headers {
		request.Header.Set(name, value)
	}
	return err
}

func (k keys) Secrets() []string { return []string{k.access, k.secret, k.securityToken} }

// checked returns the keys trimmed, if they can be sent. Those with no IAM project id get the environment's.
func (k keys) checked() (client.Credential, error) {
	projectIDName := "the IAM project id"
	if textfile.Unquote(k.iamProjectID) == "" {
		k.iamProjectID = os.Getenv(envProjectID)
		projectIDName = envProjectID
	}
	for _, field := range []struct {
		name     string
		value    *string
		optional bool
	}{
		{name: "the access key", value: &k.access},
		{name: "the secret key", value: &k.secret},
		{name: "the security token", value: &k.securityToken, optional: true},
		{name: projectIDName, value: &k.iamProjectID, optional: true},
	} {
		value, err := headerSafe(field.name, *field.value)
		isLeftOut := field.optional && textfile.Unquote(*field.value) == ""
		if err != nil && !isLeftOut {
			return nil, err
		}
		*field.value = value
	}
	return k, nil
}

func keysFromEnvironment() (Source, error) {
	credential, err := keys{
		access:        os.Getenv(envAccessKey),
		secret:        os.Getenv(envSecretKey),
		securityToken: os.Getenv("HUAWEICLOUD_SDK_SECURITY_TOKEN"),
	}.checked()
	if err != nil {
		return nil, fmt.Errorf("%s and %s: %w", envAccessKey, envSecretKey, err)
	}
	return fixed(credential), nil
}
