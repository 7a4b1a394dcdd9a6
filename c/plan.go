//go:build libobca

package main

// #include "entry.h"
import "C"

import (
	"bytes"
	"context"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/scenario"
)

type planner struct {
	lock    sync.Mutex
	inner   service.Planner
	options service.Options
}

//export goPlannerNew
func goPlannerNew(options *C.char) C.uintptr_t {
	return guard(func() (C.uintptr_t, error) {
		o, err := service.ReadOptions(C.GoString(options))
		if err == nil {
			_, err = obca.NewPlanner(o.Options) // so that options which conflict are refused now
		}
		if err != nil {
			return 0, err
		}
		return register(&planner{options: o}), nil
	})
}

//export goPlan
func goPlan(handle, scene C.uintptr_t, replan bool, previous C.uintptr_t, elapsed float64, cancel *C.obca_cancel) *C.obca_result {
	return guard(func() (*C.obca_result, error) {
		p, s := lookUp[planner](handle, "planner"), scenarioOf(scene)
		var last *obca.Result
		if previous != 0 {
			last = lookUp[result](previous, "last result").Result
		} else if replan {
			last = new(obca.Result)
		}
		p.lock.Lock()
		defer p.lock.Unlock()
		inner := p.inner
		p.inner = service.Planner{} // one that panics is dropped
		r, err := cancellable(cancel, func(ctx context.Context) (service.Result, error) { return inner.Plan(ctx, s, p.options, last, elapsed) })
		if p.inner = inner; err != nil {
			return nil, err
		}
		return exportResult(r.Result, s, r.Warnings), nil
	})
}

type result struct {
	*obca.Result
	scene  *scenario.Scenario
	memory memory
	json   func() (*C.char, error)
	parts  []C.uintptr_t // results that are freed with this one
}

func (r *result) release() {
	for _, part := range r.parts {
		goRelease(part)
	}
	r.memory.release()
}

var reasons = map[obca.Reason]C.obca_reason{
	obca.StartBlocked: C.OBCA_START_BLOCKED, obca.GoalBlocked: C.OBCA_GOAL_BLOCKED, obca.ViaBlocked: C.OBCA_VIA_BLOCKED,
	obca.NoWay: C.OBCA_NO_WAY, obca.Undecided: C.OBCA_UNDECIDED, obca.Timeout: C.OBCA_TIMEOUT, obca.Cancelled: C.OBCA_CANCELLED,
}

func exportResult(planned *obca.Result, s *scenario.Scenario, warnings []string) *C.obca_result {
	r := &result{Result: planned, scene: s}
	m := &r.memory
	r.json = sync.OnceValues(func() (*C.char, error) { return m.json(planned) })
	out := C.obca_result{
		handle: register(r), status: C.obca_status(r.Status.ExitCode()), message: m.text(r.Message), warnings: m.text(warnings...),
		reason: reasons[r.Reason], duration: C.double(r.Duration), cost: C.double(r.Cost), min_clearance: clearance(r.MinClearance),
		state_names: m.names(r.StateNames), input_names: m.names(r.InputNames),
		trajectory: C.obca_trajectory{
			knots: C.size_t(len(r.T)), state_count: C.size_t(len(r.StateNames)), input_count: C.size_t(len(r.InputNames)),
			t: m.numbers(r.T), states: m.numbers(r.States...), inputs: m.numbers(r.Inputs...),
		},
	}
	if stop := r.BrakingPlan(); stop != nil {
		out.braking = exportResult(stop, s, nil)
		r.parts = append(r.parts, out.braking.handle)
	}
	vehicles := make([]*C.obca_result, len(r.Vehicles))
	for i, part := range r.Vehicles {
		vehicles[i] = exportResult(part, s.Alone(i), nil)
		r.parts = append(r.parts, vehicles[i].handle)
	}
	out.vehicle_count, out.vehicles, out.name = C.size_t(len(vehicles)), export(m, vehicles...), m.text(r.Name)
	return export(m, out)
}

func clearance(least *float64) C.double {
	if least == nil {
		return C.double(math.Inf(1))
	}
	return C.double(*least)
}

func (m *memory) json(value any) (*C.char, error) {
	var out bytes.Buffer
	err := service.WriteJSON(&out, value)
	return m.text(out.String()), err
}

//export goResultSample
func goResultSample(handle C.uintptr_t, t float64, state, input *C.double) bool {
	return guard(func() (bool, error) {
		r := lookUp[result](handle, "result")
		x, u, err := r.Sample(t)
		if err == nil && state != nil {
			copy(numbersOf(state, C.size_t(len(x)), "state"), x)
		}
		if err == nil && input != nil {
			held := numbersOf(input, C.size_t(len(r.InputNames)), "input")
			clear(held[copy(held, u):])
		}
		return true, err
	})
}

//export goResultAcceleration
func goResultAcceleration(handle C.uintptr_t, t float64, acceleration *C.double) bool {
	return guard(func() (bool, error) {
		a, err := lookUp[result](handle, "result").Acceleration(t)
		if err == nil {
			copy(numbersOf(acceleration, C.size_t(len(a)), "acceleration"), a[:])
		}
		return true, err
	})
}

//export goResultSave
func goResultSave(handle C.uintptr_t, path *C.char) bool {
	return guard(func() (bool, error) {
		r := lookUp[result](handle, "result")
		return true, service.Save(textOf(path, "path"), func(w io.Writer, format string) error {
			return service.WriteResult(w, format, r.scene, r.Result, 0)
		})
	})
}

//export goResultJSON
func goResultJSON(handle C.uintptr_t) *C.char {
	return guard(func() (*C.char, error) { return lookUp[result](handle, "result").json() })
}

//export goCheck
func goCheck(scene C.uintptr_t, trajectory *C.obca_trajectory, cancel *C.obca_cancel) *C.obca_report {
	return check(scene, func() []byte { return documentOf(trajectory) }, cancel)
}

//export goCheckText
func goCheckText(scene C.uintptr_t, source *C.char, cancel *C.obca_cancel) *C.obca_report {
	return check(scene, func() []byte { return []byte(textOf(source, "text")) }, cancel)
}

func check(scene C.uintptr_t, read func() []byte, cancel *C.obca_cancel) *C.obca_report {
	return guard(func() (*C.obca_report, error) {
		s, document := scenarioOf(scene), read()
		r, err := cancellable(cancel, func(ctx context.Context) (service.Report, error) { return service.Check(ctx, s, document, "") })
		if err != nil {
			return nil, service.WithoutLine(err)
		}
		m := new(memory)
		json, err := m.json(r)
		if err != nil {
			m.release()
			return nil, err
		}
		return export(m, C.obca_report{
			handle: register(m), status: C.obca_status(r.Status.ExitCode()), message: m.text(r.Message), warnings: m.text(r.Warnings...),
			min_clearance: clearance(r.MinClearance), json: json,
		}), nil
	})
}

// documentOf writes a trajectory as a file has it, so that it is read by the same rules.
func documentOf(t *C.obca_trajectory) []byte {
	if t == nil || t.knots == 0 || t.state_count == 0 {
		panic(misuse("the trajectory is NULL or empty"))
	}
	list := func(values []float64) tree.Node { return tree.NewList(values, tree.NewNumber) }
	table := func(first *C.double, rows, columns C.size_t, what string) tree.Node {
		return tree.NewList(slices.Collect(slices.Chunk(numbersOf(first, rows*columns, what), int(columns))), list)
	}
	root := tree.Node{Kind: tree.Map}
	if root.Add("states", table(t.states, t.knots, t.state_count, "states")); t.t != nil {
		root.Add("t", list(numbersOf(t.t, t.knots, "t")))
	}
	if t.inputs != nil && t.input_count > 0 {
		root.Add("inputs", table(t.inputs, t.knots-1, t.input_count, "inputs"))
	}
	return root.JSON()
}
