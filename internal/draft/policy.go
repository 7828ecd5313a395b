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

// certainGroups are those whose synced roles are all known. Only they can be the usual group.
func (v voters) certainGroups() []*group {
	return slices.DeleteFunc(groupsOf(v), (*group).isUncertain)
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

// takesDefault says whether the project has no policy of its own. The default is nil where there is none yet.
func takesDefault(result survey.Result, fallback *policy.Policy) bool {
	return result.Project.Policy == fallback && !result.Project.PolicyChosen
}

// chooseUsual returns the group that a new policy goes by, and the projects that it was chosen among: those that
// take the default, or all if none of these is known in full. The group is nil if no project is.
func chooseUsual(results []survey.Result, fallback *policy.Policy) (*group, voters) {
	var read, takingDefault voters
	for _, result := range results {
		if !wasRead(result) {
			continue
		}
		read = append(read, result)
		if takesDefault(result, fallback) {
			takingDefault = append(takingDefault, result)
		}
	}
	for _, among := range []voters{takingDefault, read} {
		certain := among.certainGroups()
		if len(certain) > 0 {
			return largestWithSync(certain), among
		}
	}
	return nil, nil
}

// largestWithSync takes the groups largest first, and returns the first of them if no other will do.
// It passes over a smaller group that syncs all roles, or a few projects could open the policy to everyone.
func largestWithSync(groups []*group) *group {
	largest := groups[0]
	if largest.sync {
		return largest
	}
	for _, g := range groups {
		if g.sync && !g.isWideOpen() {
			return g
		}
	}
	return largest
}

func (d *Draft) addPolicy(given *config.Config) error {
	if given.MisspeltDefault != "" { // A drafted policy would take its place, and allow what it forbids.
		return fmt.Errorf("the config was left as it is: the policy %.60q looks like a misspelt default: correct its name, or give it an unlike one", given.MisspeltDefault)
	}
	if d.usual == nil {
		return errors.New("the API leaves out the roles or ticks of every project, so there is nothing to draft from: write the policy by hand")
	}
	if err := d.extend("policies", []config.Addition{d.policyEntry(quoter(d.Text))}); err != nil {
		return err
	}
	extended, err := load(d.Text)
	if err != nil {
		return err
	}
	for i := range d.results {
		result := &d.results[i]
		if takesDefault(*result, nil) {
			result.Project.Policy = extended.DefaultPolicy
			result.Verdict = result.Project.Judge(result.Settings, result.Err, d.now)
		}
	}
	d.addedPolicy = true
	return nil
}

// policyEntry allows what the usual group has, and requires it only where the voters agree.
func (d *Draft) policyEntry(quote func(string) string) config.Addition {
	entry := config.Addition{Key: "default", Above: []string{
		fmt.Sprintf("%s, those of %s.", d.dated(draftedOn), plural(len(d.usual.projects), "project")),
		"This describes the tenant, and is not advice: review it.",
	}}
	if d.usual.isWideOpen() {
		entry.Above = append(entry.Above, wideOpenWarning)
	}
	on := d.voters.tally()
	trueOrAny := func(count int) string {
		if d.voters.agree(count) {
			return "true"
		}
		return "any"
	}
	if d.voters.agree(on.sync) {
		entry.Fields = append(entry.Fields, "sync_enabled: true")
	} else if d.voters.agree(len(d.voters) - on.sync) {
		entry.Fields = append(entry.Fields, "sync_enabled: false")
	}
	allRoles := "false"
	if d.usual.allRoles {
		allRoles = trueOrAny(on.allRoles)
	}
	entry.Fields = append(entry.Fields, "all_roles: "+allRoles)
	var roles []string
	for _, r := range d.usual.sharedRoles() {
		roles = append(roles, r.asYAMLKey(quote)+": "+trueOrAny(on.roles[r.key()]))
	}
	if roles != nil {
		entry.Fields = append(entry.Fields, "roles: {"+strings.Join(roles, ", ")+"}")
	}
	entry.Fields = append(entry.Fields, "other_roles: false")
	return entry
}

func (r role) asYAMLKey(quote func(string) string) string {
	if client.BuiltInName(r.name) != "" {
		return r.name
	}
	key := quote(r.name)
	if len(key) > 1000 { // YAML wants a mark before so long a key.
		return "? " + key
	}
	return key
}
