package webconfig

import (
	"crypto/tls"

	"github.com/prometheus/common/config/secret"
	"github.com/prometheus/exporter-toolkit/web"
	yaml "go.yaml.in/yaml/v2" // The toolkit's version, so that both read the same users.
)

// demands are what a web config asks of a client. The zero value is nothing.
type demands struct {
	users       map[string]secret.Secret // their bcrypt hashes, by name
	certificate certificateDemand
}

// certificateDemand is higher where it lets fewer in.
type certificateDemand int

const (
	noCertificate certificateDemand = iota
	anyCertificate
	verifiedCertificate
)

var demandOfClientAuthType = map[string]certificateDemand{
	"RequireAnyClientCert":       anyCertificate,
	"RequireClientCert":          anyCertificate,
	"RequireAndVerifyClientCert": verifiedCertificate,
}

// The toolkit also refuses a client with no certificate where one is optional, but must have one of client_allowed_sans.
var demandWithAllowedNames = map[string]certificateDemand{
	"RequestClientCert":       anyCertificate,
	"VerifyClientCertIfGiven": verifiedCertificate,
}

func parseDemands(text []byte) (demands, error) {
	var config web.Config
	if err := yaml.UnmarshalStrict(text, &config); err != nil {
		return demands{}, err
	}
	certificate := demandOfClientAuthType[config.TLSConfig.ClientAuth]
	if config.TLSConfig.ClientAllowedSans != nil {
		certificate = max(certificate, demandWithAllowedNames[config.TLSConfig.ClientAuth])
	}
	return demands{users: config.Users, certificate: certificate}, nil
}

func (d demands) hasLogin() bool {
	return len(d.users) > 0
}

// followedBy returns the demands that hold once the file says next, and whether they are more than that.
// A login and a verified certificate can take each other's place. Otherwise neither can be dropped.
func (d demands) followedBy(next demands) (_ demands, holdsOn bool) {
	addsLogin := !d.hasLogin() && next.hasLogin()
	addsCertificate := d.certificate < verifiedCertificate && next.certificate == verifiedCertificate
	if addsLogin || addsCertificate {
		return next, false
	}
	if d.hasLogin() && !next.hasLogin() {
		next.users = d.users
		holdsOn = true
	}
	if next.certificate < d.certificate {
		next.certificate = d.certificate
		holdsOn = true
	}
	return next, holdsOn
}

// isMetBy takes nil for plain HTTP.
func (c certificateDemand) isMetBy(connection *tls.ConnectionState) bool {
	switch {
	case c == noCertificate:
		return true
	case connection == nil:
		return false
	case c == anyCertificate:
		return len(connection.PeerCertificates) > 0
	default:
		return len(connection.VerifiedChains) > 0
	}
}
