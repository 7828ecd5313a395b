package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"
)

var (
	listening = regexp.MustCompile(`"Listening on" address=(\S+)`)
	peakRSS   = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)
)

// process is the program being measured.
type process struct {
	command *exec.Cmd
	folder  string
	address string
}

func start(ctx context.Context, c command) (_ *process, err error) {
	p := &process{command: exec.CommandContext(ctx, c.program, append(c.flags, "--web.listen-address=127.0.0.1:0")...)}
	p.command.Env = []string{} // No proxy, credential or tuning of the Go runtime.
	if p.folder, err = os.MkdirTemp("", "bench"); err != nil {
		return nil, err
	}
	if err = p.launch(c.files); err != nil {
		p.stop()
		return nil, err
	}
	return p, nil
}

func (p *process) launch(files map[string]string) error {
	for flag, content := range files {
		path := filepath.Join(p.folder, flag)
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			return err
		}
		p.command.Args = append(p.command.Args, flag+"="+path)
	}
	log, err := p.command.StderrPipe()
	if err != nil {
		return err
	}
	if err := p.command.Start(); err != nil {
		return err
	}
	var last string
	for lines := bufio.NewScanner(log); lines.Scan(); last = lines.Text() {
		if match := listening.FindStringSubmatch(lines.Text()); match != nil {
			p.address = match[1]
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return nil
		}
	}
	return fmt.Errorf("%s did not start: %s", p.command.Path, last)
}

func (p *process) stop() {
	if p.command.Process != nil {
		_ = p.command.Process.Kill()
		_ = p.command.Wait()
	}
	_ = os.RemoveAll(p.folder)
}

// cpu sums the threads' time on a CPU, which is exact where /proc/PID/stat counts in 10 ms.
func (p *process) cpu() (total time.Duration) {
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", p.command.Process.Pid))
	for _, path := range threads {
		var running time.Duration
		if text, err := os.ReadFile(path); err == nil {
			_, _ = fmt.Sscan(string(text), &running)
		}
		total += running
	}
	return total
}

func (p *process) peakMiB() (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.command.Process.Pid))
	match := peakRSS.FindSubmatch(status)
	if match == nil {
		return 0, fmt.Errorf("cannot read the peak memory from Linux's /proc: %w", err)
	}
	kiB, err := strconv.ParseFloat(string(match[1]), 64)
	return kiB / 1024, err
}
