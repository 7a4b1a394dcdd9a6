package service

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/atomicfile"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/trajfile"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/render"
	"github.com/obca/obca/scenario"
)

// Result is the answer to a plan.
type Result struct {
	*obca.Result
	Samples        *obca.Trajectory `json:"samples,omitempty"`
	BrakingSamples *obca.Trajectory `json:"braking_samples,omitempty"`
	Warnings       []string         `json:"warnings,omitempty"`
	Vehicles       []Result         `json:"vehicles,omitempty"`
}

// Planner keeps an obca.Planner's memory for as long as the options stay the same. Its zero value is ready.
type Planner struct {
	inner   *obca.Planner
	options obca.Options
}

// Plan plans, or replans if there is a last result.
func (p *Planner) Plan(ctx context.Context, s *scenario.Scenario, o Options, last *obca.Result, elapsed float64) (r Result, err error) {
	if p.inner == nil || p.options != o.Options {
		if p.inner, err = obca.NewPlanner(o.Options); err != nil {
			return r, err
		}
		p.options = o.Options
	}
	ctx, cancel := context.WithTimeout(ctx, o.Timeout)
	defer cancel()
	if last == nil {
		r.Result, err = p.inner.Plan(ctx, s)
	} else {
		r.Result, err = p.inner.Replan(ctx, s, last, elapsed)
	}
	if err != nil {
		return r, err
	}
	r.Warnings = append(s.Warnings(), r.Result.Warnings...)
	if r.Samples, err = samplesOf(r.Result, o.Sample, 1); err != nil {
		return r, err
	}
	for _, member := range r.Result.Vehicles {
		own := Result{Result: member, Warnings: member.Warnings}
		if own.Samples, err = samplesOf(member, o.Sample, len(s.Fleet)); err != nil {
			return r, err
		}
		r.Vehicles = append(r.Vehicles, own)
	}
	r.BrakingSamples, err = samplesOf(r.BrakingPlan(), o.Sample, 1)
	return r, err
}

// mostSamples bounds the size of an answer.
const mostSamples = 200_000

// samplesOf returns nil without a step or a trajectory.
func samplesOf(r *obca.Result, step float64, vehicles int) (*obca.Trajectory, error) {
	if step == 0 || r == nil || len(r.T) == 0 {
		return nil, nil
	}
	if float64(vehicles)*r.Duration/step > mostSamples {
		return nil, fmt.Errorf("a sample every %g s for %.1f s is more than the limit of %d", step, r.Duration, mostSamples/vehicles)
	}
	samples, err := r.Resample(step)
	return &samples, err
}

// ReadWarmStart reads a result to replan from. None is an empty one, which still gets a way to brake.
func ReadWarmStart(data []byte, s *scenario.Scenario) (*obca.Result, error) {
	if len(s.Fleet) > 0 {
		return nil, fmt.Errorf("warm_start: %w", world.ErrFleet)
	}
	if data = bytes.TrimSpace(data); len(data) == 0 || string(data) == "null" {
		return new(obca.Result), nil
	}
	if data[0] != '{' {
		return nil, errors.New("warm_start: expected an object with t, states and inputs, such as a result")
	}
	return trajfile.ParseWarmStart(data, "warm_start", world.SpecOf(s.Vehicle))
}

var formats = []string{"json", "csv", "tpcap", "svg", "png", "gif"}

// WriteResult writes JSON, a picture, or a table with a row for each knot or each sample. A failed plan's
// table has no rows.
func WriteResult(w io.Writer, format string, s *scenario.Scenario, r *obca.Result, sample float64) error {
	if format == "json" {
		return WriteJSON(w, r)
	}
	if format != "csv" && format != "tpcap" {
		return render.Result(w, format, s, r)
	}
	if len(s.Fleet) > 0 {
		return writeFleetTable(w, format, r, sample)
	}
	rows, err := rowsOf(r, sample)
	if err != nil {
		return err
	}
	if format == "csv" {
		return trajfile.WriteCSV(w, r.StateNames, r.InputNames, rows)
	}
	if len(r.StateNames) < 3 || r.StateNames[0] != "x" || r.StateNames[1] != "y" || slices.Contains(r.StateNames, "z") {
		return errors.New("the tpcap format needs a vehicle on the ground whose first states are x, y and its heading")
	}
	return trajfile.WriteTPCAP(w, rows)
}

func rowsOf(r *obca.Result, sample float64) (obca.Trajectory, error) {
	if sample == 0 || len(r.T) == 0 {
		return r.Trajectory, nil
	}
	return r.Resample(sample)
}

func writeFleetTable(w io.Writer, format string, r *obca.Result, sample float64) (err error) {
	if format != "csv" {
		return fmt.Errorf("the %s format: %w", format, world.ErrFleet)
	}
	rows := make([]obca.Trajectory, len(r.Vehicles))
	for i, member := range r.Vehicles {
		if rows[i], err = rowsOf(member, sample); err != nil {
			return err
		}
	}
	return trajfile.WriteFleetCSV(w, r.Vehicles, rows)
}

// WriteJSON writes one line.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// Save writes a file whole, in the format that its name ends in.
func Save(path string, write func(w io.Writer, format string) error) error {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains(formats, format) {
		return fmt.Errorf("cannot write %s: the name must end in .json, .csv, .svg, .png or .gif", text.Plain(path))
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, format) })
}
