//go:build libobca

package main

// #include "entry.h"
import "C"

import (
	"context"
	"fmt"
	"sync"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

type driver struct {
	lock           sync.Mutex
	inner          *obca.Driver
	states, inputs []string
	warnings       []string // about the scene, for the first command
	command        memory
}

func (d *driver) release() {
	d.command.release()
	d.inner.Close()
}

//export goDriverNew
func goDriverNew(scene C.uintptr_t, options *C.char) C.uintptr_t {
	return guard(func() (C.uintptr_t, error) {
		s := scenarioOf(scene)
		o, err := service.ReadDriverOptions(C.GoString(options))
		if err != nil {
			return 0, err
		}
		inner, err := obca.NewDriver(s, o)
		if err != nil {
			return 0, err
		}
		spec, warnings := world.SpecOf(s.Vehicle), append(s.Warnings(), service.ToleranceWarnings(s, inner.Reserves())...)
		return register(&driver{inner: inner, states: spec.States, inputs: spec.Inputs, warnings: warnings}), nil
	})
}

var driveStatuses = map[obca.DriveStatus]C.obca_drive_status{
	obca.Driving: C.OBCA_DRIVING, obca.Stopping: C.OBCA_STOPPING, obca.Waiting: C.OBCA_WAITING, obca.Arrived: C.OBCA_ARRIVED,
}

//export goDriverStep
func goDriverStep(handle C.uintptr_t, t float64, state *C.double, count C.size_t, scene C.uintptr_t) *C.obca_command {
	return guard(func() (*C.obca_command, error) {
		d := lookUp[driver](handle, "driver")
		if int(count) != len(d.states) {
			return nil, fmt.Errorf("the state has %d entries, but the vehicle has %s", count, text.List(d.states, "and"))
		}
		measured := obca.Measurement{T: t, State: scenario.State{}}
		for i, value := range numbersOf(state, count, "state") {
			measured.State[d.states[i]] = value
		}
		if scene != 0 {
			measured.Scene = scenarioOf(scene)
		}
		d.lock.Lock()
		defer d.lock.Unlock()
		c, err := d.inner.Step(context.Background(), measured)
		if err != nil {
			return nil, err
		}
		m, warnings := &d.command, append(d.warnings, c.Warnings...)
		m.release()
		d.warnings = nil
		return export(m, C.obca_command{
			status: driveStatuses[c.Status], state_count: count, input_count: C.size_t(len(d.inputs)),
			input: m.numbers(inOrder(c.Input, d.inputs)), estimate: m.numbers(inOrder(c.Estimate, d.states)),
			message: m.text(c.Message), warnings: m.text(warnings...), reason: reasons[c.Reason],
		}), nil
	})
}

func inOrder(named map[string]float64, names []string) (values []float64) {
	for _, name := range names {
		values = append(values, named[name])
	}
	return values
}
