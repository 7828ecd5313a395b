package simulator

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"
)

var authorization = regexp.MustCompile(`^SDK-HMAC-SHA256 Access=(\S+), SignedHeaders=(\S+), Signature=(\S+)$`)

// authenticated admits a request as Huawei's gateway does, by token or by signature.
func (s *Server) authenticated(next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var code, problem string
		s.locked(func() {
			if token := r.Header.Get("X-Auth-Token"); token != "" {
				code, problem = s.checkToken(token)
			} else {
				code = "APIGW.0301"
				problem = s.checkKey(r)
			}
		})
		if problem != "" {
			errorReply(http.StatusUnauthorized, code, "Incorrect IAM authentication information: "+problem)(w, r)
			return
		}
		next(w, r)
	}
}

func (s *Server) checkToken(token string) (code, problem string) {
	expiry, known := s.accounts.tokens[token]
	switch {
	case !known:
		return "APIGW.0301", "decrypt token fail"
	case expired(expiry):
		return "APIGW.0307", "the token must be updated"
	default:
		return "", ""
	}
}

func (s *Server) checkKey(r *http.Request) (problem string) {
	parts := authorization.FindStringSubmatch(r.Header.Get("Authorization"))
	if parts == nil {
		return "x-auth-token not found"
	}
	access, signedHeaders, signature := parts[1], parts[2], parts[3]
	key := s.accounts.keys[access]
	switch {
	case key == nil || expired(key.expiry):
		return "ak " + access + " not exist"
	case time.Now().Before(key.lockedUntil):
		return "ak " + access + " is locked"
	}
	problem = key.verify(r, strings.Split(signedHeaders, ";"), signature)
	if problem == "" {
		key.failures = 0
		return ""
	}
	key.failures++
	if key.failures > 5 {
		key.failures = 0
		key.lockedUntil = time.Now().Add(5 * time.Minute)
		s.stats.KeyLocked = true
	}
	return problem
}

func (k *key) verify(r *http.Request, signedHeaders []string, signature string) (problem string) {
	date := r.Header.Get("X-Sdk-Date")
	if signed, err := time.Parse("20060102T150405Z", date); err != nil || time.Since(signed).Abs() > 15*time.Minute {
		return "signature expired, signature time:" + date
	}
	isTokenUnsigned := k.securityToken != "" && !slices.Contains(signedHeaders, "x-security-token")
	if r.Header.Get("X-Security-Token") != k.securityToken || isTokenUnsigned {
		return "the security token is wrong or not signed"
	}
	canonical := canonicalRequest(r, signedHeaders)
	mac := hmac.New(sha256.New, []byte(k.secret))
	fmt.Fprintf(mac, "SDK-HMAC-SHA256\n%s\n%x", date, sha256.Sum256([]byte(canonical)))
	if fmt.Sprintf("%x", mac.Sum(nil)) != signature {
		// The real gateway repeats the signed request too, security token included.
		return "verify aksk signature fail, canonicalRequest:" + strings.ReplaceAll(canonical, "\n", "|")
	}
	return ""
}

func canonicalRequest(r *http.Request, signedHeaders []string) string {
	lines := []string{r.Method, strings.TrimSuffix(r.URL.Path, "/") + "/", r.URL.Query().Encode()}
	for _, name := range signedHeaders {
		value := r.Header.Get(name)
		if name == "host" {
			value = r.Host
		}
		lines = append(lines, name+":"+value)
	}
	return strings.Join(append(lines, "", strings.Join(signedHeaders, ";"), fmt.Sprintf("%x", sha256.Sum256(nil))), "\n")
}

func expired(expiry time.Time) bool {
	return !expiry.IsZero() && !time.Now().Before(expiry)
}
