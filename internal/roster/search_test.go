package roster

import (
	"fmt"
	"testing"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/config"
	"codearts_repo_exporter/internal/testkit"
)

func TestAnExcludedProjectBelongsToTheTeamThatItWouldHave(t *testing.T) {
	watched, err := config.Source{Fallback: "discovery: {exclude: [old]}\nassign: [{name: '^(.+)-', labels: {team: $1}}]"}.Load()
	testkit.Must(t, err)
	found := Found{HasList: true}
	for _, name := range []string{"web-shop", "web-blog", "data-lake", "teamless", "data-old", "labs-old"} {
		found.Projects = append(found.Projects, client.Project{ID: name, Name: name})
	}
	list := Join(watched, found)
	testkit.Equal(t, "teams", fmt.Sprint(list.Teams()), "[data web]")
	for search, want := range map[Search]string{
		{}: "[data-old labs-old]", {Team: "Data"}: "[data-old]", {Team: "web"}: "[]", {Text: "labs"}: "[labs-old]",
	} {
		var names []string
		for _, project := range list.ExcludedMatching(search) {
			names = append(names, project.Name)
		}
		testkit.Equal(t, fmt.Sprintf("excluded for %+v", search), fmt.Sprint(names), want)
	}
}
