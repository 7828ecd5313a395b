package cli

import (
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

const (
	// No other flag has this for its default, so a wait for the wrong interval fails the tests.
	retryEvery = 7 * time.Second
	retryFlag  = "--start.retry-interval=7s"
	waitsLine  = `level=error msg="Cannot start; will try again"`
)

// starter runs start under a fake clock, in a folder of files that are all good until a test spoils one.
type starter struct {
	t       *testing.T
	good    map[string]string
	logs    testkit.Buffer
	hangUps chan os.Signal
	stop    context.CancelFunc
	ended   chan error
}

func withStarter(t *testing.T, test func(*testing.T, *starter)) {
	t.Helper()
	certificate := testkit.NewCertificate(t, "localhost")
	good := map[string]string{
		"config.yml":  "projects: [" + simulator.ID("shop") + "]",
		"web.yml":     "tls_server_config: {cert_file: tls.crt, key_file: tls.key}",
		"tls.crt":     testkit.Read(t, certificate.File),
		"tls.key":     testkit.Read(t, certificate.KeyFile),
		"ca.crt":      testkit.Read(t, certificate.File),
		"credentials": "[basic]\nak=a\nsk=b",
	}
	t.Chdir(t.TempDir())
	for name, content := range good {
		testkit.Write(t, name, content)
	}
	synctest.Test(t, func(t *testing.T) {
		test(t, &starter{t: t, good: good, hangUps: make(chan os.Signal, 1), ended: make(chan error, 1)})
	})
}

func (s *starter) begin() {
	f := parseArgs(s.t, []string{
		retryFlag, "--codearts.endpoint=http://127.0.0.1:1", "--config.file=config.yml",
		"--web.config.file=web.yml", "--codearts.ca-file=ca.crt", "--auth.credentials-file=credentials",
	})
	f.exporter.Dial = func(context.Context, string, string) (net.Conn, error) {
		s.t.Error("a service was called")
		return nil, net.ErrClosed
	}
	var ctx context.Context
	ctx, s.stop = context.WithCancel(s.t.Context())
	go func() {
		parts, err := start(ctx, f, s.hangUps, f.logger(&s.logs))
		if err == nil {
			parts.Close()
		}
		s.ended <- err
	}()
	synctest.Wait()
}

func (s *starter) pass(duration time.Duration) {
	<-time.After(duration)
	synctest.Wait()
}

func (s *starter) wantWaiting() {
	s.t.Helper()
	testkit.Equal(s.t, "is waiting", len(s.ended) == 0, true)
}

func (s *starter) outcome() error {
	s.t.Helper()
	synctest.Wait()
	if len(s.ended) == 0 {
		s.t.Fatal("it is still waiting")
	}
	return <-s.ended
}

func TestTheStartWaitsForEachFileUntilItCanBeUsed(t *testing.T) {
	spoilers := map[string]func(path string) error{
		"missing": func(string) error { return nil },
		"garbled": func(path string) error { return os.WriteFile(path, []byte("nope: x"), 0o600) },
		"folder":  func(path string) error { return os.Mkdir(path, 0o700) },
	}
	for file, wantInLog := range map[string]string{
		"config.yml": "config.yml", "web.yml": "--web.config.file", "tls.crt": "the certificates and keys", "tls.key": "the certificates and keys",
		"ca.crt": "--codearts.ca-file", "credentials": "--auth.credentials-file",
	} {
		for fault, spoil := range spoilers {
			t.Run(file+" "+fault, func(t *testing.T) {
				withStarter(t, func(t *testing.T, s *starter) {
					testkit.Must(t, os.Remove(file))
					testkit.Must(t, spoil(file))
					s.begin()
					s.pass(6 * retryEvery)
					testkit.Contains(t, s.logs.String(), waitsLine, wantInLog, "interval=7s")
					testkit.Equal(t, "lines in the log", strings.Count(s.logs.String(), "\n"), 1)

					testkit.Must(t, os.RemoveAll(file))
					testkit.Write(t, file, s.good[file])
					s.pass(retryEvery - time.Millisecond)
					s.wantWaiting()
					s.pass(time.Millisecond)
					testkit.Must(t, s.outcome())
				})
			})
		}
	}
}

func TestTheStartWaitsForCipherSuitesThatTheServerTakes(t *testing.T) {
	const hardened = "tls_server_config: {cert_file: tls.crt, key_file: tls.key, cipher_suites: [TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384]}\n"
	withStarter(t, func(t *testing.T, s *starter) {
		testkit.Write(t, "web.yml", hardened)
		s.begin()
		s.wantWaiting()
		testkit.Contains(t, s.logs.String(), waitsLine, "--web.config.file", "http2: false")

		testkit.Write(t, "web.yml", hardened+"http_server_config: {http2: false}")
		s.pass(retryEvery)
		testkit.Must(t, s.outcome())
	})
}

func TestAWaitLogsEachChangeOfItsCause(t *testing.T) {
	withStarter(t, func(t *testing.T, s *starter) {
		testkit.Write(t, "config.yml", "first: 1")
		s.begin()
		for _, key := range []string{"first", "second", "first"} {
			testkit.Write(t, "config.yml", key+": 1")
			s.pass(3 * retryEvery)
			logged := s.logs.Take()
			testkit.Equal(t, "lines about "+key, strings.Count(logged, waitsLine), 1)
			testkit.Contains(t, logged, key)
		}
	})
}

func TestSIGHUPTriesTheStartAtOnce(t *testing.T) {
	withStarter(t, func(t *testing.T, s *starter) {
		testkit.Must(t, os.Remove("credentials"))
		s.begin()
		s.hangUps <- syscall.SIGHUP
		synctest.Wait()
		s.wantWaiting()
		testkit.Write(t, "credentials", s.good["credentials"])
		s.hangUps <- syscall.SIGHUP
		testkit.Must(t, s.outcome())
	})
}

func TestAStopEndsTheWaitAtOnce(t *testing.T) {
	withStarter(t, func(t *testing.T, s *starter) {
		testkit.Must(t, os.Remove("credentials"))
		s.begin()
		s.wantWaiting()
		s.stop()
		testkit.Equal(t, "outcome", s.outcome(), errStoppedWhileWaiting)
	})
}

// runStopped runs a command that has already been told to stop, so one that waits ends too.
func runStopped(t *testing.T, args ...string) (code int, stderr string) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	stop()
	var output testkit.Buffer
	code = run(ctx, args, &output, &output)
	return code, output.String()
}

func TestOnlyAServerWithTheFlagWaits(t *testing.T) {
	absent := "--config.file=" + filepath.Join(t.TempDir(), "absent.yml")
	for args, waits := range map[string]bool{
		retryFlag:                          true,
		"serve " + retryFlag:               true,
		"":                                 false,
		"--start.retry-interval=0":         false,
		"check " + retryFlag:               false,
		"draft " + retryFlag:               false,
		"--config.check " + retryFlag:      false,
		"--scrape.timeout=10 " + retryFlag: false,
		"--web.telemetry-path=/status " + retryFlag: false,
	} {
		wantCode := exitUnknown
		if waits {
			wantCode = exitOK
		}
		code, stderr := runStopped(t, append(strings.Fields(args), absent)...)
		testkit.Equal(t, "exit code of "+args, code, wantCode)
		testkit.Equal(t, "waits with "+args, strings.Contains(stderr, "will try again"), waits)
	}
}

func TestAPortThatIsTakenEndsTheRunThoughItMayWait(t *testing.T) {
	taken, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	testkit.Must(t, err)
	defer taken.Close()
	code, _, stderr := runCommand(t, "--demo", retryFlag, "--web.listen-address="+taken.Addr().String())
	testkit.Equal(t, "exit code", code, exitFailure)
	testkit.Contains(t, stderr, "check --web.listen-address")
}

func TestALateFailureWithAnotherCauseDoesNotBlameTheAddress(t *testing.T) {
	certificate := testkit.NewCertificate(t, "localhost")
	// The check before the start uses the key up.
	webConfig := fmt.Sprintf("tls_server_config: {cert_file: %q, key_file: %q}", certificate.File, pipeOf(t, testkit.Read(t, certificate.KeyFile)))
	code, _, stderr := runCommand(t, "--demo", "--web.listen-address=127.0.0.1:0", "--web.config.file="+testkit.File(t, "web.yml", webConfig))
	testkit.Equal(t, "exit code", code, exitFailure)
	testkit.Contains(t, stderr, `msg="Cannot serve"`, "key")
	testkit.Lacks(t, stderr, "--web.listen-address")
}

func TestAFailureOfAnOpenPortDoesNotBlameTheAddress(t *testing.T) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	testkit.Must(t, err)
	_, err = new(net.ListenConfig).Listen(t.Context(), "tcp", listener.Addr().String())
	testkit.Equal(t, "a port that is taken is blamed", isAboutAddress(err), true)

	testkit.Must(t, listener.Close())
	_, err = listener.Accept()
	testkit.Refused(t, err, "accept tcp")
	testkit.Equal(t, "a failed accept is blamed", isAboutAddress(err), false)
}

func TestEachOfSeveralAddressesIsChecked(t *testing.T) {
	for wrong := range 3 {
		args := slices.Repeat([]string{"--web.listen-address=127.0.0.1:0"}, 3)
		args[wrong] = "--web.listen-address=29810"
		code, stderr := runStopped(t, append(args, retryFlag, "--config.file=absent.yml")...)
		testkit.Equal(t, fmt.Sprint("exit code with a wrong address at ", wrong), code, exitFailure)
		testkit.Contains(t, stderr, "29810", "HOST:PORT")
	}
}

func TestAnAddressOfTheWrongFormEndsTheRunBeforeTheWait(t *testing.T) {
	absent := "--config.file=" + filepath.Join(t.TempDir(), "absent.yml")
	for _, address := range []string{
		"29810", "localhost", "::1:29810", "[::1]", "http://localhost:29810", ":99999", ":-1", ":29810/metrics", "vsock://29810", "vsock://:port", "vsock://:4294967296",
	} {
		code, stderr := runStopped(t, retryFlag, absent, "--web.listen-address=127.0.0.1:0", "--web.listen-address="+address)
		testkit.Equal(t, "exit code for "+address, code, exitFailure)
		testkit.Contains(t, stderr, "check --web.listen-address", "HOST:PORT")
		testkit.Lacks(t, stderr, "will try again")
	}
}

func TestAnAddressThatMayWorkLetsTheRunWait(t *testing.T) {
	absent := "--config.file=" + filepath.Join(t.TempDir(), "absent.yml")
	addresses := []string{"", ":", ":29810", ":http", "[::1]:29810", "not-yet.invalid:29810", "vsock://:29810", "vsock://:4294967295/"}
	if runtime.GOOS == "linux" {
		addresses = append(addresses, "29810 --web.systemd-socket")
	}
	for _, address := range addresses {
		code, stderr := runStopped(t, append(strings.Fields("--web.listen-address="+address), retryFlag, absent)...)
		testkit.Equal(t, "exit code for "+address, code, exitOK)
		testkit.Contains(t, stderr, "will try again")
	}
}

func TestCheckingTheConfigIgnoresTheAddressAndTheWebConfig(t *testing.T) {
	code, _, stderr := runCommand(t, "--demo", "--config.check", "--web.listen-address=29810", "--web.config.file=absent.yml")
	testkit.Equal(t, "exit code after "+stderr, code, exitOK)
}

// pipeOf returns a path like the one that a shell makes of <(echo text).
func pipeOf(t *testing.T, text string) string {
	t.Helper()
	reader, writer, err := os.Pipe()
	testkit.Must(t, err)
	t.Cleanup(func() { _ = reader.Close() })
	pipe := fmt.Sprintf("/dev/fd/%d", reader.Fd())
	_, err = writer.WriteString(text)
	testkit.Must(t, err)
	testkit.Must(t, writer.Close())
	if _, err := os.Stat(pipe); err != nil {
		t.Skip("this system has no /dev/fd")
	}
	return pipe
}

func TestAWebConfigFromAPipeEndsTheRunUnread(t *testing.T) {
	const users = "basic_auth_users: {}"
	for _, waiting := range []string{"--start.retry-interval=0", retryFlag} {
		pipe := pipeOf(t, users)
		code, stderr := runStopped(t, waiting, "--config.file=absent.yml", "--web.config.file="+pipe)
		testkit.Equal(t, "exit code with "+waiting, code, exitUnknown)
		testkit.Contains(t, stderr, "--web.config.file: a pipe cannot be read twice", "put it in a file")
		testkit.Lacks(t, stderr, "will try again")
		testkit.Equal(t, "what is left in the pipe", testkit.Read(t, pipe), users)
	}
}

func TestAWebConfigThatIsNotUsedUpDoesNoHarm(t *testing.T) {
	for _, args := range [][]string{
		{"--web.config.file=" + os.DevNull},
		{"--web.config.file=" + pipeOf(t, "x"), "--config.check"},
		{"--web.config.file=" + pipeOf(t, "x"), "check", "--config.check"},
	} {
		code, stderr := runStopped(t, append(args, "--demo", "--web.listen-address=127.0.0.1:0")...)
		testkit.Equal(t, "exit code after "+stderr, code, exitOK)
	}
}

func TestAConfigFromAPipeIsNotTriedAgainAsAnEmptyOne(t *testing.T) {
	pipe := pipeOf(t, atMost)
	code, stderr := runStopped(t, retryFlag, "--config.file="+pipe, "--codearts.project="+simulator.ID("shop"), "--codearts.endpoint=http://127.0.0.1:1")
	testkit.Equal(t, "exit code", code, exitUnknown)
	testkit.Contains(t, stderr, "no credential found", "put it in a file")
}
