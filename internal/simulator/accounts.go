package simulator

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"time"
)

// The credentials that a new simulator accepts. Each secret holds Marker, so that a leak is easy to find.
const (
	Marker = "s3cr3t"

	Token      = "token-" + Marker + "-0123456789"
	AccessKey  = "AK" + Marker + "0123456789"
	SecretKey  = "SK" + Marker + "9876543210"
	Domain     = "example-corp"
	User       = "exporter"
	Password   = " <" + Marker + `> "pw" `
	AgentToken = "agent-" + Marker + "-0123456789"

	AgentPath = "/v1/credentials"

	tokenLifetime = 24 * time.Hour
	keyLifetime   = 6 * time.Hour
	iamTimeFormat = "2006-01-02T15:04:05.000000Z"
)

type accounts struct {
	tokens       map[string]time.Time // to their expiry, if they have one
	keys         map[string]*key
	password     string
	failedLogins []time.Time
	lockedUntil  time.Time
	issued       int
}

type key struct {
	secret, securityToken string
	expiry, lockedUntil   time.Time
	failures              int
}

func newAccounts() accounts {
	return accounts{
		tokens:   map[string]time.Time{Token: {}},
		keys:     map[string]*key{AccessKey: {secret: SecretKey}},
		password: Password,
	}
}

// AddToken makes a token valid.
func (s *Server) AddToken(token string) {
	s.locked(func() { s.accounts.tokens[token] = time.Time{} })
}

// SetKey makes an AK/SK pair valid. The security token may be empty.
func (s *Server) SetKey(access, secret, securityToken string) {
	s.locked(func() { s.accounts.keys[access] = &key{secret: secret, securityToken: securityToken} })
}

// SetPassword changes the user's password.
func (s *Server) SetPassword(password string) {
	s.locked(func() { s.accounts.password = password })
}

// RevokeTokens ends every token early.
func (s *Server) RevokeTokens() {
	s.locked(func() { clear(s.accounts.tokens) })
}

type loginRequest struct {
	Auth struct {
		Identity struct {
			Methods  []string
			Password struct {
				User struct {
					Name, Password string
					Domain         struct{ Name string }
				}
			}
		}
		Scope struct{ Project struct{ Name string } }
	}
}

func (s *Server) login(w http.ResponseWriter, r *http.Request) {
	var request loginRequest
	err := json.NewDecoder(r.Body).Decode(&request)
	if err != nil || !slices.Equal(request.Auth.Identity.Methods, []string{"password"}) || request.Auth.Scope.Project.Name == "" {
		iamError(w, http.StatusBadRequest, "The request body is invalid.")
		return
	}
	token, expiry, refusal := s.issueToken(request)
	if refusal != "" {
		iamError(w, http.StatusUnauthorized, refusal)
		return
	}
	w.Header().Set("X-Subject-Token", token)
	writeJSON(w, http.StatusCreated, map[string]map[string]string{"token": {"expires_at": expiry.UTC().Format(iamTimeFormat)}})
}

// issueToken applies the strictest lockout that an account can set: 3 failures in 60 minutes.
func (s *Server) issueToken(request loginRequest) (token string, expiry time.Time, refusal string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	a := &s.accounts
	user := request.Auth.Identity.Password.User
	now := time.Now()
	if now.Before(a.lockedUntil) {
		return "", expiry, "The account is locked."
	}
	if user.Name != User || user.Domain.Name != Domain || user.Password != a.password {
		a.failedLogins = slices.DeleteFunc(append(a.failedLogins, now), func(at time.Time) bool { return now.Sub(at) > time.Hour })
		if len(a.failedLogins) >= 3 {
			a.lockedUntil = now.Add(15 * time.Minute)
			s.stats.UserLocked = true
		}
		return "", expiry, "The username or password is wrong."
	}
	a.issued++
	token = fmt.Sprintf("%s-%d", Token, a.issued)
	expiry = now.Add(tokenLifetime)
	a.tokens[token] = expiry
	return token, expiry, ""
}

func iamError(w http.ResponseWriter, status int, message string) {
	type detail struct {
		Code    int    `json:"code"`
		Message string `json:"message"`
	}
	writeJSON(w, status, map[string]detail{"error": {Code: status, Message: message}})
}

func (s *Server) podIdentity(w http.ResponseWriter, r *http.Request) {
	if r.Header.Get("Authorization") != AgentToken {
		http.Error(w, "invalid service account token", http.StatusUnauthorized)
		return
	}
	var access string
	issued := &key{secret: SecretKey, securityToken: "security-" + Token, expiry: time.Now().Add(keyLifetime)}
	s.locked(func() {
		s.accounts.issued++
		access = fmt.Sprintf("%s%d", AccessKey, s.accounts.issued)
		s.accounts.keys[access] = issued
	})
	writeJSON(w, http.StatusOK, map[string]map[string]string{"credentials": {
		"accessKeyId": access, "secretAccessKey": issued.secret, "securityToken": issued.securityToken,
		"expiration": issued.expiry.UTC().Format(iamTimeFormat),
	}})
}
