package worker

import (
	"bytes"
	"context"
	"errors"
	"io"
	"path/filepath"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/trajfile"
	"github.com/obca/obca/scenario"
)

var operations = map[string]func(*worker, context.Context, *request) (any, error){
	"examples": (*worker).examples, "example": (*worker).example, "load": (*worker).load,
	"plan": (*worker).plan, "replan": (*worker).plan, "sample": (*worker).sample, "write": (*worker).write,
	"check": (*worker).check, "drive": (*worker).drive, "step": (*worker).step,
}

type object = map[string]any

func (q *request) scene() (*scenario.Scenario, error) {
	s, err := scenario.ParseWithMaps(q.scenario, "", q.Folder+string(filepath.Separator))
	return s, service.WithoutLine(err)
}

func (q *request) result() (*scenario.Scenario, *obca.Result, error) {
	s, err := q.scene()
	if err != nil {
		return nil, nil, err
	}
	r, err := obca.ReadResult(q.data, s)
	if err != nil || q.Member == nil {
		return s, r, err
	}
	if *q.Member < 0 || *q.Member >= len(r.Vehicles) {
		return nil, nil, errors.New("the fleet has no such vehicle")
	}
	return s.Alone(*q.Member), r.Vehicles[*q.Member], nil
}

func (*worker) examples(context.Context, *request) (any, error) {
	return object{"names": scenario.ExampleNames()}, nil
}

func (*worker) example(_ context.Context, q *request) (any, error) {
	s, err := scenario.Example(q.Name)
	return object{"scenario": s}, err
}

func (*worker) load(_ context.Context, q *request) (any, error) {
	s, err := scenario.Load(q.Name)
	if err != nil {
		return nil, err
	}
	return object{"scenario": s, "warnings": s.Warnings()}, nil
}

func (w *worker) plan(ctx context.Context, q *request) (any, error) {
	o, err := service.ReadOptions(q.Options)
	if err != nil {
		return nil, err
	}
	s, err := q.scene()
	if err != nil {
		return nil, err
	}
	var last *obca.Result
	if q.Op == "replan" {
		if last = w.last; last == nil || !bytes.Equal(q.data, w.lastText) {
			if last, err = service.ReadWarmStart(q.data, s); err != nil {
				return nil, err
			}
		}
	}
	return w.planner.Plan(ctx, s, o, last, q.Elapsed)
}

// sample answers with the states and inputs at the times, or else at every step.
func (*worker) sample(_ context.Context, q *request) (any, error) {
	_, r, err := q.result()
	if err != nil {
		return nil, err
	}
	if q.Times == nil {
		return r.Resample(q.Step)
	}
	samples := obca.Trajectory{T: q.Times}
	for _, t := range samples.T {
		state, input, err := r.Sample(t)
		if err != nil {
			return nil, err
		}
		if input == nil {
			input = make([]float64, len(r.InputNames))
		}
		samples.States, samples.Inputs = append(samples.States, state), append(samples.Inputs, input)
		if q.Accelerations {
			a, _ := r.Acceleration(t) // it fails only as Sample does
			samples.Accelerations = append(samples.Accelerations, a[:])
		}
	}
	return samples, nil
}

func (*worker) write(_ context.Context, q *request) (any, error) {
	s, r, err := q.result()
	if err != nil {
		return nil, err
	}
	return q.output(func(w io.Writer, format string) error { return service.WriteResult(w, format, s, r, q.Step) })
}

// output saves a file, or answers with its content.
func (q *request) output(write func(w io.Writer, format string) error) (any, error) {
	if q.Save != "" {
		return object{}, service.Save(q.Save, write)
	}
	var content bytes.Buffer
	err := write(&content, q.Format)
	return object{"content": content.Bytes()}, err
}

func (*worker) check(ctx context.Context, q *request) (any, error) {
	s, err := q.scene()
	if err != nil {
		return nil, err
	}
	name := "trajectory"
	if q.Name != "" {
		name = q.Name
		if q.data, err = text.ReadFile(name, trajfile.MaxBytes); err != nil {
			return nil, text.InFile(name, err)
		}
	}
	report, err := service.Check(ctx, s, q.data, name)
	if err != nil || q.Save == "" && q.Format == "" {
		return report, err
	}
	return q.output(report.Write)
}

func (w *worker) drive(_ context.Context, q *request) (any, error) {
	o, err := service.ReadDriverOptions(q.Options)
	if err != nil {
		return nil, err
	}
	s, err := q.scene()
	if err != nil {
		return nil, err
	}
	if w.driver, err = obca.NewDriver(s, o); err != nil {
		return nil, err
	}
	w.steering, err = service.NewSteering(w.driver, s)
	reserves := w.driver.Reserves()
	return object{"reserves": reserves, "warnings": append(s.Warnings(), service.ToleranceWarnings(s, reserves)...)}, err
}

func (w *worker) step(ctx context.Context, q *request) (any, error) {
	if w.steering == nil {
		return nil, errors.New("there is no driver")
	}
	c, err := w.steering.Step(ctx, string(q.data))
	return struct {
		obca.Command
		Plan *obca.Result `json:"plan,omitempty"`
	}{c, c.Plan}, err
}
