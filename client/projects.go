package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
)

// maxListOffset is the API's cap on the offset of a listing.
const maxListOffset = 10_000

// Project is an entry of the project list.
type Project struct {
	ID, Name string
}

// Listing is the projects that the API lists.
type Listing struct {
	Projects []Project
	// Total is what the API counts. It is more than were listed if the listing met the API's cap.
	Total int
}

// ReachedCap says whether there are so many projects that the API may not list them all.
func (l Listing) ReachedCap() bool {
	return l.Total >= maxListOffset
}

// Projects lists the caller's own projects or the whole tenant's, or fails with an *Error.
func (c *Client) Projects(ctx context.Context, wholeTenant bool) (Listing, error) {
	pages := listingPages{seen: map[string]bool{}}
	for offset := 0; !pages.complete && offset <= maxListOffset; offset += pageSize {
		address := c.options.ProjectsEndpoint.JoinPath("v4/projects")
		// Oldest first, so that a new project does not shift the pages.
		address.RawQuery = fmt.Sprintf("limit=%d&offset=%d&sort=created_on%%3Aasc", pageSize, offset)
		if wholeTenant {
			address.RawQuery += "&query_type=domain_projects"
		}
		_, failure := c.get(ctx, call{operation: OperationListProjects, method: http.MethodGet, url: address, decode: pages.add})
		if failure != nil {
			return Listing{}, failure
		}
	}
	return pages.listing, nil
}

// listingReply leaves out each project's creator, which is personal data.
type listingReply struct {
	Total    *int `json:"total"`
	Projects []struct {
		ID   string `json:"project_id"`
		Name string `json:"project_name"`
	} `json:"projects"`
}

type listingPages struct {
	listing  Listing
	seen     map[string]bool
	complete bool
}

func (p *listingPages) add(_ http.Header, body []byte) error {
	var reply listingReply
	if err := json.Unmarshal(body, &reply); err != nil {
		return fmt.Errorf("the reply is not the expected JSON: %w", err)
	}
	switch {
	case reply.Total == nil:
		return errors.New("the reply has no total")
	case *reply.Total < p.listing.Total:
		return errors.New("a project was deleted during the listing, which may have skipped another")
	case len(reply.Projects) > pageSize:
		return errors.New("the server ignores the page size")
	}
	for _, project := range reply.Projects {
		id, err := ParseProjectID(project.ID)
		if err != nil {
			return errors.New("the list has a malformed project id")
		}
		if p.seen[id] {
			return errors.New("the list repeats a project")
		}
		p.seen[id] = true
		p.listing.Projects = append(p.listing.Projects, Project{id, project.Name})
	}
	listed := len(p.listing.Projects)
	p.listing.Total = *reply.Total
	// A full page that ends at the total is the last. Only the cap excuses a short one before it.
	p.complete = listed == p.listing.Total || len(reply.Projects) < pageSize
	if p.complete && listed < min(p.listing.Total, maxListOffset) {
		return fmt.Errorf("the list ends after %d of %d projects", listed, p.listing.Total)
	}
	return nil
}
