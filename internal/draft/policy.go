package draft

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/survey"
)

const wideOpenWarning = "WARNING: the most common setting is all roles, which copies every member into every repository."

// voters are the projects, all of them read, that decide what a policy requires.
type voters []survey.Result

// agree says whether so many are nine in ten.
func (v voters) agree(count int) bool {
	return 10*count >= 9*len(v)
}

// tally is how many voters have each switch and each role on.
type tally struct {
	sync, allRoles int
	roles          map[string]int // by key
}

func (v voters) tally() tally {
	on := tally{roles: map[string]int{}}
	for _, voter := range v {
		if voter.Settings.Sync == client.On {
			on.sync++
		}
		if voter.Settings.AllRoles == client.On {
			on.allRoles++
		}
		for key := range syncedRoles(voter.Settings) {
			on.roles[key]++
		}
	}
	return on
}

func takes(fallback *policy.Policy, result survey.Result) bool {
	return result.Project.Policy == fallback && !result.Project.PolicyChosen
}

// chooseUsual finds the largest group with sync on, or else the largest, and returns those that it is among:
// the projects that the default applies to, or all if none of these is known in full.
func (d *Draft) chooseUsual(fallback *policy.Policy) voters {
	all := slices.DeleteFunc(slices.Clone(d.results), func(result survey.Result) bool { return result.Err != nil })
	for _, among := range []voters{slices.DeleteFunc(slices.Clone(all), func(result survey.Result) bool { return !takes(fallback, result) }), all} {
		if groups := slices.DeleteFunc(groupsOf(among), (*group).isUncertain); len(groups) > 0 {
			// A few projects that sync all roles must not open the policy to all.
			d.usual = groups[max(slices.IndexFunc(groups, func(g *group) bool { return g.sync && (!g.allRoles || g == groups[0]) }), 0)]
			return among
		}
	}
	return nil
}

func (d *Draft) addPolicy(among voters) error {
	if d.usual == nil {
		return errors.New("the API leaves out the roles or ticks of every project, so there is nothing to draft from: write the policy by hand")
	}
	if err := d.extend("policies", []config.Addition{d.policyEntry(among, quoter(d.Text))}); err != nil {
		return err
	}
	extended, err := load(d.Text)
	if err != nil {
		return err
	}
	for i := range d.results {
		result := &d.results[i]
		if takes(nil, *result) {
			result.Project.Policy = extended.DefaultPolicy
			result.Verdict = result.Project.Judge(result.Settings, result.Err, d.now)
		}
	}
	d.addedPolicy = true
	return nil
}

// policyEntry allows what the usual group has, and requires it only where the voters agree.
func (d *Draft) policyEntry(among voters, quote func(string) string) config.Addition {
	entry := config.Addition{Key: "default", Above: []string{
		fmt.Sprintf("Drafted on %s from the most common settings, those of %s.", d.today(), plural(len(d.usual.projects), "project")),
		"This describes the tenant, and is not advice: review it.",
	}}
	if d.usual.isWideOpen() {
		entry.Above = append(entry.Above, wideOpenWarning)
	}
	on := among.tally()
	trueOrAny := func(count int) string {
		if among.agree(count) {
			return "true"
		}
		return "any"
	}
	if isOn := among.agree(on.sync); isOn || among.agree(len(among)-on.sync) {
		entry.Fields = append(entry.Fields, fmt.Sprint("sync_enabled: ", isOn))
	}
	allRoles := "false"
	if d.usual.allRoles {
		allRoles = trueOrAny(on.allRoles)
	}
	entry.Fields = append(entry.Fields, "all_roles: "+allRoles)
	var roles []string
	for _, r := range d.usual.sharedRoles() {
		key := quote(r.name)
		if client.BuiltInName(r.name) != "" {
			key = r.name
		} else if len(key) > 1000 { // YAML wants a mark before so long a key.
			key = "? " + key
		}
		roles = append(roles, key+": "+trueOrAny(on.roles[r.key()]))
	}
	if roles != nil {
		entry.Fields = append(entry.Fields, "roles: {"+strings.Join(roles, ", ")+"}")
	}
	entry.Fields = append(entry.Fields, "other_roles: false")
	return entry
}
