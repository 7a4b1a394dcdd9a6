// Package worker answers the requests of the Python package, which runs the program as a child process.
// The two are always installed together, so the protocol is private and may change.
//
// A request is three lines: a header, a scenario, and the data that the operation is about. The last two
// may be empty. The answer is one line of JSON, with the key error if there is one. When the input ends,
// so does any work.
package worker

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/scenario"
)

type request struct {
	header
	scenario, data []byte
}

type header struct {
	Op string
	// Folder is the caller's working directory.
	Folder  string
	Options string
	// Name is that of a file or an example to read.
	Name string
	// Save is a file to write, and Format that of a picture to answer with.
	Save, Format  string
	Elapsed, Step float64
	// Member is the place in a fleet of the vehicle to sample or write, if it is one.
	Member *int
	Times  []float64
	// Accelerations asks for those at the Times too.
	Accelerations bool
}

type refusal struct {
	Error string `json:"error"`
	Line  int    `json:"line,omitempty"`
	Path  string `json:"path,omitempty"`
}

// worker is what outlives a request.
type worker struct {
	planner service.Planner
	// last is the latest plan, whose multipliers the planner still has, and lastText its answer.
	last     *obca.Result
	lastText []byte
	driver   *obca.Driver
	steering *service.Steering
}

// Serve answers until the input or ctx ends.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	// The caller waits for each answer, so an end of input during work means that it has gone.
	requests := make(chan [3][]byte)
	go func() {
		defer cancel()
		for reader := bufio.NewReaderSize(in, 1<<16); ; {
			var lines [3][]byte
			for i := range lines {
				line, err := reader.ReadBytes('\n')
				if err != nil {
					return
				}
				lines[i] = bytes.TrimSpace(line)
			}
			select {
			case requests <- lines:
			case <-ctx.Done():
				return
			}
		}
	}()
	var w worker
	for {
		select {
		case <-ctx.Done():
			return nil
		case lines := <-requests:
			if _, err := out.Write(append(w.answer(ctx, lines), '\n')); err != nil && ctx.Err() == nil {
				return err
			}
		}
	}
}

func (w *worker) answer(ctx context.Context, lines [3][]byte) (line []byte) {
	q := request{scenario: lines[1], data: lines[2]}
	var value any
	err := json.Unmarshal(lines[0], &q.header)
	if operation := operations[q.Op]; err == nil && operation == nil {
		err = fmt.Errorf("unknown operation %s: the package and the program are of different versions", text.Quote(q.Op))
	} else if err == nil {
		value, err = operation(w, ctx, &q)
	}
	if err == nil {
		line, err = json.Marshal(value)
	}
	if err != nil {
		r := refusal{Error: text.Plain(err.Error())}
		if e, ok := errors.AsType[*scenario.Error](err); ok {
			r.Line, r.Path = e.Line, e.Path
		}
		line, _ = json.Marshal(r) // text and a number always encode
	} else if r, planned := value.(service.Result); planned {
		w.last, w.lastText = r.Result, line
	}
	return line
}
