package obca

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/obca/obca/internal/drive"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/scenario"
)

// DriverOptions describe a control loop. Times are in seconds.
type DriverOptions struct {
	// Period is the time between steps, for which each input is held.
	Period float64
	// Delay is the time from a measurement until its input takes effect.
	Delay float64
	// Noise is the standard deviation of each state's measurement, by name.
	// A state that is left out is measured exactly.
	Noise map[string]float64
	// Lockstep makes a step wait for planning, so that the same measurements
	// always give the same commands. It is for simulations and tests.
	Lockstep bool
}

// Driver drives a vehicle on the ground to its goal. It filters the measured
// state, predicts over the delay, plans with reserves, and tracks the plan with
// feedback. Use it from one goroutine at a time, and close it.
type Driver struct {
	inner          *drive.Driver
	start          scenario.State
	scene          *scenario.Scenario // the latest
	place          scenario.State     // where the vehicle was last measured, or else starts
	warned         []string           // of the latest scene
	states, inputs []string
	closed         bool
}

// Measurement is what is known at one time.
type Measurement struct {
	// T is when the state was measured, in seconds on any steady clock.
	T float64
	// State is by name. An entry that is missing or not finite is predicted.
	State scenario.State
	// Scene, if not nil, replaces the scenario: its obstacles, map, goal and all
	// else but the vehicle's model and limits. Its start is not used, and its
	// times count from T. The caller may change it once Step has returned.
	Scene *scenario.Scenario
}

// DriveStatus is what a driven vehicle is doing.
type DriveStatus string

// The statuses of a driven vehicle.
const (
	// Driving means that it follows a manoeuvre.
	Driving DriveStatus = "driving"
	// Stopping means that it has no manoeuvre to go on with, and brakes. If an
	// obstacle overlaps it there, it first moves clear.
	Stopping DriveStatus = "stopping"
	// Waiting means that it stands, short of its goal.
	Waiting DriveStatus = "waiting"
	// Arrived means that it stands within the goal's tolerance.
	Arrived DriveStatus = "arrived"
)

// Command is the answer to a measurement. With encoding/json it is a line of obca drive.
type Command struct {
	Status DriveStatus `json:"status"`
	// Input is by name, and within the limits. It is to take effect at the
	// measurement's time plus the delay, for one period, whatever the status.
	Input map[string]float64 `json:"input"`
	// Estimate is the filtered state at the measurement's time.
	Estimate scenario.State `json:"estimate"`
	// Reason is set while the Message is that of a failed plan.
	Reason Reason `json:"reason,omitempty"`
	// Message says why the vehicle is stopping or waiting.
	Message string `json:"message,omitempty"`
	// Warnings say what was wrong with the measurement, and what is newly
	// doubtful in its scene.
	Warnings []string `json:"warnings,omitempty"`
	// Plan is set in the step that takes up a new manoeuvre. Its times count
	// from when this input takes effect, and its status is by the margin with
	// the reserve.
	Plan *Result `json:"-"`
}

// Reserves are what a [Driver] derives from the noise, the delay and the vehicle.
type Reserves struct {
	// Margin, in metres, is added to the scenario's where there is room.
	Margin float64 `json:"margin"`
	// Limits is the share of each limit that plans leave to feedback. They
	// leave half as much of a speed.
	Limits float64 `json:"limits"`
	// Position and Yaw are the goal's tolerance, with a value in place of each
	// that is 0: no vehicle stops on a point.
	Position float64 `json:"position"`
	Yaw      float64 `json:"yaw"`
}

// NewDriver returns a driver for the scenario, whose times count from the first
// measurement. The vehicle starts wherever it is measured to be.
func NewDriver(s *scenario.Scenario, o DriverOptions) (*Driver, error) {
	planner, err := NewPlanner(Options{})
	if err != nil {
		return nil, err
	}
	if s == nil {
		return nil, errors.New("there is no scenario")
	}
	s = s.Clone()
	w, err := worldToCheck(s)
	if err != nil {
		return nil, err
	}
	d := &Driver{start: s.Start, scene: s, place: s.Start, warned: s.Warnings(), states: namesOf(w.Model.States), inputs: namesOf(w.Model.Inputs)}
	noise, err := d.inOrder(o.Noise, 0)
	if err != nil {
		return nil, fmt.Errorf("the noise: %w", err)
	}
	if err := o.validate(); err != nil {
		return nil, err
	}
	d.inner, err = drive.New(s, w, planner.inner, drive.Options{Period: o.Period, Delay: o.Delay, Noise: noise, Lockstep: o.Lockstep})
	if err != nil {
		return nil, err
	}
	return d, nil
}

func (o DriverOptions) validate() error {
	// These are far beyond any loop that can steer a vehicle, and bound a step's work.
	const shortestPeriod, longestTime, mostNoise = 1e-3, 10.0, 1e3
	if !(o.Period >= shortestPeriod && o.Period <= longestTime) {
		return fmt.Errorf("the period is %v s: it must be from %v to %v s", o.Period, shortestPeriod, longestTime)
	}
	if !(o.Delay >= 0 && o.Delay <= longestTime) {
		return fmt.Errorf("the delay is %v s: it must be from 0 to %v s", o.Delay, longestTime)
	}
	for _, name := range slices.Sorted(maps.Keys(o.Noise)) {
		if sigma := o.Noise[name]; !(sigma >= 0 && sigma <= mostNoise) {
			return fmt.Errorf("the noise of %s is %v: it must be a standard deviation from 0 to %v", name, sigma, mostNoise)
		}
	}
	return nil
}

// Step returns the next input. Call it once in each period.
//
// It does not wait for planning, which goes on in the background, unless the
// driver is in lockstep; ctx then limits that wait. A measurement that is late,
// repeated, incomplete or not finite still gets a command, with Warnings.
// An error means a state that the vehicle does not have, an invalid scene, or
// a goal that is over 1,000 km from the vehicle. It leaves the driver as it was.
func (d *Driver) Step(ctx context.Context, m Measurement) (Command, error) {
	if d.closed {
		return Command{}, errors.New("the driver is closed")
	}
	measured, err := d.inOrder(m.State, math.NaN())
	if err != nil {
		return Command{}, err
	}
	if m.Scene != nil {
		m.Scene = m.Scene.Clone()
		m.Scene.Start = d.anyStart(m.Scene)
		if err := m.Scene.Validate(); err != nil {
			return Command{}, err
		}
	}
	scene, place := cmp.Or(m.Scene, d.scene), d.placeOf(m.State)
	if err := checkExtentFrom("the vehicle", place, scene); err != nil {
		return Command{}, err
	}
	c, err := d.inner.Step(ctx, m.T, measured, m.Scene)
	if err != nil {
		return Command{}, err
	}
	d.scene, d.place = scene, place
	command := Command{
		Status: [...]DriveStatus{drive.Driving: Driving, drive.Stopping: Stopping, drive.Waiting: Waiting, drive.Arrived: Arrived}[c.Status],
		Input:  byName(d.inputs, c.Input), Estimate: byName(d.states, c.Estimate), Reason: Reason(c.Reason), Message: c.Message, Warnings: c.Warnings,
	}
	if m.Scene != nil {
		command.Warnings = append(command.Warnings, d.newWarnings(m.Scene)...)
	}
	if taken := c.Manoeuvre; taken != nil {
		command.Plan = newResult(taken.World, taken.Outcome, time.Now().Add(-taken.Took))
	}
	return command, nil
}

// newWarnings leaves out those of the last scene, since a scene may come with every measurement.
func (d *Driver) newWarnings(s *scenario.Scenario) []string {
	known := d.warned
	d.warned = s.Warnings()
	return slices.DeleteFunc(slices.Clone(d.warned), func(warning string) bool { return slices.Contains(known, warning) })
}

// placeOf returns the measured position, with the last one for what is missing.
func (d *Driver) placeOf(measured scenario.State) scenario.State {
	place := scenario.State{"x": d.place["x"], "y": d.place["y"]}
	for axis := range place {
		if value, given := measured[axis]; given && drive.IsReading(value) {
			place[axis] = value
		}
	}
	return place
}

// anyStart returns a start that is valid in the scene, whatever its bounds.
func (d *Driver) anyStart(s *scenario.Scenario) scenario.State {
	start := maps.Clone(d.start)
	for i, axis := range []string{"x", "y"} {
		if _, has := start[axis]; has && s.Bounds != nil && i < len(s.Bounds.Min) {
			start[axis] = s.Bounds.Min[i]
		}
	}
	return start
}

// Reserves returns what the driver holds back.
func (d *Driver) Reserves() Reserves {
	reserve, tolerance := d.inner.Reserve(), d.inner.Tolerance()
	return Reserves{Margin: reserve.Margin, Limits: reserve.Limits, Position: tolerance.Position, Yaw: tolerance.Yaw}
}

// Close ends any planning in the background. It does not stop the vehicle.
func (d *Driver) Close() {
	d.closed = true
	d.inner.Close()
}

// inOrder lays out values by state name in the model's order.
func (d *Driver) inOrder(named map[string]float64, missing float64) ([]float64, error) {
	values := slices.Repeat([]float64{missing}, len(d.states))
	for _, name := range slices.Sorted(maps.Keys(named)) {
		i := slices.Index(d.states, name)
		if i < 0 {
			return nil, fmt.Errorf("the vehicle has no state %s: %s", text.Quote(name), text.Suggest(name, d.states))
		}
		values[i] = named[name]
	}
	return values, nil
}

func byName(names []string, values []float64) map[string]float64 {
	named := make(map[string]float64, len(names))
	for i, name := range names {
		named[name] = values[i]
	}
	return named
}
