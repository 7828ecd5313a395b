package roster

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/internal/testkit"
)

func TestAReloadListsAgainOnlyForANewScopeOrInterval(t *testing.T) {
	off := "projects: [" + id("a") + "]"
	const daily = "discovery: {refresh_interval: 24h}"
	for name, c := range map[string]struct {
		before, after string
		wantListings  int // in the 150 seconds after the reload
	}{
		"a shorter interval":     {before: daily, after: "discovery: {refresh_interval: 1m}", wantListings: 3},
		"a longer interval":      {before: "discovery: {refresh_interval: 1m}", after: daily, wantListings: 1},
		"another scope":          {before: daily, after: "discovery: {refresh_interval: 24h, scope: tenant}", wantListings: 1},
		"another filter":         {before: daily, after: "discovery: {refresh_interval: 24h, exclude: [x]}", wantListings: 0},
		"discovery switched on":  {before: off, after: daily, wantListings: 1},
		"discovery switched off": {before: "discovery: {refresh_interval: 1m}", after: off, wantListings: 0},
		"discovery still off":    {before: off, after: off, wantListings: 0},
	} {
		synctest.Test(t, func(t *testing.T) {
			listings := make(chan struct{}, 10)
			r := newRoster(t, c.before, func(context.Context, bool) (client.Listing, error) {
				listings <- struct{}{}
				return client.Listing{Projects: found("b")}, nil
			})
			go r.Run(t.Context())
			synctest.Wait()
			before := len(listings)
			r.Configure(parse(t, c.after))
			<-time.After(150 * time.Second)
			testkit.Equal(t, "listings after "+name, len(listings)-before, c.wantListings)
			testkit.Equal(t, "the discovered project is watched after "+name, r.Current().Has(id("b")), c.after != off)
		})
	}
}

func TestAScrapeWaitsForTheFirstListingOnlyWhileThatMayCome(t *testing.T) {
	for name, c := range map[string]struct {
		takes, switchedOffAfter, want time.Duration
	}{
		"it comes":                  {takes: time.Second, switchedOffAfter: time.Hour, want: time.Second},
		"it does not come in time":  {takes: time.Minute, switchedOffAfter: time.Hour, want: 10 * time.Second},
		"discovery is switched off": {takes: time.Minute, switchedOffAfter: 2 * time.Second, want: 2 * time.Second},
	} {
		synctest.Test(t, func(t *testing.T) {
			r := newRoster(t, "discovery:", func(context.Context, bool) (client.Listing, error) {
				<-time.After(c.takes)
				return client.Listing{Projects: found("b")}, nil
			})
			go r.Run(t.Context())
			off := parse(t, "projects: ["+id("a")+"]")
			time.AfterFunc(c.switchedOffAfter, func() { r.Configure(off) })
			ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
			defer cancel()
			start := time.Now()
			r.ForScrape(ctx)
			testkit.Equal(t, "the wait where "+name, time.Since(start), c.want)
			<-time.After(c.takes)
		})
	}
}

func TestProjectsThatANarrowerScopeDropsAreNotLost(t *testing.T) {
	flaw := &client.Error{Reason: client.ReasonInvalidResponse}
	type step struct {
		scope   string
		listed  []client.Project
		failure error
	}
	both, one := found("a", "b"), found("a")
	for name, c := range map[string]struct {
		steps    []step
		wantLost int
	}{
		"the scope is as it was":      {steps: []step{{scope: "tenant", listed: both}, {scope: "tenant", listed: one}}, wantLost: 1},
		"it is narrowed":              {steps: []step{{scope: "tenant", listed: both}, {scope: "member", listed: one}}},
		"a flawed listing found them": {steps: []step{{scope: "tenant", listed: both, failure: flaw}, {scope: "member", listed: one}}},
		"a listing fails in between": {
			steps: []step{{scope: "tenant", listed: both}, {scope: "member", failure: flaw}, {scope: "member", listed: one}},
		},
		"one goes after it was narrowed": {
			steps: []step{{scope: "tenant", listed: both}, {scope: "member", listed: both}, {scope: "member", listed: one}}, wantLost: 1,
		},
	} {
		var now step
		r := newRoster(t, "discovery:", func(context.Context, bool) (client.Listing, error) {
			return client.Listing{Projects: now.listed}, now.failure
		})
		for _, now = range c.steps {
			r.Configure(parse(t, fmt.Sprintf("discovery: {scope: %s}", now.scope)))
			r.Discover(t.Context())
		}
		testkit.Equal(t, "lost where "+name, len(r.Current().Lost()), c.wantLost)
	}
}
