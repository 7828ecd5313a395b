package draft

import (
	"fmt"
	"strings"

	"github.com/mattn/go-runewidth"

	"codearts_repo_exporter/internal/printable"
)

const lineWidth = 120

// paragraphs lays out text for a terminal.
type paragraphs struct{ strings.Builder }

// add writes a paragraph whose lines hang under its lead.
func (p *paragraphs) add(lead, text string) {
	line := lead
	for i, word := range strings.Fields(printable.Text(text)) {
		if i > 0 && runewidth.StringWidth(line+word) > lineWidth {
			p.WriteString(strings.TrimRight(line, " ") + "\n")
			line = strings.Repeat(" ", len(lead))
		}
		line += word + " "
	}
	p.WriteString(strings.TrimRight(line, " ") + "\n")
}

// counted writes a paragraph after a count.
func (p *paragraphs) counted(count int, text string) {
	p.add(fmt.Sprintf("%6d  ", count), text)
}

// fix writes advice under a list.
func (p *paragraphs) fix(advice string) {
	p.add("        Fix: ", advice)
}

// list writes a count and the first few under a heading, or nothing if there are none.
func (p *paragraphs) list(heading string, all []string, most int) {
	if len(all) > 0 {
		p.WriteString(heading + ":\n")
		p.counted(len(all), printable.FirstFew(all, most))
	}
}

// listWithFix is list, with advice under it.
func (p *paragraphs) listWithFix(heading string, all []string, most int, advice string) {
	if len(all) > 0 {
		p.list(heading, all, most)
		p.fix(advice)
	}
}

func plural(count int, thing string) string {
	if count != 1 {
		thing += "s"
	}
	return fmt.Sprint(count, " ", thing)
}
