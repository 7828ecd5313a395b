package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"codearts_repo_exporter/internal/policy"
)

// excuse is a line about an exception. Each exception that ends soon has one line that says so.
type excuse struct {
	Text     string
	EndsSoon bool
}

func (e excuse) String() string {
	if e.EndsSoon {
		return e.Text + " (ends within 7 days)"
	}
	return e.Text
}

// excuses says what each exception excuses. It leaves nothing out.
func (p project) excuses(now time.Time) (lines []excuse) {
	for _, exception := range p.Project.Exceptions {
		endsSoon := exception.EndsSoon(p.Settings.Sync, now)
		excused := p.excusedBy(exception)
		if len(excused) == 0 {
			if endsSoon { // The summary counts it, and it may be needed once the project is read.
				subject := cmp.Or(exception.Role, exception.Setting)
				lines = append(lines, excuse{Text: "The exception for " + subject + " holds until " + exception.Until + ": " + exception.Reason, EndsSoon: true})
			}
			continue
		}
		lines = append(lines, excuse{Text: explain(excused[0]), EndsSoon: endsSoon})
		var others []string
		for _, f := range excused[1:] {
			others = append(others, roleInList(f.RoleName, f.IsOfNamesake))
		}
		if others != nil {
			lines = append(lines, excuse{Text: "The same exception covers the roles " + strings.Join(others, ", ")})
		}
		if exception.LacksWhile(p.Settings) {
			const advice = "Switching sync on would sync every role, and still be excused: add while: sync_off to the exception on line %d"
			lines = append(lines, excuse{Text: fmt.Sprintf(advice, exception.Line)})
		}
	}
	return lines
}

func (p project) excusedBy(exception *policy.Exception) []policy.Finding {
	all := append(slices.Clone(p.Findings), p.Denial)
	return slices.DeleteFunc(all, func(f policy.Finding) bool { return !f.Excused || f.Exception != exception })
}

func (p project) countEndingSoon(now time.Time) (count int) {
	for _, exception := range p.Project.Exceptions {
		if exception.EndsSoon(p.Settings.Sync, now) {
			count++
		}
	}
	return count
}
