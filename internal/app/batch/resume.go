package batch

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
)

// Resume is like Run, but keeps the lines that an earlier run of the same
// inputs and shard left in the file, which is open to read and write. It
// changes nothing in a file that holds anything else.
func (b *Batch) Resume(ctx context.Context, inputs Inputs, file *os.File) (Summary, error) {
	return b.run(ctx, inputs, file, &earlierRun{file: file, lines: bufio.NewReader(file)})
}

// earlierRun reads an output in step with the inputs. A nil one is empty.
type earlierRun struct {
	file   *os.File
	lines  *bufio.Reader // nil once the whole lines are used up
	number int
	length int64 // of the whole lines so far
}

// next keeps the next line, if there is one, and requires it to be the input's.
func (e *earlierRun) next(want label) outcome {
	data, err := e.read()
	if data == nil {
		return outcome{err: err}
	}
	var got struct {
		label
		Status obca.Status `json:"status"`
	}
	switch err := json.Unmarshal(data, &got); {
	case err != nil || got.Digest == "":
		return outcome{err: e.mismatch("this is not a line that obca batch wrote")}
	case got.Index != want.Index:
		return outcome{err: e.mismatch("this line is from another shard or another order of inputs")}
	case got.Digest != want.Digest:
		return outcome{err: e.mismatch(want.Source + " is not the input that this line was planned from")}
	}
	return outcome{line: line{status: got.Status}, kept: true}
}

// finish requires that no line is left when the inputs end.
func (e *earlierRun) finish() error {
	data, err := e.read()
	if data != nil {
		return e.mismatch("there are more results than inputs")
	}
	return err
}

// read returns the next whole line. After the last it cuts off what a kill left
// of one more, leaves the file ready to be written, and returns nil.
func (e *earlierRun) read() ([]byte, error) {
	if e == nil || e.lines == nil {
		return nil, nil
	}
	data, err := e.lines.ReadBytes('\n')
	e.number++
	if err == nil {
		e.length += int64(len(data))
		return data, nil
	}
	if errors.Is(err, io.EOF) {
		const start = `{"index":`
		torn := bytes.TrimRight(data, "\x00") // after a power cut a file may end in zeros
		if !bytes.HasPrefix([]byte(start), torn[:min(len(torn), len(start))]) {
			return nil, e.mismatch("this is not a line that obca batch wrote")
		}
		e.lines = nil
		if err = e.file.Truncate(e.length); err == nil {
			_, err = e.file.Seek(e.length, io.SeekStart)
		}
	}
	if err != nil {
		return nil, text.InFile(e.file.Name(), text.Cause(err))
	}
	return nil, nil
}

func (e *earlierRun) mismatch(why string) error {
	return &text.Error{File: e.file.Name(), Line: e.number, Message: "cannot resume: " + why}
}
