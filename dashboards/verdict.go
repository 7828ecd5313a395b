package main

// The values put the worst first.
var (
	inViolation    = state{value: "1", text: "✕ violation", colour: "red"}
	wasInViolation = state{value: "2", text: "✕ violation when last read", colour: "red"}
	lost           = state{value: "3", text: "? lost", colour: unknownColour}
	notScraped     = state{value: "4", text: "? not scraped", colour: unknownColour}
	notReadable    = state{value: "5", text: unreadable.text, colour: unknownColour}
	incomplete     = state{value: "6", text: "? incomplete", colour: "orange"}
	compliant      = state{value: "7", text: "✓ compliant", colour: "green"}
	noPolicy       = state{value: "8", text: "– no policy", colour: grey}

	verdictStates = states(inViolation, wasInViolation, lost, notScraped, notReadable, incomplete, compliant, noPolicy)
)

// withStatus is the projects, of any team, to which a replica gives the status.
func (s scope) withStatus(status string) string {
	return series("project_status", `status="`+status+`"`, s.rest)
}

// judged is the verdict on each project, of any team, that was read. Where replicas disagree, the worst counts.
func (s scope) judged() string {
	return call("min by (project_id) ", union(
		s.withStatus("violation"), // Its value is 1 already.
		times(incomplete.value, s.withStatus("incomplete")),
		times(compliant.value, s.withStatus("compliant")),
		times(noPolicy.value, s.withStatus("no_policy")),
	))
}

// unreadViolators, of any team, were in violation at their last read or within two minutes before.
func (s scope) unreadViolators() string {
	lastViolation := merged("project_id", "max_over_time((time() * "+s.withStatus("violation")+")["+memory+":1m])")
	return unless("project_id", infix(">", lastViolation+" + 120", s.lastRead()), anyRead)
}

func (s scope) lastRead() string {
	return merged("project_id", remembered(series("project_last_success_timestamp_seconds", s.rest)))
}

// verdict has one of verdictStates for each watched project.
func (s scope) verdict() string {
	var all scope // The last step picks the projects, so the others can do without a matcher.
	verdicts := first("project_id",
		all.judged(),
		wasInViolation.of(all.unreadViolators()),
		times(notReadable.value, all.withStatus("unreadable")),
		lost.of(all.lost()),
		times(notScraped.value, remembered(s.scraped())),
	)
	return and("project_id", merged("project_id", verdicts), s.watched())
}

// policy has the label policy for each scraped project.
func (s scope) policy() string {
	return relabel(oneEach("policy", s.only(series("project_status", s.rest))), "policy", "–", "policy", "")
}
