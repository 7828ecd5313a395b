package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// fate is what has become of a project since it got an exception for its viewers.
type fate string

const (
	stillSyncs fate = "still syncs its viewers"
	corrected  fate = "is corrected"
	forbidden  fate = "is forbidden"
	roleless   fate = "lists no role"
	missing    fate = "is missing"
)

// excepted is a project with an exception, and the line of that.
type excepted struct {
	project  simulator.Project
	fate     fate
	isExempt bool
	line     string
}

// situation is a config with exceptions, and whatever tenant answers for it.
type situation struct {
	projects      []excepted
	scope         string
	policies      string
	listingFails  bool
	prunesMissing bool
}

func (s situation) pruneFlag() string {
	if s.prunesMissing {
		return "--prune-missing"
	}
	return "--prune"
}

func anySituation(t *rapid.T) situation {
	s := situation{
		scope:         rapid.SampledFrom([]string{"tenant", "tenant", "tenant", "member"}).Draw(t, "scope"),
		policies:      rapid.SampledFrom([]string{atMost, atMost, "", "policies: {default: }\n", strings.Replace(atMost, "default", "defualt", 1)}).Draw(t, "policies"),
		listingFails:  rapid.IntRange(0, 7).Draw(t, "the listing fails") == 7,
		prunesMissing: rapid.IntRange(0, 2).Draw(t, "--prune-missing") == 2,
	}
	fates := []fate{stillSyncs, corrected, missing, forbidden, roleless}
	if rapid.IntRange(0, 5).Draw(t, "another tenant answers") == 5 {
		fates = []fate{missing}
	}
	for _, p := range simulator.NewProjects(rapid.IntRange(1, 9).Draw(t, "projects")) {
		s.projects = append(s.projects, excepted{
			project:  p,
			fate:     rapid.SampledFrom(fates).Draw(t, "fate"),
			isExempt: rapid.IntRange(0, 4).Draw(t, "policy: none") == 4,
			line:     fmt.Sprintf(`  - {project: %s, role: "Viewer", until: "2099-01-01", reason: "SEC-1"} # %s`+"\n", p.ID, p.Name),
		})
	}
	return s
}

func (s situation) tenant(t *testing.T) tenant {
	t.Helper()
	rules, exceptions := "assign:\n", "exceptions:\n"
	// The first has no exception yet. It is listed by a flag, so that something is always read.
	answering := []simulator.Project{simulator.NewProject("new").WithTick("Tester", true)}
	for _, e := range s.projects {
		exceptions += e.line
		if e.isExempt {
			rules += "  - {name: " + e.project.Name + ", policy: none}\n"
		}
		p := e.project.WithTick("Viewer", e.fate != corrected)
		p.Forbidden = e.fate == forbidden
		if e.fate == roleless {
			p.Roles = nil
		}
		if e.fate != missing {
			answering = append(answering, p)
		}
	}
	n := newTenant(t, "discovery: {scope: "+s.scope+"}\n"+s.policies+rules+exceptions, answering...)
	if s.listingFails {
		n.api.SetFaults(simulator.OnOperation(simulator.ListProjects, simulator.Error(403, "APIGW.0302")))
	}
	return n
}

func (s situation) listsTenant() bool {
	return s.scope == "tenant" && !s.listingFails
}

func (s situation) countMissing() int {
	return len(slices.DeleteFunc(slices.Clone(s.projects), func(e excepted) bool { return e.fate != missing }))
}

func (s situation) lacksMany() bool {
	gone := s.countMissing()
	return s.listsTenant() && gone > 1 && float64(gone) > float64(len(s.projects))/4
}

func (s situation) isRefused() bool {
	return s.lacksMany() && s.countMissing() == len(s.projects) && !s.prunesMissing
}

// provesUnused is the evidence on which an exception may go, and must.
func (s situation) provesUnused(e excepted) bool {
	switch {
	case s.listingFails, e.fate == forbidden:
		return false
	case e.fate == missing:
		return s.listsTenant() && (s.prunesMissing || !s.lacksMany())
	case e.isExempt:
		return true
	default:
		return e.fate == corrected && s.policies == atMost
	}
}

func TestPruningRemovesAnExceptionOnlyOnEvidence(t *testing.T) {
	outcomes := map[string]bool{}
	rapid.Check(t, func(rt *rapid.T) {
		s := anySituation(rt)
		n := s.tenant(t)
		defer n.stop()
		before := testkit.Read(t, n.config)
		args := rapid.SampledFrom([][]string{{s.pruneFlag()}, {s.pruneFlag(), farOff, "--excuse-forbidden"}}).Draw(rt, "flags")
		code, said := n.rewrite(append(args, "--codearts.project", simulator.ID("new"))...)
		after := testkit.Read(t, n.config)
		needsASecondDefault := len(args) > 1 && strings.Contains(s.policies, "defualt")
		if needsASecondDefault || s.isRefused() {
			testkit.Equal(rt, "exit code", code, exitUnknown)
			testkit.Equal(rt, "config", after, before)
			outcomes[fmt.Sprint("refused as another tenant ", s.isRefused())] = true
			return
		}
		for _, e := range s.projects {
			isRemoved := !strings.Contains(after, e.line)
			testkit.Equal(rt, "the exception of a project that "+string(e.fate)+" is removed, after "+said, isRemoved, s.provesUnused(e))
			outcomes[fmt.Sprint(e.fate, isRemoved)] = true
		}
		if s.lacksMany() {
			outcomes["many are missing, with "+s.pruneFlag()] = true
		}
	})
	testkit.Equal(t, "outcomes that came up", len(outcomes), 13)
}

// linesBeyond returns the lines of text that other does not have.
func linesBeyond(text, other string) (beyond []string) {
	others := slices.Collect(strings.Lines(other))
	for line := range strings.Lines(text) {
		if i := slices.Index(others, line); i >= 0 {
			others = slices.Delete(others, i, i+1)
		} else {
			beyond = append(beyond, line)
		}
	}
	return beyond
}

var (
	finalCounts   = regexp.MustCompile(`\nAdded (\d+), removed (\d+) exceptions?\.\n$`)
	addedSection  = regexp.MustCompile(`Added exceptions, until .*\n(?: .*\n)+`)
	countedLine   = regexp.MustCompile(`(?m)^ {1,5}(\d+)  `)
	draftedPolicy = regexp.MustCompile(`(?m)^  # Drafted on .*\n(?:  #.*\n)+  default:\n(?:    .*\n)+`)
)

func TestEveryLineThatADraftChangesIsCounted(t *testing.T) {
	var everAdded, everRemoved bool
	rapid.Check(t, func(rt *rapid.T) {
		s := anySituation(rt)
		if s.policies != "" { // An addition to a mapping in braces breaks its line.
			s.policies = rapid.SampledFrom([]string{atMost, "policies:\n  spare: {other_roles: false}\n"}).Draw(rt, "policies")
		}
		n := s.tenant(t)
		defer n.stop()
		before := testkit.Read(t, n.config)
		args := rapid.SampledFrom([][]string{{}, {farOff}, {s.pruneFlag()}, {s.pruneFlag(), farOff, "--excuse-forbidden"}}).Draw(rt, "flags")
		_, said := n.rewrite(append(args, "--codearts.project", simulator.ID("new"))...)
		after := testkit.Read(t, n.config)
		counts := finalCounts.FindStringSubmatch(said)
		if counts == nil {
			testkit.Equal(rt, "the config, after "+said, after, before)
			return
		}

		removed := linesBeyond(before, after)
		testkit.Equal(rt, "lines removed", strconv.Itoa(len(removed)), counts[2])
		testkit.Contains(rt, said, removed...)

		testkit.Equal(rt, "a new policy is named", strings.Contains(said, "Added a default policy."), draftedPolicy.MatchString(after))
		added := 0
		for _, line := range linesBeyond(draftedPolicy.ReplaceAllString(after, ""), before) {
			switch line {
			case "\n", "policies:\n", "projects:\n":
			case "  - " + simulator.ID("new") + "\n":
				testkit.Contains(rt, said, "CODEARTS_PROJECTS:\n     1  "+simulator.ID("new"))
			default:
				testkit.Contains(rt, line, "  - {project: ")
				added++
			}
		}
		testkit.Equal(rt, "exceptions added", strconv.Itoa(added), counts[1])
		named := 0
		for _, match := range countedLine.FindAllStringSubmatch(addedSection.FindString(said), -1) {
			count, err := strconv.Atoi(match[1])
			testkit.Must(rt, err)
			named += count
		}
		testkit.Equal(rt, "exceptions named", named, added)
		everAdded = everAdded || added > 0
		everRemoved = everRemoved || len(removed) > 0
	})
	testkit.Equal(t, "some were added, and some removed", everAdded && everRemoved, true)
}
