//go:build e2e

package e2e

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

var screenshots = flag.String("screenshots", "", "folder to save screenshots of the status page in")

type browser struct {
	t   *testing.T
	tab context.Context
}

func startBrowser(t *testing.T) browser {
	t.Helper()
	path, err := exec.LookPath("chromium")
	testkit.Must(t, err)
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Env("HOME="+t.TempDir()), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.WSURLReadTimeout(time.Minute))
	limited, stopClock := context.WithTimeout(context.Background(), 2*time.Minute)
	allocator, stopAllocator := chromedp.NewExecAllocator(limited, options...)
	tab, _ := chromedp.NewContext(allocator)
	t.Cleanup(func() {
		_ = chromedp.Cancel(tab)
		stopAllocator()
		stopClock()
	})
	return browser{t, tab}
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	testkit.Must(b.t, chromedp.Do(b.tab, steps...))
}

func (b browser) evaluate(expression string) string {
	b.t.Helper()
	result, err := chromedp.Run(b.tab, chromedp.Evaluate[string]("String("+expression+")"))
	testkit.Must(b.t, err)
	return result
}

func (b browser) texts(selector string) string {
	b.t.Helper()
	return b.evaluate(fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.innerText).join('|')", selector))
}

// lookAt checks the open page at several widths, in light and dark.
func (b browser) lookAt(name string) {
	b.t.Helper()
	for scheme, background := range map[string]string{"light": "rgb(255, 255, 255)", "dark": "rgb(20, 24, 29)"} {
		_, err := chromedp.Call(b.tab, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
		})
		testkit.Must(b.t, err)
		testkit.Equal(b.t, "background", b.evaluate("getComputedStyle(document.body).backgroundColor"), background)
		for _, width := range []int64{360, 1280} {
			b.do(chromedp.EmulateViewport(width, 900))
			view := fmt.Sprintf("%s-%s-%d", name, scheme, width)
			testkit.Equal(b.t, view+" scrolls sideways", b.evaluate("document.documentElement.scrollWidth > innerWidth"), "false")
			if *screenshots != "" {
				image, err := chromedp.Run(b.tab, chromedp.CaptureScreenshot())
				testkit.Must(b.t, err)
				testkit.Write(b.t, filepath.Join(*screenshots, view+".png"), string(image))
			}
		}
	}
}

func TestStatusPageOfTheDemo(t *testing.T) {
	exporter, b := startServer(t, binary, "--demo"), startBrowser(t)
	b.do(chromedp.Navigate("http://"+exporter.address), chromedp.Click(chromedp.CSS(`a[href="./status"]`)), chromedp.WaitVisible(chromedp.CSS("table")))
	testkit.Contains(t, b.texts("main"), "simulated", "Role Viewer is on, expected off", "codeartsrepo::getProjectSetting", "Request id 5eed")
	testkit.Contains(t, b.texts("tbody th bdi"), "data-platform|hackathon|storefront|hr-portal|search|legacy-erp")
	testkit.Equal(t, "resources loaded", b.evaluate("performance.getEntriesByType('resource').length"), "0")
	b.lookAt("demo")

	b.do(chromedp.SendKeys(chromedp.CSS("input"), "订单"), chromedp.Click(chromedp.CSS("button")), chromedp.WaitVisible(chromedp.CSS("#matches")))
	testkit.Equal(t, "filtered projects", b.texts("tbody th bdi"), "订单中心")
}

func TestStatusPageWithManyProjectsAndHostileNames(t *testing.T) {
	const attack = `"><img src=x onerror=alert(1)>`
	odd := simulator.NewProject("odd").WithTick("<script>", true).WithTick(strings.Repeat("long", 250), false).WithRoleCount(110)
	projects := append(simulator.NewProjects(999), odd)
	config := "policies: {default: {other_roles: off, roles: {Developer: on, Committer: on}}}\nprojects:\n"
	for _, project := range projects {
		config += fmt.Sprintf("- {id: %s, name: %q}\n", project.ID, strings.Replace(project.Name, "odd", attack, 1))
	}
	cloud := simulator.New(projects...)
	cloud.SetFaults(simulator.OnProject(projects[500].ID, simulator.Reply(403, `{"error_msg":"<script>alert(1)</script>"}`)))
	exporter := startExporter(t, cloud, "--config.file="+testkit.File(t, "config.yml", config), "--codearts.rate-limit=0", "--scrape.timeout=1m")

	b := startBrowser(t)
	b.do(chromedp.Navigate("http://"+exporter.address+"/status"), chromedp.Click(chromedp.CSS("summary")))
	testkit.Equal(t, "projects", b.evaluate("document.querySelectorAll('tbody').length"), "1000")
	testkit.Equal(t, "custom roles", b.evaluate("document.querySelectorAll('details[open] li').length"), "100")
	testkit.Contains(t, b.texts("tbody:nth-of-type(-n+2)"), attack, "Role <script> is on", "<script>alert(1)</script>")
	testkit.Equal(t, "injected elements", b.evaluate("document.querySelectorAll('script, img').length"), "0")
	b.lookAt("large")

	b.do(chromedp.SendKeys(chromedp.CSS("input"), attack), chromedp.Click(chromedp.CSS("button")), chromedp.WaitVisible(chromedp.CSS("#matches")))
	testkit.Equal(t, "filtered projects", b.texts("tbody th bdi"), attack)
	testkit.Equal(t, "injected elements", b.evaluate("document.querySelectorAll('script, img').length"), "0")
}
