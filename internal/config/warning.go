package config

// Warning is about a config that is valid, but probably not what was meant.
type Warning struct {
	Kind WarningKind
	Text string
	// ProjectID is set if the cause is one exception, which is for this project.
	ProjectID string
	// Prunable is set if the cause is an exception that draft can remove, and so reports by itself.
	Prunable bool
}

// WarningKind is the label kind of the metric that counts warnings.
type WarningKind string

// The kinds. The shipped alert leaves out the last two, which cannot leave a setting unchecked.
const (
	EmptyPolicy     WarningKind = "empty_policy"
	UnusedPolicy    WarningKind = "unused_policy"
	UnusedRule      WarningKind = "unused_rule"
	UnusedInclude   WarningKind = "unused_include"
	BroadPattern    WarningKind = "broad_pattern"
	UnknownRole     WarningKind = "unknown_role"
	NamelessProject WarningKind = "nameless_project"
	UnusedException WarningKind = "unused_exception"
	Connection      WarningKind = "connection"
)

// WarningKinds lists them all.
var WarningKinds = []WarningKind{EmptyPolicy, UnusedPolicy, UnusedRule, UnusedInclude, BroadPattern, UnknownRole, NamelessProject, UnusedException, Connection}

// Warning returns a warning of this kind.
func (k WarningKind) Warning(text string) Warning {
	return Warning{Kind: k, Text: text}
}

// ExceptionWarning is a warning about one exception of a project.
func ExceptionWarning(projectID, text string) Warning {
	return Warning{Kind: UnusedException, Text: text, ProjectID: projectID}
}

// Texts returns what the warnings say. It is never nil.
func Texts(warnings []Warning) []string {
	texts := make([]string, len(warnings))
	for i, warning := range warnings {
		texts[i] = warning.Text
	}
	return texts
}
