package collector

import (
	"fmt"
	"strings"
	"testing"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

const buildInfoName = prefix + "exporter_build_info"

const reference = `<!-- Generated from collector/metrics.go by "make generate". -->
# Metrics

Start with ´codearts_repo_project_status´ for each project's verdict, and ´codearts_repo_policy_violation´ for what is
wrong: it is 1 for a violation, and 0 for what is right or excused. [The switches](#what-the-switches-mean) are explained below.

**Unknown is never shown as off.** A project that could not be read in full has ´project_up´ 0 and no series about
its current settings. A switch or a time that the API leaves out has no series either. But an all-roles switch that is left
out, as in Huawei's own example reply, counts as off for a role's effective state, and so for policies and alerts.

| Name | Type | Labels | Meaning |
|---|---|---|---|
%s
The usual ´go_*´ and ´process_*´ metrics are there too.

- ´operation´ is ´member_setting´, ´list_projects´ or ´iam_token´, which also counts calls to the pod identity agent.
- ´reason´ is one of %s. See [errors](errors.md#by-reason).
- ´status´ is one of the [five verdicts](policies.md#verdicts). ´policy´ is empty where there is none.
- ´setting´ is ´sync_enabled´, ´all_roles´, ´role´ or, for an exception, ´forbidden´. ´expected´ is ´on´ or ´off´. See [policies](policies.md).
- ´kind´ is one of the [kinds of warning](policies.md#warnings).
- ´role_type´ is ´template-customized-inst´ for a built-in role, and something else for a custom one.
- ´role_id´ is opaque and can differ between projects. Compare projects by ´role_name´.

## What the switches mean

With the main switch on, project members who hold a ticked role are copied into every repository and repository group
of the project. With the all-roles switch on as well, every member is. A role's **effective** state is whether it ends
up synced.

The built-in Project manager is synced whenever the main switch is on, whatever its tick. With the main switch off, the
exporter counts it as not synced, though Huawei's guides disagree on that.

Members can also be added by hand or by member group, so "not synced" does not mean "no access".

What a synced member may do depends on the role's permissions, which the exporter cannot read. These are Huawei's
**defaults**, which a project can change:

| Role | Clone and push | Merge |
|---|---|---|
| Project manager, Committer | yes | yes |
| Developer, System engineer | yes | can be granted |
| Product manager, Test manager, Operation manager, Tester, Participant | can be granted | never |
| Viewer | never | never |
| A custom role | can be granted, or copied from another role | can be granted, or copied from another role |

No permission controls viewing, so every synced member can probably browse the code in the console. A repository
that is made public is open whatever the switches say.

## Examples

´´´promql
# Projects in violation, by team
count by (team) (
  max by (project_id, team) (codearts_repo_project_info) and on (project_id) codearts_repo_project_status{status="violation"}
)

# Projects that sync their viewers, by name
max by (project_id, project_name) (codearts_repo_project_info)
  and on (project_id) (codearts_repo_member_role_sync_effective{role_name=~"Viewer|浏览者"} == 1)

# Projects that no replica of the exporter can read
max by (project_id) (codearts_repo_project_up) == 0
´´´
`

func TestReferenceIsCurrent(t *testing.T) {
	var rows strings.Builder
	build := metric{
		name: buildInfoName, kind: "gauge", help: "The exporter's build. Always 1.",
		labels: []string{"version", "revision", "branch", "goversion", "goos", "goarch", "tags"},
	}
	for _, family := range append(table, build) {
		fmt.Fprintf(&rows, "| `%s` | %s | %s | %s |\n", family.name, family.kind, codeList(family.labels), family.help)
	}
	page := fmt.Sprintf(strings.ReplaceAll(reference, "´", "`"), rows.String(), codeList(client.Reasons()))
	testkit.Golden(t, "../docs/metrics.md", page)
}

func codeList[T ~string](names []T) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = "`" + string(name) + "`"
	}
	return strings.Join(quoted, ", ")
}
