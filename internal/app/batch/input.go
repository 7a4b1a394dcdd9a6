package batch

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/scenario"
)

// Input is one scenario, not yet parsed.
type Input struct {
	Source string // a file's name, with the line's number for JSON Lines
	Folder string // where the name of a map starts from
	Data   []byte
	Err    error // why Data could not be read; it spoils only this input
}

// Inputs yields a batch's inputs in order. An error ends the batch.
type Inputs = iter.Seq2[Input, error]

// Lines yields each line of JSON Lines that is not blank, a comment or a Markdown fence.
func Lines(r io.Reader, name, folder string) Inputs {
	return func(yield func(Input, error) bool) {
		lines := bufio.NewReaderSize(text.Stream(r), 64<<10)
		for number := 1; ; number++ {
			data, err := readLine(lines)
			if err != nil && !errors.Is(err, io.EOF) {
				yield(Input{}, fmt.Errorf("cannot read %s: %w", name, text.Cause(err)))
				return
			}
			in := Input{Source: fmt.Sprintf("%s:%d", name, number), Folder: folder, Data: bytes.TrimSpace(data)}
			if len(data) > scenario.MaxBytes {
				in.Data, in.Err = nil, text.TooLarge(scenario.MaxBytes)
			}
			if (in.Err != nil || !isFiller(in.Data)) && !yield(in, nil) || err != nil {
				return
			}
		}
	}
}

func isFiller(line []byte) bool {
	return len(line) == 0 || line[0] == '#' || bytes.HasPrefix(line, []byte("//")) || bytes.HasPrefix(line, []byte("```"))
}

// readLine reads a whole line, but keeps little more of it than a scenario may have.
func readLine(r *bufio.Reader) (line []byte, err error) {
	for {
		part, err := r.ReadSlice('\n')
		if len(line) <= scenario.MaxBytes {
			line = append(line, part...)
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line, err
		}
	}
}

// Folder yields the scenario files directly inside a folder, by name.
func Folder(folder string) (Inputs, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, text.InFile(folder, text.Cause(err))
	}
	entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool {
		return e.IsDir() || strings.HasPrefix(e.Name(), ".") || !IsScenarioName(e.Name())
	})
	if len(entries) == 0 {
		return nil, fmt.Errorf("%s holds no .yaml, .yml, .json or .csv file", folder)
	}
	return func(yield func(Input, error) bool) {
		for _, entry := range entries {
			in := Input{Source: entry.Name(), Folder: folder}
			in.Data, in.Err = text.ReadFile(filepath.Join(folder, entry.Name()), scenario.MaxBytes)
			if !yield(in, nil) {
				return
			}
		}
	}, nil
}

// IsScenarioName reports whether Folder would read a file of this name.
func IsScenarioName(name string) bool {
	return slices.Contains([]string{".yaml", ".yml", ".json", ".csv"}, strings.ToLower(filepath.Ext(name)))
}
