package exporter

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/huaweicloud/huaweicloud-sdk-go-v3/core/region"
	reporegion "github.com/huaweicloud/huaweicloud-sdk-go-v3/services/codeartsrepo/v4/region"
	iamregion "github.com/huaweicloud/huaweicloud-sdk-go-v3/services/iam/v3/region"
	listregion "github.com/huaweicloud/huaweicloud-sdk-go-v3/services/projectman/v4/region"
)

// globalIAM serves the public regions that have no IAM host of their own.
const globalIAM = "https://iam.myhuaweicloud.com"

var publicHost = regexp.MustCompile(`^[^?#]*\.myhuaweicloud\.(com|eu)(:443)?/?$`)

// regionHosts are empty where they are not known.
type regionHosts struct {
	repo, iam, projects string
}

// lookUpRegion fails if the region has no Repo host, and returns the others all the same.
// A private installation's credentials must not go to the public cloud, even if its region has a public one's name.
func lookUpRegion(id string) (regionHosts, error) {
	repo, isDefined, err := lookUp("CodeArtsRepo", reporegion.SafeValueOf, id)
	isPrivate := isDefined && !publicHost.MatchString(repo)
	beside := func(service string, table func(string) (*region.Region, error)) string {
		if host, isDefined, _ := lookUp(service, table, id); isDefined || !isPrivate {
			return host
		}
		return ""
	}
	found := regionHosts{repo: repo, iam: beside("IAM", iamregion.SafeValueOf), projects: beside("ProjectMan", listregion.SafeValueOf)}
	if err != nil {
		return found, regionError(id, err)
	}
	if found.iam == "" && !isDefined {
		found.iam = globalIAM
	}
	return found, nil
}

// lookUp also says whether the user defined the host, in HUAWEICLOUD_SDK_REGION_* or regions.yaml, which the SDK reads before its table.
func lookUp(service string, table func(string) (*region.Region, error), id string) (host string, isDefined bool, _ error) {
	found, err := table(id)
	if err != nil {
		return "", false, err
	}
	return found.Endpoints[0], region.DefaultProviderChain(service).GetRegion(id) != nil, nil
}

// regionsFile is where the SDK looks for the user's regions. It does not say so itself.
func regionsFile() string {
	home, _ := os.UserHomeDir()
	return cmp.Or(os.Getenv("HUAWEICLOUD_SDK_REGIONS_FILE"), filepath.Join(home, ".huaweicloud", "regions.yaml"))
}

// regionError takes the known regions from the SDK's message, which is the only place that lists them.
func regionError(id string, err error) error {
	if _, known, listed := strings.Cut(err.Error(), "'CodeArtsRepo': ["); listed {
		return fmt.Errorf("--codearts.region: unknown region %q: set --codearts.endpoint, or use one of %s", id, strings.TrimSuffix(known, "]"))
	}
	return fmt.Errorf("cannot look up the region: correct or remove the SDK's regions.yaml, and start again: %w", err)
}
