// Package driveline is the line protocol of obca drive: a line of JSON in for each measurement, and one out.
package driveline

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/scenario"
)

// failure is the answer to a bad line.
type failure struct {
	Status  string `json:"status"`
	Message string `json:"message"`
}

// Serve answers each line, until the input or ctx ends.
func Serve(ctx context.Context, driver *obca.Driver, s *scenario.Scenario, in io.Reader, out io.Writer) error {
	steering, err := service.NewSteering(driver, s)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	encoder, lines := json.NewEncoder(out), make(chan line)
	encoder.SetEscapeHTML(false)
	go readLines(ctx, in, lines) // so that ctx can end a wait for input
	for {
		var l line
		select {
		case <-ctx.Done():
			return ctx.Err()
		case l = <-lines:
		}
		if errors.Is(l.err, io.EOF) {
			return nil
		} else if l.err != nil {
			return l.err
		}
		var answer any
		if l.tooLong {
			err = text.TooLarge(scenario.MaxBytes)
		} else {
			answer, err = steering.Step(ctx, l.text)
		}
		if err != nil {
			answer = failure{"error", err.Error()}
		}
		if err := encoder.Encode(answer); err != nil {
			return err
		}
	}
}

// line is a line of input, or the error that ends the input.
type line struct {
	text    string
	tooLong bool
	err     error
}

func readLines(ctx context.Context, in io.Reader, lines chan<- line) {
	reader := bufio.NewReader(in)
	for l := (line{}); l.err == nil; {
		l = readLine(reader)
		select {
		case lines <- l:
		case <-ctx.Done():
			return
		}
	}
}

func readLine(reader *bufio.Reader) (l line) {
	var whole []byte
	for more := true; more; {
		var piece []byte
		if piece, more, l.err = reader.ReadLine(); l.err != nil && len(whole) > 0 {
			l.err = nil // the next read meets it again
		}
		if l.tooLong = l.tooLong || len(whole)+len(piece) > scenario.MaxBytes; !l.tooLong {
			whole = append(whole, piece...)
		}
	}
	l.text = strings.TrimPrefix(string(whole), "\ufeff")
	return l
}
