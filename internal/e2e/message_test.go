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
		"Alerts": [
			{"Status": "firing", "StartsAt": "2026-03-02T09:00:00Z", "Annotations": {"summary": "Guest is on."}},
			{"Status": "firing", "StartsAt": "2026-03-02T12:00:00Z", "Annotations": {"summary": "浏览者 is on."}},
			{"Status": "resolved", "EndsAt": "2026-03-02T19:00:00+08:00", "Annotations": {"summary": "Intern is on."}},
			{"Status": "resolved", "EndsAt": "2026-03-02T12:00:00Z", "Annotations": {"summary": "Tester is on."}}
		]
	}`
	text := run(t, "amtool", "template", "render", "--template.glob=codearts_repo.tmpl", `--template.text={{ template "codearts_repo.text" . }}`,
		"--template.data="+testkit.File(t, "alerts.json", data))
	testkit.Equal(t, "message", text, "CodeArtsRepoPolicyViolation, team R&D\n\nFiring: 2\n- 浏览者 is on.\n- Guest is on.\n\nCorrect it.\n\n"+
		"No longer firing, which does not always mean fixed: 2\n- Tester is on.\n- Intern is on.")
}
