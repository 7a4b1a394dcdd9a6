package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/obca/obca/internal/format/atomicfile"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/scenario"
)

// standardInput is the argument that stands for it.
const standardInput = "-"

var (
	scenarioFormats = []string{"yaml", "yml", "json", "csv"}
	pictureFormats  = []string{"svg", "png", "gif"}
)

func inputName(path string) string {
	if path == standardInput {
		return "stdin"
	}
	return path
}

// readInput reads a file or standard input. Ctrl-C ends the wait for either.
func readInput(cmd *cobra.Command, path string, limit int) ([]byte, error) {
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		if path == standardInput {
			data, err = text.ReadAll(cmd.InOrStdin(), limit)
		} else {
			data, err = text.ReadFile(path, limit)
		}
		done <- err
	}()
	select {
	case <-cmd.Context().Done():
		return nil, cmd.Context().Err()
	case err := <-done:
		if err != nil {
			return nil, text.InFile(inputName(path), err)
		}
		return data, nil
	}
}

// loadScenario also prints the scenario's warnings.
func loadScenario(cmd *cobra.Command, path string) (*scenario.Scenario, error) {
	data, err := readInput(cmd, path, scenario.MaxBytes)
	if err != nil && slices.Contains(scenario.ExampleNames(), path) {
		return nil, fmt.Errorf("%w; to get the example, run obca example %s > scene.yaml", err, path)
	}
	if err != nil {
		return nil, err
	}
	folder, _ := filepath.Split(path)
	s, err := scenario.ParseWithMaps(data, inputName(path), folder)
	if err == nil {
		warn(cmd, path, s.Warnings())
	}
	return s, err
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

func checkNotAnInput(output string, inputs ...string) error {
	out, err := os.Stat(output)
	for i := 0; err == nil && i < len(inputs); i++ {
		if in, err := os.Stat(inputs[i]); err == nil && os.SameFile(in, out) {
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

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
