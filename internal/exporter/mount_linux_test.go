package exporter

import (
	"fmt"
	"os"
	"syscall"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// mountAlone makes path lead to the file that it names now, as a mount of that file does. The function replaces the original.
func mountAlone(t *testing.T, path *string) (replace func()) {
	t.Helper()
	file, err := os.Open(*path)
	testkit.Must(t, err)
	t.Cleanup(func() { _ = file.Close() })
	*path = fmt.Sprint("/proc/self/fd/", file.Fd())
	return func() { testkit.Must(t, os.Rename(testkit.File(t, "new", "new"), file.Name())) }
}

func TestAReplacedFileThatIsMountedByItselfIsLoggedOnce(t *testing.T) {
	scenario(t, simulator.NewProjects(2), func(t *testing.T, r *rig) {
		r.options.ReloadInterval = 10 * time.Second
		replaceConfig, replaceKeys := mountAlone(t, &r.options.ConfigFile), mountAlone(t, &r.options.Auth.CredentialsFile)
		r.start().wantAllUp().want(1, reloadGauge)
		for i, replace := range []func(){replaceConfig, replaceKeys} {
			replace()
			for range 3 {
				advance(time.Minute)
				r.wantAllUp().want(0, reloadGauge)
			}
			testkit.Equal(t, "lines", r.logged("mount its folder"), i+1)
		}
		r.hangUps <- syscall.SIGHUP
		advance(0)
		testkit.Equal(t, "reloads", r.logged("Reloaded"), 0)
	})
}

func TestAFileThatNeverHadANameReloads(t *testing.T) {
	scenario(t, simulator.NewProjects(2), func(t *testing.T, r *rig) {
		mountAlone(t, &r.options.ConfigFile)()
		r.start().reload(listing(r.projects))
		r.wantAllUp().want(1, reloadGauge)
	})
}
