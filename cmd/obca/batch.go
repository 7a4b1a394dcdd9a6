package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/batch"
	"github.com/obca/obca/internal/format/text"
)

type batchCommand struct {
	plannerFlags
	batch  batch.Batch
	output string
	resume bool
}

func newBatchCommand() *cobra.Command {
	b := &batchCommand{}
	cmd := &cobra.Command{
		Use:   "batch [INPUT]",
		Short: "Plan many scenarios on all cores",
		Long: `Plan many scenarios on all cores, and write one line of JSON for each, in order.

INPUT is a file with one JSON scenario on each line, a folder of scenario files,
or standard input if it is - or left out. A bad input gives a line with status
"invalid". The exit code is 0 once every input has its line, whatever they say.`,
		Example: `  obca batch scenes.jsonl -o results.jsonl --resume
  obca batch cases/ --effort best > results.jsonl
  obca batch scenes.jsonl --shard 3/16 -o results-3.jsonl --resume`,
		Args:              argumentsAsInUse,
		ValidArgsFunction: completeFiles("jsonl", "ndjson", "json"),
		RunE:              func(cmd *cobra.Command, args []string) error { return b.run(cmd, append(args, standardInput)[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&b.output, "output", "o", "", "write the lines to a `FILE`, instead of standard output")
	flags.BoolVar(&b.resume, "resume", false, "keep the lines that the output has, and plan the rest")
	flags.Var(&b.batch.Shard, "shard", "plan only every Nth input, starting from input I, counted from 0")
	flags.IntVar(&b.batch.Workers, "workers", 0, "plan `N` scenarios at once (default one for each core)")
	b.addTo(cmd)
	return cmd
}

func (b *batchCommand) run(cmd *cobra.Command, path string) error {
	b.batch.Options, b.batch.Timeout = b.options, b.timeout.duration()
	if err := cmp.Or(b.checkFlags(cmd, path), b.batch.Check()); err != nil {
		return err
	}
	inputs, closeInputs, err := openInputs(cmd, path)
	if err != nil {
		return err
	}
	defer closeInputs()
	began, clearBar := time.Now(), b.showProgress(cmd, path)
	summary, err := b.plan(cmd, inputs)
	clearBar()
	if err == nil || summary.Lines > 0 {
		cmd.PrintErrln(describeBatch(summary, time.Since(began)))
	}
	if cmd.Context().Err() != nil && b.output != "" {
		return &exitError{obca.Failed.ExitCode(), "interrupted: run it again with --resume to go on"}
	}
	return err
}

func (b *batchCommand) checkFlags(cmd *cobra.Command, path string) error {
	const mostWorkers = 4096
	switch {
	case b.resume && b.output == "":
		return errors.New("--resume needs -o FILE")
	case b.batch.Workers < 0 || b.batch.Workers > mostWorkers:
		return fmt.Errorf("--workers must be from 1 to %d, or 0 for one on each core", mostWorkers)
	case path == standardInput && isTerminal(cmd.InOrStdin()):
		return errors.New("there is no input: name a file or a folder, or pipe in JSON Lines")
	case batch.IsScenarioName(b.output) && checkNotAnInput(filepath.Dir(b.output), path) != nil:
		return fmt.Errorf("cannot write %s: it would be one of the folder's scenarios; name it .jsonl", b.output)
	case slices.Contains(namedFormats, formatOf(b.output)) && checkNotAnInput(b.output, b.output) != nil:
		// The output is emptied before the scenarios are read, so it is not known yet which files they name.
		return fmt.Errorf("cannot write %s: it exists, and a scenario may read it as a map; name the output .jsonl", b.output)
	}
	inputs := []string{path}
	entries, _ := os.ReadDir(path) // a file has none
	for _, entry := range entries {
		if batch.IsScenarioName(entry.Name()) {
			inputs = append(inputs, filepath.Join(path, entry.Name()))
		}
	}
	return checkNotAnInput(b.output, inputs...)
}

func openInputs(cmd *cobra.Command, path string) (inputs batch.Inputs, closeInputs func(), err error) {
	if path == standardInput {
		return batch.Lines(cmd.InOrStdin(), inputName(path), ""), func() {}, nil
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		inputs, err = batch.Folder(path)
		return inputs, func() {}, err
	}
	if batch.IsScenarioName(path) && formatOf(path) != "json" {
		return nil, nil, fmt.Errorf("%s is not JSON Lines: give batch a folder of such files, or use obca plan", path)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, text.InFile(path, text.Cause(err))
	}
	folder, name := filepath.Split(path)
	return batch.Lines(f, name, folder), func() { f.Close() }, nil
}

func (b *batchCommand) plan(cmd *cobra.Command, inputs batch.Inputs) (summary batch.Summary, err error) {
	if b.output == "" {
		return b.batch.Run(cmd.Context(), inputs, cmd.OutOrStdout())
	}
	f, err := batch.OpenOutput(b.output, b.resume)
	if err != nil {
		return summary, fmt.Errorf("cannot write %s: %w", b.output, text.Cause(err))
	}
	if b.resume {
		summary, err = b.batch.Resume(cmd.Context(), inputs, f)
	} else {
		summary, err = b.batch.Run(cmd.Context(), inputs, f)
	}
	return summary, cmp.Or(err, f.Close())
}

func isTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// showProgress draws a bar on a terminal, unless the results go there too.
func (b *batchCommand) showProgress(cmd *cobra.Command, path string) (clearBar func()) {
	if !isTerminal(cmd.ErrOrStderr()) || b.output == "" && isTerminal(cmd.OutOrStdout()) {
		return func() {}
	}
	bar := newProgressBar(cmd.ErrOrStderr(), b.countInputs(cmd, path))
	b.batch.Progress = func() { _ = bar.Add(1) } // a bar that cannot be drawn stops nothing
	return func() { _ = bar.Clear() }
}

// countInputs returns −1 for what cannot be read twice.
func (b *batchCommand) countInputs(cmd *cobra.Command, path string) int {
	if info, err := os.Stat(path); err != nil || !info.IsDir() && !info.Mode().IsRegular() {
		return -1
	}
	inputs, closeInputs, err := openInputs(cmd, path)
	if err != nil {
		return -1
	}
	defer closeInputs()
	return cmp.Or(b.batch.Shard.Count(inputs), -1)
}

func newProgressBar(w io.Writer, total int) *progressbar.ProgressBar {
	return progressbar.NewOptions(total,
		progressbar.OptionSetWriter(w),
		progressbar.OptionShowCount(),
		progressbar.OptionShowIts(),
		progressbar.OptionSetItsString("plans"),
		progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)
}

func describeBatch(s batch.Summary, took time.Duration) string {
	var counts []string
	for _, status := range []obca.Status{obca.OK, obca.Tight, obca.Colliding, obca.Failed, batch.Invalid} {
		if n := s.Statuses[status]; n > 0 || status == obca.OK {
			counts = append(counts, fmt.Sprintf("%d %s", n, status))
		}
	}
	line := fmt.Sprintf("%s in %.1f s: %s", count(s.Lines, "scenario"), took.Seconds(), strings.Join(counts, ", "))
	if s.Kept > 0 {
		line += fmt.Sprintf(" (%d kept from the earlier run)", s.Kept)
	}
	return line
}
