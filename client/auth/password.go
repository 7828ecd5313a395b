package auth

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/textfile"
)

const fixPassword = "Check --auth.iam-domain, --auth.iam-user and the password. " +
	"To keep the user from being locked, it is not sent again for at least 30 minutes unless its file changes."

func fromPassword(options Options, transport *client.Transport, logger log.Logger) (Source, error) {
	file, err := textfile.Follow(options.IAMPasswordFile, maxSecretFileMiB, parsePassword, logger)
	if err != nil {
		return nil, about("--auth.iam-password-file", err)
	}
	return &renewer{
		endpoint: options.IAMEndpoint,
		secret:   file,
		login: func(ctx context.Context, password string) (lease, *client.Error) {
			return logIn(ctx, transport, options, password)
		},
		refusalHold: passwordHold,
		logger:      logger,
	}, nil
}

// passwordHold stays under the strictest lockout an account can set, 3 failures in 60 minutes.
func passwordHold(refusals int) time.Duration {
	if refusals == 1 {
		return 30 * time.Minute
	}
	return time.Hour
}

func parsePassword(text string) (string, error) {
	password := strings.TrimSuffix(strings.TrimSuffix(text, "\n"), "\r")
	if password == "" {
		return "", errors.New("the password is empty: add it")
	}
	if !utf8.ValidString(password) {
		return "", fmt.Errorf("the password %w", textfile.ErrLegacyCodePage)
	}
	if strings.ContainsAny(password, "\r\n") {
		// Sending it would only spend one of the few tries before the lockout.
		return "", errors.New("the password file has more than one line: remove the others, blank ones too")
	}
	return password, nil
}

type named struct {
	Name string `json:"name"`
}

type loginRequest struct {
	Auth struct {
		Identity struct {
			Methods  []string `json:"methods"`
			Password struct {
				User struct {
					Name     string `json:"name"`
					Password string `json:"password"`
					Domain   named  `json:"domain"`
				} `json:"user"`
			} `json:"password"`
		} `json:"identity"`
		Scope struct {
			Project named `json:"project"`
		} `json:"scope"`
	} `json:"auth"`
}

func logIn(ctx context.Context, transport *client.Transport, options Options, password string) (lease, *client.Error) {
	var request loginRequest
	request.Auth.Identity.Methods = []string{"password"}
	user := &request.Auth.Identity.Password.User
	user.Name = options.IAMUser
	user.Password = password
	user.Domain.Name = options.IAMDomain
	request.Auth.Scope.Project.Name = options.Region
	body, err := json.Marshal(request)
	if err != nil {
		return lease{}, client.AsError(err)
	}
	escaped, _ := json.Marshal(password) // An echo of the body holds this form. A string always encodes.

	address := options.IAMEndpoint.JoinPath("v3/auth/tokens")
	address.RawQuery = "nocatalog=true"
	var fresh lease
	err = transport.Login(ctx, client.Login{
		URL: address, Body: body, Secrets: []string{password, string(escaped)}, RefusalFix: fixPassword,
		Decode: func(header http.Header, body []byte) (err error) {
			var reply struct {
				Token struct {
					Expiry time.Time `json:"expires_at"`
				} `json:"token"`
			}
			_ = json.Unmarshal(body, &reply) // A token with no readable expiry still works.
			fresh.expiry = reply.Token.Expiry
			fresh.credential, err = parseToken(header.Get("X-Subject-Token"))
			if err != nil {
				return errors.New("the reply has no usable X-Subject-Token")
			}
			return nil
		},
	})
	return fresh, loginFailure(err)
}
