// Package driveline is the line protocol of obca drive: a line of JSON in for each measurement, and one out.
package driveline

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/scenario"
)

// failure is the answer to a bad line.
type failure struct {
	Status  string `json:"status"`
	Message string `json:"message"`
}

// Serve answers each line, until the input or ctx ends.
func Serve(ctx context.Context, driver *obca.Driver, s *scenario.Scenario, in io.Reader, out io.Writer) error {
	decoder, err := newDecoder(s)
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
		if answer, err = decoder.answer(ctx, driver, l); err != nil {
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

// sceneKeys are the keys of a scenario that a line may replace.
var sceneKeys = []string{"obstacles"}

// decoder reads measurements.
type decoder struct {
	scenario *scenario.Scenario
	// document is the scenario without its bulk. With a line's keys added, the scenario's own reader reads it.
	document *tree.Node
}

func newDecoder(s *scenario.Scenario) (*decoder, error) {
	bare := *s
	bare.Obstacles, bare.Map = nil, nil
	data, err := bare.MarshalJSON()
	if err != nil {
		return nil, err
	}
	document, err := tree.ParseJSON(string(data))
	if err != nil {
		return nil, err
	}
	document.Items = slices.DeleteFunc(document.Items, func(n tree.Node) bool { return slices.Contains(sceneKeys, n.Key) })
	return &decoder{s, document}, nil
}

func (d *decoder) answer(ctx context.Context, driver *obca.Driver, l line) (obca.Command, error) {
	if l.tooLong {
		return obca.Command{}, text.TooLarge(scenario.MaxBytes)
	}
	m, err := d.decode(l.text)
	if err != nil {
		return obca.Command{}, withoutLine(err)
	}
	return driver.Step(ctx, m)
}

func (d *decoder) decode(source string) (m obca.Measurement, err error) {
	root, err := tree.ParseJSON(source)
	if err != nil {
		return m, err
	}
	r := tree.Reader{Root: root}
	r.Mapping(root, append([]string{"t", "state"}, sceneKeys...)...)
	m.T = reading(&r, r.Need(root, "t"))
	if state := tree.Given(root.Get("state")); state != nil {
		if m.State = (scenario.State{}); state.Kind != tree.Map {
			r.Mapping(state)
		}
		for i := range state.Items {
			m.State[state.Items[i].Key] = reading(&r, &state.Items[i])
		}
	}
	if err := r.Err(); err != nil {
		return m, err
	}
	m.Scene, err = d.scene(root)
	return m, err
}

// reading is a number that a failing sensor may have left null, NaN or infinite.
func reading(r *tree.Reader, n *tree.Node) float64 {
	if n == nil || n.Kind == tree.Null {
		return math.NaN()
	}
	if value, _ := strconv.ParseFloat(n.Text, 64); math.IsNaN(value) || math.IsInf(value, 0) {
		return value
	}
	return r.Number(n)
}

// scene returns nil if the line changes nothing.
func (d *decoder) scene(root *tree.Node) (*scenario.Scenario, error) {
	document := tree.Node{Kind: tree.Map, Items: slices.Clone(d.document.Items)}
	for _, key := range sceneKeys {
		if given := tree.Given(root.Get(key)); given != nil {
			document.Add(key, *given)
		}
	}
	if len(document.Items) == len(d.document.Items) {
		return nil, nil
	}
	var read scenario.Scenario
	if err := read.UnmarshalJSON(document.JSON()); err != nil {
		return nil, err
	}
	changed := *d.scenario
	changed.Obstacles = read.Obstacles
	return &changed, nil
}

// withoutLine drops the line number, which counts within the one line or within a document made here.
func withoutLine(err error) error {
	if e, ok := errors.AsType[*scenario.Error](err); ok {
		e.Line = 0
	} else if e, ok := errors.AsType[*text.Error](err); ok {
		e.Line = 0
	}
	return err
}
