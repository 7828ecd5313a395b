package webconfig

import (
	"crypto/sha256"
	"net/http"
	"sync"

	"github.com/prometheus/common/config/secret"
)

// decoyHash is compared for a user who does not exist, so that the time of a refusal does not tell who does.
const decoyHash = "$2a$10$04OSc7YkM8OIP8WruPl5uOfsoMl1YTsOAlkQDW2J3B8sce9zg1Gu."

// logins checks passwords. It remembers each user's last right one, since bcrypt is slow on purpose.
type logins struct {
	compare   func(hash, password []byte) error
	comparing sync.Mutex // Wrong passwords can then keep only one core busy.
	proofs    sync.Map   // a proof, by the user's name
}

// proof is a password that is known to fit a hash.
type proof struct {
	hash   secret.Secret
	digest [sha256.Size]byte
}

func (l *logins) accepts(request *http.Request, users map[string]secret.Secret) bool {
	name, password, isGiven := request.BasicAuth()
	if !isGiven {
		return false
	}
	hash, isUser := users[name]
	if !isUser {
		hash = decoyHash
	}
	given := proof{hash: hash, digest: sha256.Sum256([]byte(password))}
	if l.isProven(name, given) {
		return true
	}

	l.comparing.Lock()
	defer l.comparing.Unlock()
	if l.isProven(name, given) { // The probes of a scrape all come at once.
		return true
	}
	fits := l.compare([]byte(hash), []byte(password)) == nil
	if !fits || !isUser {
		return false
	}
	l.proofs.Store(name, given)
	return true
}

func (l *logins) isProven(name string, given proof) bool {
	known, _ := l.proofs.Load(name)
	return known == given
}
