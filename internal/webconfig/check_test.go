package webconfig

import (
	"fmt"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

const (
	strongSuite = "TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384"
	http2Suite  = "TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256"
)

// withTLS returns a usable web config that ends inside tls_server_config.
func withTLS(t *testing.T) string {
	t.Helper()
	certificate := testkit.NewCertificate(t, "localhost")
	return fmt.Sprintf("tls_server_config:\n  cert_file: %q\n  key_file: %q\n", certificate.File, certificate.KeyFile)
}

func checkText(t *testing.T, text string) error {
	t.Helper()
	return Check(testkit.File(t, "web.yml", text))
}

func TestWhatAServerCanStartWithPasses(t *testing.T) {
	testkit.Must(t, Check(""))
	usable := withTLS(t)
	for _, text := range []string{
		"",
		usable,
		usable + "  cipher_suites: [" + strongSuite + ", " + http2Suite + "]",
		usable + "  cipher_suites: [" + strongSuite + "]\nhttp_server_config: {http2: false}",
		usable + "  cipher_suites: [" + strongSuite + "]\n  min_version: TLS13",
		"tls_server_config: {cipher_suites: [" + strongSuite + "]}", // With no certificate, this is plain HTTP.
	} {
		testkit.Must(t, checkText(t, text))
	}
}

func TestSuitesThatHTTP2RefusesGetBothFixes(t *testing.T) {
	err := checkText(t, withTLS(t)+"  cipher_suites: ["+strongSuite+"]")
	testkit.Refused(t, err, "--web.config.file", http2Suite, "add one of the suites", "set http2: false under http_server_config")
}
