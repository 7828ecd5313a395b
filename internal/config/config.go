// Package config reads and checks the file that says what to watch.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"go.yaml.in/yaml/v3"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/policy"
	"codearts_repo_exporter/internal/textfile"
)

const (
	maxFileMiB  = 8
	maxProjects = 20_000
	maxPatterns = 1000
)

// sectionNames are the file's top-level keys.
var sectionNames = []string{"projects", "policies", "discovery", "assign", "exceptions"}

// Config is what to watch. It is not changed once it is loaded.
type Config struct {
	Projects      []Project
	Discovery     *Discovery     // nil if it is off
	DefaultPolicy *policy.Policy // nil if there is none
	// MisspeltDefault is the name of an unused policy that was probably meant to be the default, or empty.
	MisspeltDefault string
	HasPolicies     bool
	Rules           []Rule
	Exceptions      []Exception
	Warnings        []Warning
	// Notes show an effect that is easy to miss, and may be meant. They fail no check.
	Notes []string
	// Text is the file, and AddedIDs are the projects that it lacks.
	Text     string
	AddedIDs []string
}

// IsStillAt says whether the file at path holds the text that the config was loaded from.
func (c *Config) IsStillAt(path string) bool {
	text, err := Source{Path: path}.read()
	return err == nil && text == c.Text
}

// Project is one watched project.
type Project struct {
	ID     string
	Name   string // empty where none is known
	Labels map[string]string
	Policy *policy.Policy // nil if there is none
	// PolicyChosen says that the config names the project's policy, be it none.
	PolicyChosen bool
	// PolicyInDoubt says that the project would have another policy if no rule had a Slip.
	PolicyInDoubt bool
	Exceptions    []*policy.Exception
}

// PolicyName is empty where there is no policy.
func (p Project) PolicyName() string {
	if p.Policy == nil {
		return ""
	}
	return p.Policy.Name
}

// Team is the label that alerts, dashboards and the status page go by.
func (p Project) Team() string {
	return p.Labels[teamLabel]
}

// Exempt says whether the project has no policy on purpose.
func (p Project) Exempt() bool {
	return p.PolicyChosen && p.Policy == nil
}

// Judge gives the verdict on a reading of the project. The failure is nil if it was read.
func (p Project) Judge(settings client.Settings, failure *client.Error, now time.Time) policy.Verdict {
	verdict := p.Policy.Judge(settings, p.Exceptions, now)
	verdict.NoteFailure(failure, p.Exceptions, now)
	// A policy that is merely missing may be a slip, and the exceptions are needed once it is back.
	if verdict.Status == policy.NoPolicy && p.Exempt() {
		verdict.Idle = p.Exceptions
	}
	if p.PolicyInDoubt { // Likewise, they may be needed once the rule is corrected.
		verdict.Idle = nil
	}
	return verdict
}

// DisplayName is the name, or the id where there is none.
func (p Project) DisplayName() string {
	if p.Name == "" {
		return p.ID
	}
	return p.Name
}

// Mention is how a warning names the project.
func (p Project) Mention() string {
	if p.Name == "" {
		return "project " + p.ID
	}
	return fmt.Sprintf("project %s (%s)", p.ID, quote(p.Name))
}

// Source is where a Config comes from.
type Source struct {
	Path     string   // the file, if there is one
	Fallback string   // the text to use when there is none
	IDs      []string // from the command line; each may be several, as splitIDs separates them
	// MayBeEmpty takes a blank file for a config that is yet to be written.
	MayBeEmpty bool
}

// Load reads and checks the config.
func (s Source) Load() (*Config, error) {
	config, _, err := s.Watch()
	return config, err
}

func (s Source) read() (string, error) {
	if s.Path == "" {
		return s.Fallback, nil
	}
	return textfile.Read(s.Path, maxFileMiB)
}

func (s Source) parse(text string) (*Config, error) {
	config, err := parseFile(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmp.Or(s.Path, "the config"), blameLookAlike(text, err))
	}
	if err := config.AddIDs(s.IDs); err != nil {
		return nil, fmt.Errorf("--codearts.project or CODEARTS_PROJECTS: %w", err)
	}
	switch {
	case len(config.Projects) > 0 || config.Discovery != nil:
		return config, nil
	case s.Path == "":
		return nil, errors.New("no project to watch: give --codearts.project or --config.file, or try --demo")
	default:
		return nil, fmt.Errorf("%s: line 1: no project to watch: list at least one id under projects, or add discovery", s.Path)
	}
}

// AddIDs adds the projects that the config does not have yet.
func (c *Config) AddIDs(lists []string) error {
	listed := make(map[string]bool, len(c.Projects))
	for _, project := range c.Projects {
		listed[project.ID] = true
	}
	for _, text := range splitIDs(lists...) {
		id, err := client.ParseProjectID(text)
		if err != nil {
			return fmt.Errorf("%s is malformed: %w", quote(text), err)
		}
		if !listed[id] {
			listed[id] = true
			c.AddedIDs = append(c.AddedIDs, id)
			c.Projects = append(c.Projects, Project{ID: id, Policy: c.DefaultPolicy})
		}
	}
	if len(c.Projects) > maxProjects {
		return errTooManyProjects
	}
	return nil
}

func parseFile(text string) (*Config, error) {
	root, err := parseYAML(text)
	if err != nil {
		return nil, err
	}
	return parseRoot(root, text)
}

// parseRoot takes what parseYAML has made of text.
func parseRoot(root *yaml.Node, text string) (*Config, error) {
	if !isNull(root) && root.Kind != yaml.MappingNode {
		return nil, errorAt(root, "the file must be a mapping: put the ids under a projects key, with a space after each colon and dash:\n"+
			"projects:\n  - 0123456789abcdef0123456789abcdef")
	}
	sections, err := fields(root, "the file", sectionNames...)
	if err != nil {
		return nil, err
	}
	named, err := parsePolicies(sections["policies"])
	if err != nil {
		return nil, err
	}
	config := &Config{Text: text, DefaultPolicy: named.fallback, HasPolicies: len(named.all) > 0}
	if config.Discovery, err = parseDiscovery(sections["discovery"]); err != nil {
		return nil, err
	}
	if config.Rules, err = parseRules(sections["assign"], named); err != nil {
		return nil, err
	}
	if config.Exceptions, err = parseExceptions(sections["exceptions"]); err != nil {
		return nil, err
	}
	config.Projects, err = parseProjects(sections["projects"], named)
	config.Warnings = append(named.warnings(), config.straySignWarnings()...)
	config.Notes = named.inheritanceNotes()
	config.MisspeltDefault = named.misspeltDefault()
	return config, err
}
