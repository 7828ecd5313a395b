package main

// memory is how long a project that is no longer read keeps its row and its last violation.
// It is not the time range, so that zooming in hides nothing and zooming out costs nothing.
const memory = "1d"

// scope is the projects that a dashboard shows. Its methods are queries about them.
type scope struct {
	info string // a matcher for project_info
	rest string // a matcher for the other families, if they have the label
}

var (
	team   = scope{info: `team=~"$team"`}
	chosen = scope{info: `project_id="$project"`, rest: `project_id="$project"`}
)

const shippedJob = `up{job="codearts_repo"}`

// exporters is up for the shipped job name, and for whatever else was an exporter lately.
var exporters = union(shippedJob, and("job, instance", "up", remembered(series("exporter_build_info"))))

func remembered(selector string) string {
	return "last_over_time(" + selector + "[" + memory + "])"
}

func (s scope) perProject(family string) string {
	return merged("project_id", series(family, s.rest))
}

// scraped is the projects that some exporter reports now.
func (s scope) scraped() string {
	return series("project_info", s.info)
}

func (s scope) lost() string {
	return series("project_lost_timestamp_seconds", s.info)
}

// only leaves out the projects of other teams.
func (s scope) only(expression string) string {
	return and("project_id", expression, s.scraped())
}

// watched is the projects that are scraped, lost, or hidden by an outage. One that was removed on purpose is none of these.
func (s scope) watched() string {
	return union(s.scraped(), s.lost(), s.hidden())
}

// hidden is the projects of targets that are down or cannot list. A target that is gone may just have been replaced,
// so it counts only while no other reports a project.
func (s scope) hidden() string {
	gone := unless("", remembered(series("exporter_build_info")), series("project_up"))
	return and("job, instance", remembered(s.scraped()), union("up == 0", series("discovery_up")+" == 0", gone))
}

// names has the name and the team of each watched project, the current ones if there are any.
func (s scope) names() string {
	return oneEach("project_name, team", first("project_id", s.scraped(), s.lost(), s.hidden()))
}

// named adds name and team, and leaves out the projects of other teams.
func (s scope) named(expression string) string {
	return join("project_id", expression, "project_name, team", s.names())
}

// anyRead is the projects, of any team, that a replica read in full.
var anyRead = series("project_up") + " == 1"

// exceptionEnds has a series for each exception, of any team, that holds.
var exceptionEnds = series("policy_exception_expiry_timestamp_seconds")

func (s scope) read() string {
	return s.only(anyRead)
}

func (s scope) unread() string {
	return unless("project_id", s.watched(), anyRead)
}

// count is how many projects expression has. With none it has no result.
func count(expression string) string {
	return call("count", merged("project_id", expression))
}

// currentError has the reason for each project that no replica can read.
func (s scope) currentError() string {
	return unless("project_id", oneEach("reason", s.only(series("project_error", s.rest))), anyRead)
}

// orUnknown fills a gap with the value of unreadable (-1) where project_up is 0, and of notReported (-2) where it is 1.
func (s scope) orUnknown(expression string) string {
	return union(expression, "-1 - "+s.perProject("project_up"))
}

// settings is the two switches and each role's value in roleFamily, labelled as findings and changes are.
func (s scope) settings(roleFamily string) string {
	return merged(settingKey, union(
		labelled(series("member_sync_enabled", s.rest), "setting", "sync_enabled"),
		labelled(series("member_sync_all_roles_enabled", s.rest), "setting", "all_roles"),
		labelled(series(roleFamily, s.rest), "setting", "role")))
}

const settingKey = "project_id, setting, role_id, role_name"

// switchesNamed gives a switch a role_name, so that one column can show both.
func switchesNamed(expression string) string {
	return relabel(expression, "role_name", "($1)", "setting", "(sync_enabled|all_roles|forbidden)")
}
