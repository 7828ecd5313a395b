package client

import (
	"cmp"
	"context"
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
	// Total is what the API counts, which it stops doing at 10,000.
	Total int
}

// ReachedCap says whether there are so many projects that the API may not list them all.
func (l Listing) ReachedCap() bool {
	return max(l.Total, len(l.Projects)) >= maxListOffset
}

// Projects lists the caller's own projects or the whole tenant's, or fails with an *Error.
// A listing that reaches its end but may have missed a project returns both what it found and an error.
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
		// The page at the cap only adds to a listing that is known to be cut off.
		if failure != nil && offset < maxListOffset {
			return Listing{}, failure
		}
	}
	if pages.flaw != "" {
		return pages.listing, &Error{
			Reason: ReasonInvalidResponse, Message: pages.flaw,
			Fix: "A project that is created or deleted during a listing can cause this once. If it lasts, list the projects in the config.",
		}
	}
	return pages.listing, nil
}

// listingReply leaves out each project's creator, which is personal data.
type listingReply struct {
	Total    *int `json:"total"`
	Projects []struct {
		ID   lenientText `json:"project_id"`
		Name string      `json:"project_name"`
	} `json:"projects"`
}

func (r listingReply) isEmpty() bool { return r.Total == nil }

type listingPages struct {
	listing  Listing
	seen     map[string]bool
	complete bool
	flaw     string // the first sign that a project may have been missed
}

func (p *listingPages) add(_ http.Header, body []byte) error {
	reply, err := decodeReply(body, listingReply{})
	if err != nil {
		return err
	}
	if reply.Total == nil {
		return errors.New("the reply has no total")
	}
	if *reply.Total < p.listing.Total {
		p.flaw = cmp.Or(p.flaw, "a project was deleted during the listing, which may have skipped another")
	}
	if len(reply.Projects) > pageSize {
		p.flaw = cmp.Or(p.flaw, "the server ignores the page size")
	}
	before := len(p.listing.Projects)
	for _, project := range reply.Projects {
		switch id, err := ParseProjectID(string(project.ID)); {
		case err != nil:
			p.flaw = cmp.Or(p.flaw, "the list has a malformed project id")
		case p.seen[id]:
			p.flaw = cmp.Or(p.flaw, "the list repeats a project, so it may have skipped another")
		default:
			p.seen[id] = true
			p.listing.Projects = append(p.listing.Projects, Project{ID: id, Name: project.Name})
		}
	}
	listed := len(p.listing.Projects)
	total := *reply.Total
	p.listing.Total = total
	isShortPage := len(reply.Projects) < pageSize
	addsNothing := listed == before
	hasAllThatAreCounted := listed == total && total != maxListOffset // At the cap, the API stops counting.
	p.complete = isShortPage || addsNothing || hasAllThatAreCounted
	if p.complete && listed < min(total, maxListOffset) {
		p.flaw = cmp.Or(p.flaw, fmt.Sprintf("the list ends after %d of %d projects", listed, total))
	}
	return nil
}
