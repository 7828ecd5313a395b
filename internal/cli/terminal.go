package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

func isTerminal(output io.Writer) bool {
	file, isFile := output.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// progressLine is a writer with a last line that redraws itself, and gives way to anything written.
type progressLine struct {
	output io.Writer

	mu    sync.Mutex
	shown string
}

func (p *progressLine) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.draw("")
	return p.output.Write(text)
}

func (p *progressLine) start(progress func() (done, total int)) (stop func()) {
	stopping := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for ticks := time.Tick(100 * time.Millisecond); ; {
			select {
			case <-ticks:
				done, total := progress()
				p.show(fmt.Sprintf("Read %d of %d projects", done, total))
			case <-stopping:
				p.show("")
				return
			}
		}
	})
	return func() {
		close(stopping)
		drawing.Wait()
	}
}

func (p *progressLine) show(line string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.draw(line)
}

func (p *progressLine) draw(line string) {
	if line != p.shown {
		fmt.Fprint(p.output, "\r", strings.Repeat(" ", len(p.shown)), "\r", line)
		p.shown = line
	}
}
