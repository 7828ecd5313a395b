package roster

import (
	"fmt"
	"slices"

	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
)

func (l *List) applyRules(rules []config.Rule, found Found) (warnings []config.Warning) {
	ruled := make([]bool, len(l.Projects)) // whether a rule has given the project its policy
	for _, rule := range rules {
		matched := false
		shadowed := rule.SetsPolicy // until it matches a project that no earlier rule has given a policy
		var caught []string         // the projects that it gives its policy by a slip
		for i := range l.Projects {
			project := &l.Projects[i]
			hadPolicy := project.PolicyChosen
			if !rule.Apply(project) {
				continue
			}
			matched = true
			mayBeBySlip := !hadPolicy && rule.Slip.Explains(project.Name)
			if mayBeBySlip && l.Config.HasPolicyBySlip(*project) {
				project.PolicyInDoubt = true
				caught = append(caught, project.Name)
			}
			if !ruled[i] {
				shadowed = false
				ruled[i] = project.PolicyChosen && !hadPolicy
			}
		}
		if caught != nil && rule.Slip.Meant != nil {
			warnings = append(warnings, wildcardWarning(rule.Line, rule.Name, rule.Slip, "gives its policy to", caught))
		}
		subject := fmt.Sprintf("line %d: the rule for %.60q ", rule.Line, rule.Name)
		if !matched {
			warnings = append(warnings, config.UnusedRule.Warning(subject+"matches no project's name: correct or remove it"))
		} else if shadowed {
			warnings = append(warnings, config.UnusedRule.Warning(subject+"gives no project its policy, since an earlier rule wins: move it up or remove it"))
		}
	}
	if l.Discovery.Enabled && slices.ContainsFunc(rules, func(rule config.Rule) bool { return rule.SetsPolicy }) {
		warnings = append(warnings, l.holdBackNameless(found)...)
	}
	return warnings
}

// holdBackNameless keeps a project from passing under the default while the name that may choose its policy is awaited.
func (l *List) holdBackNameless(found Found) (warnings []config.Warning) {
	for i := range l.Projects {
		project := &l.Projects[i]
		if project.Name != "" || project.PolicyChosen {
			continue
		}
		if found.WasComplete {
			text := "discovery gives project " + project.ID + " no name for the rules to match: give it a name or a policy in the config"
			warnings = append(warnings, config.NamelessProject.Warning(text))
		} else {
			project.Policy = &policy.Policy{Undecided: true}
		}
	}
	return warnings
}
