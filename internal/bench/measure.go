package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"net/http"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"codearts_repo_exporter/internal/simulator"
)

type measurement struct {
	wall, cpu   time.Duration // medians
	peakMiB     float64
	connections int
}

func (c benchCase) measure(ctx context.Context, sweeps int) (m measurement, err error) {
	projects := simulator.NewProjects(c.projects)
	ids := make([]string, len(projects))
	for i, project := range projects {
		ids[i] = project.ID
	}
	api := simulator.New(projects...)
	api.SetLatency(latency)
	endpoint, stopAPI, err := api.Listen(ctx)
	if err != nil {
		return m, err
	}
	defer stopAPI()
	subject, err := start(ctx, c.command(endpoint, ids))
	if err != nil {
		return m, err
	}
	defer subject.stop()

	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: concurrency}}
	defer client.CloseIdleConnections()
	paths := slices.Repeat(c.paths(endpoint, ids), c.callers)
	var walls, cpus []time.Duration
	for range 1 + sweeps {
		cpuBefore := subject.cpu()
		started := time.Now()
		pages, err := sweep(ctx, client, "http://"+subject.address, paths, concurrency*c.callers)
		walls = append(walls, time.Since(started))
		cpus = append(cpus, subject.cpu()-cpuBefore)
		if err == nil {
			err = verify(pages, c.projects, c.callers)
		}
		if err != nil {
			return m, err
		}
	}
	m = measurement{wall: median(walls[1:]), cpu: median(cpus[1:]), connections: api.Stats().Connections}
	m.peakMiB, err = subject.peakMiB()
	return m, err
}

// sweep returns the pages still packed, so that unpacking them is not timed. One that was turned away is nil.
func sweep(ctx context.Context, client *http.Client, base string, paths []string, atOnce int) ([][]byte, error) {
	pages := make([][]byte, len(paths))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for i, path := range paths {
		group.Go(func() error {
			request, err := http.NewRequestWithContext(ctx, http.MethodGet, base+path, nil)
			if err != nil {
				return err
			}
			request.Header.Set("Accept-Encoding", "gzip")
			response, err := client.Do(request)
			if err != nil {
				return err
			}
			defer response.Body.Close()
			if response.StatusCode != http.StatusServiceUnavailable {
				pages[i], err = io.ReadAll(response.Body)
			}
			return err
		})
	}
	return pages, group.Wait()
}

// verify makes sure that a sweep was not fast because it failed. Of many callers, all but ten may be turned away.
func verify(pages [][]byte, projects, callers int) error {
	pages = slices.DeleteFunc(pages, func(page []byte) bool { return page == nil })
	if callers > 1 {
		projects *= max(len(pages), min(callers, 10))
	}
	var ticks int
	for _, page := range pages {
		reader, err := gzip.NewReader(bytes.NewReader(page))
		if err != nil {
			return fmt.Errorf("the answer is not gzip: %.200q", page)
		}
		text, err := io.ReadAll(reader)
		if err != nil {
			return err
		}
		ticks += bytes.Count(text, []byte("\ncodearts_repo_member_role_sync_enabled{"))
	}
	if ticks != projects*roles {
		return fmt.Errorf("the sweep has %d of %d roles", ticks, projects*roles)
	}
	return nil
}

func median(values []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}
