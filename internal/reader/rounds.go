package reader

import (
	"context"
	"time"

	"codearts_repo_exporter/client"
)

// ReadInRounds is Read with a deadline for each round. The projects that a round skips get another,
// until ctx's deadline or a round in which the API answers nothing.
func (r *Reader) ReadInRounds(ctx context.Context, ids []string, round time.Duration) []Reading {
	roundCtx, cancel := context.WithTimeout(ctx, round)
	readings := r.Read(roundCtx, ids)
	cancel()
	var skipped []string
	var positions []int
	answered := false
	for i, reading := range readings {
		if reading.Skipped {
			skipped = append(skipped, ids[i])
			positions = append(positions, i)
		}
		if !reading.failedFor(client.ReasonTimeout) {
			answered = true
		}
	}
	if skipped != nil && answered && hasTimeLeft(ctx) {
		for i, reading := range r.ReadInRounds(ctx, skipped, round) {
			readings[positions[i]] = reading
		}
	}
	return readings
}
