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
		matched, shadowed := false, rule.SetsPolicy
		for i := range l.Projects {
			project := &l.Projects[i]
			if hadPolicy := project.PolicyChosen; rule.Apply(project) {
				matched, shadowed = true, shadowed && ruled[i]
				ruled[i] = ruled[i] || project.PolicyChosen != hadPolicy
			}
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
		switch project := &l.Projects[i]; {
		case project.Name != "" || project.PolicyChosen:
		case !found.WasComplete:
			project.Policy = &policy.Policy{Undecided: true}
		default:
			warnings = append(warnings, config.NamelessProject.Warning("discovery gives project "+project.ID+" no name for the rules to match: give it a name or a policy in the config"))
		}
	}
	return warnings
}
