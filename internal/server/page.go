package server

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"iter"
	"net/http"
	"time"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/net/http/httpguts"

	"codearts_repo_exporter/internal/survey"
)

const (
	// maxOpenPages bounds the requests that are open at once on one route that shows all projects.
	// A caller that does not read holds about 1.5 MiB for 1,000 projects.
	maxOpenPages = 16
	// maxOpenProbes allows for 20,000 targets a minute that all take their 10 seconds.
	maxOpenProbes = 4096
	// minSendTime lets a page out that was ready only just before its timeout, or after it.
	minSendTime = time.Second
)

// page is an answer that may hold every project. Encoding one takes some 16 MiB for 1,000 projects, so pages take
// turns at it. The result is kept compressed, so that a slow caller holds little memory and no turn.
type page struct {
	http.ResponseWriter
	turn    chan *gzip.Writer
	request *http.Request
	sendBy  time.Time
	status  int
	packed  bytes.Buffer
	packer  *gzip.Writer // set while the page has the turn
}

// newTurn holds the one compressor that some pages take turns at.
func newTurn() chan *gzip.Writer {
	// At the default level, gzip takes a seventh of a large scrape's CPU time.
	packer, _ := gzip.NewWriterLevel(io.Discard, gzip.BestSpeed) // It fails only on an unknown level.
	turn := make(chan *gzip.Writer, 1)
	turn <- packer
	return turn
}

// paged serves what render writes to a page, to so many callers at once.
func (s *server) paged(most int, turn chan *gzip.Writer, render func(context.Context, *page)) http.HandlerFunc {
	open := make(chan struct{}, most)
	return func(w http.ResponseWriter, r *http.Request) {
		select {
		case open <- struct{}{}:
			defer func() { <-open }()
		default:
			w.Header().Set("Retry-After", "10")
			http.Error(w, fmt.Sprintf("%d requests for this page are open already: try again later", most), http.StatusServiceUnavailable)
			return
		}
		ctx, cancel := s.Timeouts.context(r)
		defer cancel()
		p := &page{ResponseWriter: w, turn: turn, request: r, sendBy: time.Now().Add(s.Timeouts.of(r)), status: http.StatusOK}
		defer p.endTurn()
		render(ctx, p)
		p.endTurn()
		sendTime := max(time.Until(p.sendBy), minSendTime)
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(sendTime))
		_ = p.send() // The caller may have hung up.
	}
}

// inTurn returns results once the page has the turn to encode them.
func (p *page) inTurn(results iter.Seq[survey.Result]) iter.Seq[survey.Result] {
	p.takeTurn()
	if p.request.Context().Err() != nil {
		return func(func(survey.Result) bool) {} // Nobody is left to encode them for.
	}
	return results
}

func (p *page) takeTurn() {
	if p.packer == nil {
		p.packer = <-p.turn
		p.packer.Reset(&p.packed)
	}
}

func (p *page) endTurn() {
	if p.packer != nil {
		_ = p.packer.Close()                                       // A buffer takes every write.
		p.packed = *bytes.NewBuffer(bytes.Clone(p.packed.Bytes())) // It has grown to as much as twice its content.
		p.turn <- p.packer
		p.packer = nil
	}
}

func (p *page) WriteHeader(status int) { p.status = status }

func (p *page) Write(data []byte) (int, error) {
	p.takeTurn()
	return p.packer.Write(data)
}

func (p *page) send() (err error) {
	var body io.Reader = &p.packed
	if httpguts.HeaderValuesContainsToken(p.request.Header.Values("Accept-Encoding"), "gzip") {
		p.Header().Set("Content-Encoding", "gzip")
	} else if body, err = gzip.NewReader(body); err != nil {
		return err
	}
	p.ResponseWriter.WriteHeader(p.status)
	_, err = io.Copy(p.ResponseWriter, body)
	return err
}
