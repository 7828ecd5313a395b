// Package report shows the results of a read as a table, JSON, CSV or a page.
package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/fleet"
	"codearts_repo_exporter/internal/policy"
)

// status is a project's verdict.
type status string

const (
	violating  status = "violation"
	unreadable status = "unreadable"
	incomplete status = "incomplete" // no violation, but the API left out a tick that the policy checks
	compliant  status = "compliant"
	noPolicy   status = "no_policy"
)

var problemsFirst = []status{violating, unreadable, incomplete, compliant, noPolicy}

// Report is the results with their verdicts, problems first.
type Report struct {
	Summary  Summary
	Warnings []string
	// DiscoveryError is set if projects may be missing from the report.
	DiscoveryError *client.Error

	at        time.Time
	simulated bool
	projects  []project
}

// Summary counts projects by their verdict.
type Summary struct {
	Projects   int `json:"projects"`
	Violating  int `json:"violation"`
	Unreadable int `json:"unreadable"`
	Incomplete int `json:"incomplete"`
	Compliant  int `json:"compliant"`
	NoPolicy   int `json:"no_policy"`
}

type project struct {
	fleet.Result
	status   status
	findings []policy.Finding
}

// New judges results.
func New(results []fleet.Result, discovery fleet.Discovery, simulated bool) *Report {
	r := &Report{at: time.Now().UTC().Truncate(time.Second), simulated: simulated, Warnings: []string{}, DiscoveryError: discovery.Err}
	if len(results) == 0 && discovery.Err == nil {
		r.Warnings = append(r.Warnings, "discovery selected no project: check its scope, include and exclude")
	}
	var speller policy.Speller
	counts := map[status]int{}
	for _, result := range results {
		judged := judge(result)
		r.projects = append(r.projects, judged)
		counts[judged.status]++
		if result.Err == nil {
			speller.Observe(result.Project.Policy, result.Settings)
		}
	}
	r.Summary = Summary{len(results), counts[violating], counts[unreadable], counts[incomplete], counts[compliant], counts[noPolicy]}
	for _, typo := range speller.Take() {
		r.Warnings = append(r.Warnings, typo.String())
	}
	slices.SortFunc(r.projects, func(a, b project) int {
		return cmp.Or(
			cmp.Compare(slices.Index(problemsFirst, a.status), slices.Index(problemsFirst, b.status)),
			cmp.Compare(strings.ToLower(a.Project.DisplayName()), strings.ToLower(b.Project.DisplayName())),
			cmp.Compare(a.Project.ID, b.Project.ID),
		)
	})
	return r
}

func judge(result fleet.Result) project {
	if result.Err != nil {
		return project{result, unreadable, nil}
	}
	judged := project{result, compliant, result.Project.Policy.Check(result.Settings)}
	switch {
	case result.Project.Policy == nil:
		judged.status = noPolicy
	case slices.ContainsFunc(judged.findings, policy.Finding.Violated):
		judged.status = violating
	case len(judged.problems()) > 0:
		judged.status = incomplete
	}
	return judged
}

// problems are the findings that are violated, or could not be judged.
func (p project) problems() []policy.Finding {
	return slices.DeleteFunc(slices.Clone(p.findings), func(f policy.Finding) bool { return f.Actual == f.Expected })
}

// finding returns the worst finding about a switch or a role, or the zero one if it was not checked.
func (p project) finding(setting string, role client.Role) (worst policy.Finding) {
	for _, f := range p.findings {
		if f.Setting == setting && f.RoleID == role.ID && f.RoleName == role.Name && !worst.Violated() {
			worst = f
		}
	}
	return worst
}

func (p project) policyName() string {
	if p.Project.Policy == nil {
		return ""
	}
	return p.Project.Policy.Name
}

// cause says why an unreadable project could not be read.
func (p project) cause() string {
	return string(p.Err.Reason) + ": " + p.Err.Error()
}

// explanations says each problem in words. A project with hundreds gets the first few and a count.
func (p project) explanations() (lines []string) {
	const most = 10
	problems := p.problems()
	for _, f := range problems[:min(len(problems), most)] {
		lines = append(lines, explain(f))
	}
	if len(problems) > most {
		lines = append(lines, fmt.Sprintf("and %d more roles", len(problems)-most))
	}
	return lines
}

func explain(f policy.Finding) string {
	subject, actual := "Role "+f.RoleName, policy.Word(f.Actual)
	switch {
	case f.Setting == policy.SettingSync:
		subject = "Sync"
	case f.Setting == policy.SettingAllRoles:
		subject = "The all-roles switch"
	case f.Missing:
		actual = "missing"
	}
	return fmt.Sprintf("%s is %s, expected %s", subject, actual, policy.Word(f.Expected))
}

func (s status) words() string {
	return strings.ReplaceAll(string(s), "_", " ")
}
