// Package auth supplies the credentials of a client, and keeps them fresh.
package auth

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/textfile"
)

const (
	maxSecretFileMiB = 1
	envKeysFile      = "HUAWEICLOUD_SDK_CREDENTIALS_FILE"
)

var errOIDC = errors.New("an OIDC login (HUAWEICLOUD_SDK_IDP_ID, or idp_id in the file) is not supported: " +
	"use an access key, CCE pod identity, an IAM password or a token")

// Source is one kind of credential.
type Source interface {
	client.CredentialSource
	// Expiry is when the credential in use ends, or zero if that is not known.
	Expiry() time.Time
}

// Options are the --auth.* flags, and what a login needs.
type Options struct {
	TokenFile       string
	CredentialsFile string
	IAMDomain       string
	IAMUser         string
	IAMPasswordFile string
	IAMEndpoint     *url.URL
	Region          string
}

func (o Options) usesPassword() bool {
	return o.IAMDomain != "" || o.IAMUser != "" || o.IAMPasswordFile != ""
}

// Files lists the files that the options or the environment name as holding a secret, whether or not it is used.
func (o Options) Files() []string {
	all := []string{o.TokenFile, o.CredentialsFile, o.IAMPasswordFile, os.Getenv(envAgentTokenFile), defaultKeysFile()}
	return slices.DeleteFunc(all, func(path string) bool { return path == "" })
}

// Check says what Choose would refuse in the options themselves. It reads no file.
func (o Options) Check() error {
	usesToken := o.TokenFile != ""
	usesKeys := o.CredentialsFile != ""
	switch {
	case usesToken && usesKeys, usesToken && o.usesPassword(), usesKeys && o.usesPassword():
		return errors.New("more than one kind of credential is given: keep one of " +
			"--auth.token-file, --auth.credentials-file and the --auth.iam-* flags")
	case !o.usesPassword():
		return nil
	case o.IAMDomain == "" || o.IAMUser == "" || o.IAMPasswordFile == "":
		return errors.New("an IAM login needs all of --auth.iam-domain, --auth.iam-user and --auth.iam-password-file")
	case o.Region == "":
		return errors.New("an IAM login needs --codearts.region, which its token is issued for")
	case o.IAMEndpoint == nil:
		return errors.New("no IAM host is known for this region: set --auth.iam-endpoint")
	default:
		return nil
	}
}

// Choose picks the credential from the options, else from the environment, and names its kind.
// It makes no call, and unlike the SDK's provider chain it never falls back on the metadata address.
func Choose(options Options, transport *client.Transport, logger log.Logger) (source Source, kind string, err error) {
	if err := options.Check(); err != nil {
		return nil, "", err
	}
	switch {
	case options.TokenFile != "":
		source, err = fromFile(options.TokenFile, parseToken, logger)
		return source, "token file", about("--auth.token-file", err)
	case options.CredentialsFile != "":
		source, err = fromFile(options.CredentialsFile, parseKeys, logger)
		return source, "AK/SK file", about("--auth.credentials-file", err)
	case options.usesPassword():
		source, err = fromPassword(options, transport, logger)
		return source, "IAM password", err
	default:
		return fromEnvironment(transport, logger)
	}
}

// about names the flag or the variable that an error, if there is one, comes from.
func about(flag string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", flag, err)
}

func fromEnvironment(transport *client.Transport, logger log.Logger) (source Source, kind string, err error) {
	switch {
	case os.Getenv(envToken) != "":
		source, err = tokenFromEnvironment()
		return source, "token from the environment", err
	case os.Getenv(envAccessKey) != "" || os.Getenv(envSecretKey) != "":
		source, err = keysFromEnvironment()
		return source, "AK/SK from the environment", err
	case os.Getenv(envAgentURI) != "" || os.Getenv(envAgentTokenFile) != "":
		source, err = podIdentityFromEnvironment(transport, logger)
		return source, "pod identity", err
	}
	path := defaultKeysFile()
	if path == "" && os.Getenv("HUAWEICLOUD_SDK_IDP_ID")+os.Getenv("HUAWEICLOUD_SDK_ID_TOKEN_FILE") != "" {
		return nil, "", errOIDC
	}
	if path == "" {
		return nil, "", fmt.Errorf("no credential found: set %s and %s, or %s, or use --auth.credentials-file, "+
			"--auth.token-file or the --auth.iam-* flags; --demo needs none. For CCE pod identity, %s is missing: "+
			"associate the pod's service account with an agency, and replace the pod", envAccessKey, envSecretKey, envToken, envAgentURI)
	}
	source, err = fromFile(path, parseKeys, logger)
	if os.Getenv(envKeysFile) != "" {
		err = about(envKeysFile, err)
	}
	return source, "AK/SK from the SDK's default file", err
}

// LoginEndpoint is where source sends its long-lived secret, or nil if it makes no login.
func LoginEndpoint(source Source) *url.URL {
	if logsIn, ok := source.(*renewer); ok {
		return logsIn.endpoint
	}
	return nil
}

func defaultKeysFile() string {
	if path := textfile.Unquote(os.Getenv(envKeysFile)); path != "" {
		return path
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	path := filepath.Join(home, ".huaweicloud", "credentials")
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		return ""
	}
	return path
}

// supplied is a credential that someone else renews, if anyone does.
type supplied struct{ holder[client.Credential] }

func (s supplied) Current(context.Context) (client.Credential, error) {
	credential := s.holder.Current()
	s.NoteUse(credential)
	return credential, nil
}
func (s supplied) Discard(client.Credential) { s.Expire() }
func (supplied) Expiry() time.Time           { return time.Time{} }

// holder has a secret: a file, which may change, or a constant.
type holder[T comparable] interface {
	Current() T
	NoteUse(T)
	Expire()
}

type constant[T comparable] struct{ value T }

func (c constant[T]) Current() T { return c.value }
func (constant[T]) NoteUse(T)    {}
func (constant[T]) Expire()      {}

func fixed(credential client.Credential) Source {
	return supplied{constant[client.Credential]{credential}}
}

func fromFile(path string, parse func(string) (client.Credential, error), logger log.Logger) (Source, error) {
	file, err := textfile.Follow(path, maxSecretFileMiB, parse, logger)
	if err != nil {
		return nil, err
	}
	return supplied{file}, nil
}
