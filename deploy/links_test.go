package deploy_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"codearts_repo_exporter/internal/testkit"
)

var (
	fencedCode = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	inlineCode = regexp.MustCompile("`[^`\n]*`")
	link       = regexp.MustCompile(`\]\(([^)\s]+)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInSlug  = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestLinksResolveInsideTheArchive(t *testing.T) {
	t.Chdir("..")
	list := regexp.MustCompile(`(?m)^contents=\((.*)\)`).FindStringSubmatch(testkit.Read(t, "deploy/dist.sh"))
	if list == nil {
		t.Fatal("deploy/dist.sh has no list of contents")
	}
	archived := glob(t, strings.Fields(list[1])...)
	for _, page := range glob(t, "*.md", "docs/*.md") {
		for _, match := range link.FindAllStringSubmatch(inlineCode.ReplaceAllString(prose(t, page), ""), -1) {
			if problem := follow(t, page, match[1], archived); problem != "" {
				t.Errorf("%s links to %s, %s", page, match[1], problem)
			}
		}
	}
}

// pointer is how a comment in a shipped file names a page, and perhaps a section of it.
var pointer = regexp.MustCompile(`(?:"([^"]+)" in )?(docs/[\w.-]+\.md)`)

func TestTheShippedFilesPointToPagesAndSectionsThatExist(t *testing.T) {
	t.Chdir("..")
	sections := 0
	for _, file := range glob(t, "deploy/*/*.yml", "deploy/*/*/*.yml") {
		for _, match := range pointer.FindAllStringSubmatch(testkit.Read(t, file), -1) {
			section, page := match[1], testkit.Read(t, match[2])
			if section != "" {
				sections++
				testkit.Contains(t, page, "# "+section+"\n")
			}
		}
	}
	testkit.Equal(t, "pointers to a section", sections, 1)
}

// follow returns what is wrong with a link, if anything.
func follow(t *testing.T, page, target string, archived []string) string {
	t.Helper()
	if strings.Contains(target, "://") {
		return ""
	}
	file, anchor, hasAnchor := strings.Cut(target, "#")
	if file != "" {
		page = filepath.Join(filepath.Dir(page), file)
	}
	if _, err := os.Stat(page); err != nil {
		return "which does not exist"
	}
	holds := func(entry string) bool {
		return page == entry || strings.HasPrefix(page, entry+string(filepath.Separator))
	}
	if !slices.ContainsFunc(archived, holds) {
		return "which the release archive does not hold"
	}
	if hasAnchor && !slices.Contains(anchors(t, page), anchor) {
		return "but there is no such heading"
	}
	return ""
}

// anchors names a page's headings as GitHub does.
func anchors(t *testing.T, page string) (all []string) {
	t.Helper()
	for _, match := range heading.FindAllStringSubmatch(prose(t, page), -1) {
		slug := strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
		anchor := slug
		for n := 1; slices.Contains(all, anchor); n++ {
			anchor = fmt.Sprintf("%s-%d", slug, n)
		}
		all = append(all, anchor)
	}
	return all
}

func prose(t *testing.T, page string) string {
	t.Helper()
	return fencedCode.ReplaceAllString(testkit.Read(t, page), "")
}

func glob(t *testing.T, patterns ...string) (paths []string) {
	t.Helper()
	for _, pattern := range patterns {
		found, err := filepath.Glob(filepath.FromSlash(pattern))
		testkit.Must(t, err)
		testkit.Equal(t, pattern+" matches something", len(found) > 0, true)
		paths = append(paths, found...)
	}
	return paths
}
