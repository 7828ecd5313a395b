//go:build e2e

package e2e

import (
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

// The package deploy tests the message's wording and size.
func TestAlertmanagerRendersTheChatMessage(t *testing.T) {
	t.Parallel()
	const data = `{
		"CommonLabels": {"alertname": "CodeArtsRepoPolicyViolation", "team": "R&D"},
		"CommonAnnotations": {"description": "Correct it."},
		"Alerts": [{"Status": "firing", "Annotations": {"summary": "浏览者 is on."}}, {"Status": "resolved", "Annotations": {"summary": "Tester is on."}}]
	}`
	text := run(t, "amtool", "template", "render", "--template.glob=codearts_repo.tmpl", `--template.text={{ template "codearts_repo.text" . }}`,
		"--template.data="+testkit.File(t, "alerts.json", data))
	testkit.Equal(t, "message", text, "CodeArtsRepoPolicyViolation, team R&D\n\nFiring: 1\n- 浏览者 is on.\n\nCorrect it.\n\n"+
		"No longer firing, which does not always mean fixed: 1\n- Tester is on.")
}
