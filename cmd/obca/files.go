package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/obca/obca/internal/app/compose"
	"github.com/obca/obca/internal/format/atomicfile"
	"github.com/obca/obca/internal/format/filetype"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/scenario"
)

// standardInput is the argument that stands for it.
const standardInput = "-"

var (
	scenarioFormats = []string{"yaml", "yml", "json", "csv"}
	pictureFormats  = []string{"svg", "png", "gif"}
	// namedFormats are those of the files that a scenario may name.
	namedFormats = []string{"yaml", "yml", "pgm", "png", "bmp", "pcd", "ply", "bt"}
)

func inputName(path string) string {
	if path == standardInput {
		return "stdin"
	}
	return path
}

// interruptible stops waiting for work when ctx ends, as at Ctrl-C. The work is left to end with the process.
func interruptible[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = work()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return none, ctx.Err()
	case err := <-done:
		return value, err
	}
}

// readInput reads a file or standard input.
func readInput(cmd *cobra.Command, path string, limit int) ([]byte, error) {
	return interruptible(cmd.Context(), func() (data []byte, err error) {
		if path == standardInput {
			data, err = text.ReadAll(cmd.InOrStdin(), limit)
		} else {
			data, err = text.ReadFile(path, limit)
		}
		if err != nil {
			return nil, text.InFile(inputName(path), err)
		}
		return data, nil
	})
}

// loadScenario also prints the scenario's warnings.
func loadScenario(cmd *cobra.Command, path string) (*scenario.Scenario, error) {
	return loadOverridden(cmd, path, compose.Overrides{})
}

// loadOverridden takes "" for the path if the overrides stand in for the scenario.
func loadOverridden(cmd *cobra.Command, path string, overrides compose.Overrides) (*scenario.Scenario, error) {
	var data []byte
	var err error
	if path != "" || overrides == (compose.Overrides{}) {
		data, err = readInput(cmd, path, scenario.MaxBytes)
	}
	if err != nil && slices.Contains(scenario.ExampleNames(), path) {
		return nil, fmt.Errorf("%w; to get the example, run obca example %s > scene.yaml", err, path)
	}
	if other := filetype.OfName(path); other.Role != filetype.None {
		return nil, misplaced(path, other)
	}
	if err != nil {
		return nil, err
	}
	folder, _ := filepath.Split(path)
	var warnings []string
	s, err := interruptible(cmd.Context(), func() (*scenario.Scenario, error) {
		s, err := overrides.Load(data, inputName(path), folder)
		warnings = s.Warnings()
		return s, err
	})
	if err == nil {
		warn(cmd, cmp.Or(path, s.Name), warnings)
	}
	return s, err
}

// misplaced is the error for a file that is given as the scenario, but whose name says that it is none.
func misplaced(path string, other *filetype.Type) error {
	err := other.Misplaced("a scenario")
	if (compose.File{Name: path}).IsSensorData() && other.Remedy == "" {
		err = fmt.Errorf("%w; or give it to obca plan as --map, or to obca serve", err)
	}
	return text.InFile(path, err)
}

func warn(cmd *cobra.Command, path string, warnings []string) {
	for _, warning := range warnings {
		cmd.PrintErrln(text.Plain("obca: warning: " + inputName(path) + ": " + warning))
	}
}

func formatOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// outputs are the files that -o names.
type outputs struct {
	paths   []string
	formats []string
	// overrides are applied to the scenario that load reads.
	overrides compose.Overrides
}

func (o *outputs) addTo(cmd *cobra.Command, what string, formats ...string) {
	o.formats = formats
	cmd.Flags().StringArrayVarP(&o.paths, "output", "o", nil, fmt.Sprintf("write %s to a `FILE`: %s; may be repeated", what, o.extensions()))
	completeFlag(cmd, "output", completeFiles(formats...))
}

func (o *outputs) extensions() string {
	dotted := make([]string, len(o.formats))
	for i, format := range o.formats {
		dotted[i] = "." + format
	}
	return text.List(dotted, "or")
}

func (o *outputs) include(format string) bool {
	return slices.ContainsFunc(o.paths, func(path string) bool { return formatOf(path) == format })
}

// check finds, before the work, what would keep a file from being written after it.
func (o *outputs) check(inputs ...string) error {
	for _, path := range o.paths {
		if !slices.Contains(o.formats, formatOf(path)) {
			return fmt.Errorf("cannot write %s: the name must end in %s", path, o.extensions())
		}
		if err := checkNotAnInput(path, inputs...); err != nil {
			return err
		}
		if err := atomicfile.Check(path); err != nil {
			return err
		}
	}
	return nil
}

// load is loadScenario for a command that writes these files. None may be one that it reads: the scenario,
// the files that the scenario names, or the other inputs.
func (o *outputs) load(cmd *cobra.Command, path string, others ...string) (*scenario.Scenario, error) {
	if err := o.check(append(others, path, o.overrides.Vehicle)...); err != nil {
		return nil, err
	}
	s, err := loadOverridden(cmd, path, o.overrides)
	if err != nil {
		return nil, err
	}
	return s, o.check(s.Files()...)
}

// statInput also finds the file that standard input was redirected from.
func statInput(path string) (os.FileInfo, error) {
	if path == standardInput {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}

func checkNotAnInput(output string, inputs ...string) error {
	out, err := os.Stat(output)
	for i := 0; err == nil && i < len(inputs); i++ {
		if in, err := statInput(inputs[i]); err == nil && os.SameFile(in, out) {
			return fmt.Errorf("cannot write %s: it is an input of this command", output)
		}
	}
	return nil
}

// write writes each file whole, and none after Ctrl-C.
func (o *outputs) write(cmd *cobra.Command, write func(w io.Writer, format string) error) error {
	for _, path := range o.paths {
		if err := cmd.Context().Err(); err != nil {
			return err
		}
		if err := atomicfile.Write(path, func(w io.Writer) error { return write(w, formatOf(path)) }); err != nil {
			return err
		}
	}
	return nil
}
