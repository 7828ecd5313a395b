package draft

import (
	"slices"

	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/policy"
)

// identity tells the exceptions of one config apart.
type identity struct{ projectID, setting, role string }

func identityOf(e config.Exception) identity {
	return identity{projectID: e.ProjectID, setting: e.Setting, role: e.Role}
}

// idle returns the exceptions that are known to excuse nothing, as the projects are judged now.
func (d *Draft) idle() (all []entry) {
	for _, result := range d.results {
		for _, e := range result.Idle {
			idle := entryOf(result.Project, e)
			idle.whyIdle = result.WhyIdle(e, result.Settings)
			all = append(all, idle)
		}
	}
	return all
}

// prune removes the idle exceptions and, unless a gap holds them back, those of deleted projects.
func (d *Draft) prune(given *config.Config) (err error) {
	comments := map[identity]string{}
	for _, e := range given.Exceptions {
		comments[identityOf(e)] = e.Comment
	}
	for _, e := range d.idle() {
		e.Comment = comments[identityOf(e.Exception)]
		d.removedIdle = append(d.removedIdle, e)
	}
	for i := range d.results {
		result := &d.results[i]
		isIdle := func(e *policy.Exception) bool { return slices.Contains(result.Idle, e) }
		result.Project.Exceptions = slices.DeleteFunc(slices.Clone(result.Project.Exceptions), isIdle)
		result.Idle = nil
	}
	if d.gap == nil {
		d.sortOutOrphans()
	}
	isUnwanted := map[identity]bool{}
	for _, e := range d.removed() {
		isUnwanted[identityOf(e.Exception)] = true
	}
	d.Text, err = given.RemoveExceptions(func(e config.Exception) bool { return isUnwanted[identityOf(e)] })
	return err
}

func (d *Draft) removed() []entry {
	return slices.Concat(d.removedIdle, d.removedOrphans)
}

// unused returns the exceptions that are left and excuse nothing: those that a later draft --prune would remove, and
// those that a gap holds back. After pruning, only a policy that this draft has added can leave any of the first.
func (d *Draft) unused() (prunable, heldBack []entry) {
	switch {
	case d.gap == nil:
		return slices.Concat(d.idle(), d.orphans), nil
	case d.gap.SuggestsAnotherTenant():
		return nil, slices.Concat(d.idle(), d.orphans)
	default:
		return d.idle(), d.orphans
	}
}
