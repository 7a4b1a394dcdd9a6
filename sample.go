package obca

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
	"github.com/obca/obca/vehicle"
)

// ReadResult reads a result file, and binds it to the scenario's vehicle so
// that it can be sampled. It does not verify the trajectory again; [Check] does.
func ReadResult(data []byte, s *scenario.Scenario) (*Result, error) {
	if s != nil && len(s.Fleet) > 0 {
		return readFleetResult(data, s)
	}
	w, err := worldToCheck(s)
	if err != nil {
		return nil, err
	}
	r, err := decodeResult(data)
	if err == nil {
		err = r.bind(w)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

func decodeResult(data []byte) (*Result, error) {
	r := new(Result)
	if err := json.Unmarshal(data, r); err != nil {
		return nil, fmt.Errorf("this is not a result file: %w", err)
	}
	if r.Version != resultVersion {
		return nil, fmt.Errorf("the result has version %d, but this program reads version %d", r.Version, resultVersion)
	}
	if r.Status == Failed {
		r.Reason = cmp.Or(r.Reason, Undecided) // the key is optional
	}
	return r, oneOf("status", r.Status, OK, Failed, Tight, Colliding)
}

// bind checks that the result is for the world's vehicle, and lets it be sampled.
func (r *Result) bind(w *world.World) error {
	r.system, r.traits = w.System, w.Traits
	if stop := r.BrakingPlan(); stop != nil {
		if err := cmp.Or(stop.checkNames(w.Model), stop.checkShape(w)); err != nil {
			return fmt.Errorf("the way to brake: %w", err)
		}
	}
	if r.Status == Failed && len(r.T) == 0 {
		return nil
	}
	if err := r.checkNames(w.Model); err != nil {
		return err
	}
	if err := r.checkShape(w); err != nil {
		return fmt.Errorf("the result %w", err)
	}
	return nil
}

func (r *Result) checkNames(m *vehicle.Model) error {
	if states, inputs := namesOf(m.States), namesOf(m.Inputs); !slices.Equal(r.StateNames, states) || !slices.Equal(r.InputNames, inputs) {
		return fmt.Errorf("the result is for another vehicle: it has the states %q and inputs %q, not %q and %q", r.StateNames, r.InputNames, states, inputs)
	}
	return nil
}

// BrakingPlan returns Braking as a result of its own, to sample, resample or
// split like any other, or nil if there is none. Its status is still [Failed]:
// it does not reach the goal.
func (r *Result) BrakingPlan() *Result {
	if r.Braking == nil || len(r.Braking.T) == 0 {
		return nil
	}
	return &Result{
		Version: r.Version, Status: r.Status, Reason: r.Reason, Message: r.Message, Duration: r.Braking.T[len(r.Braking.T)-1],
		StateNames: r.StateNames, InputNames: r.InputNames, Trajectory: *r.Braking, system: r.system, traits: r.traits,
	}
}

func (r *Result) sampleable() error {
	switch {
	case len(r.Vehicles) > 0:
		return errors.New("the result is a fleet's: sample one of its Vehicles")
	case len(r.T) == 0 && r.Braking != nil:
		return errors.New("the result has no trajectory, but a way to brake: sample its BrakingPlan")
	case len(r.T) == 0:
		return errors.New("the result has no trajectory")
	case r.system == nil:
		return errors.New("the result does not know its vehicle: read it with ReadResult")
	case len(r.States) != len(r.T) || len(r.Inputs) != len(r.T)-1:
		return errors.New("the result's times, states and inputs do not line up")
	}
	return nil
}

// Sample returns the state and the input at a time, by integrating the true
// dynamics from the knot before it. A time beyond an end gives that end's state.
// The input is nil if the trajectory has none.
func (r *Result) Sample(t float64) (state, input []float64, err error) {
	if err := r.sampleable(); err != nil {
		return nil, nil, err
	}
	if math.IsNaN(t) {
		return nil, nil, errors.New("the time is not a number")
	}
	state, input = r.sampler().at(t)
	return state, input, nil
}

// Acceleration returns that of the reference point at a time, along the scenario's x, y and z, in m/s² and
// without gravity: what a flight controller takes as feed-forward. From the end on it is that of the last
// state with the inputs at rest, which is 0 for a drone that hovers there.
func (r *Result) Acceleration(t float64) ([3]float64, error) {
	state, input, err := r.Sample(t)
	if err != nil {
		return [3]float64{}, err
	}
	return r.accelerationAt(r.system.Evaluator(), t, state, input), nil
}

func (r *Result) accelerationAt(e *dynamics.Evaluator, t float64, state, input []float64) [3]float64 {
	if t >= r.T[len(r.T)-1] || input == nil {
		input = r.system.RestInputs()
	}
	a := e.Acceleration(state, input)
	return [3]float64{a.X, a.Y, a.Z}
}

// sampler keeps the motion of the interval that it was last asked about.
type sampler struct {
	*Result
	flow     *dynamics.Flow
	interval int
}

func (r *Result) sampler() *sampler { return &sampler{r, r.system.Flow(), -1} }

func (r *sampler) at(t float64) (state, input []float64) {
	k, last := traj.Trajectory{T: r.T}.Interval(t), len(r.T)-1
	if last > 0 {
		input = slices.Clone(r.Inputs[k])
	}
	if t >= r.T[last] {
		k = last
	}
	if state = slices.Clone(r.States[k]); k < last && t > r.T[k] {
		if k != r.interval {
			r.flow.Follow(nil, state, input, r.T[k+1]-r.T[k])
			r.interval = k
		}
		r.flow.State(t-r.T[k], state)
	}
	return state, input
}

// mostSamples bounds the memory of Resample.
const mostSamples = 5_000_000

// Resample returns samples every dt seconds, and one at the end. Each input is
// the one in force at its sample. For a vehicle in space they have the Accelerations too.
func (r *Result) Resample(dt float64) (Trajectory, error) {
	if err := r.sampleable(); err != nil {
		return Trajectory{}, err
	}
	duration := r.T[len(r.T)-1]
	if !(dt > 0) || math.IsInf(dt, 0) || duration/dt > mostSamples {
		return Trajectory{}, fmt.Errorf("the sampling step is %v s: it must be positive, and give at most %d samples", dt, mostSamples)
	}
	sampler, intervals := r.sampler(), int(math.Ceil(duration/dt*(1-1e-12)))
	out := Trajectory{Inputs: [][]float64{}}
	for i := range intervals {
		state, input := sampler.at(float64(i) * dt)
		out.T, out.States, out.Inputs = append(out.T, float64(i)*dt), append(out.States, state), append(out.Inputs, input)
	}
	out.T, out.States = append(out.T, duration), append(out.States, slices.Clone(r.States[len(r.T)-1]))
	if r.system.Dim() == 3 {
		e, inputs := r.system.Evaluator(), append(slices.Clip(out.Inputs), nil)
		for i, time := range out.T {
			a := r.accelerationAt(e, time, out.States[i], inputs[i])
			out.Accelerations = append(out.Accelerations, a[:])
		}
	}
	return out, nil
}

// Segment is a stretch of a trajectory that is driven in one gear.
type Segment struct {
	// Start is its time in the whole. Its own times count from 0.
	Start   float64
	Reverse bool
	Trajectory
}

// Segments splits the trajectory where the speed changes sign, with a knot at
// rest at each change. The speed is the state of that name, or else the one that
// drives the vehicle along its heading. A vehicle without one has one segment,
// and a result without a trajectory has none.
func (r *Result) Segments() []Segment {
	if r.sampleable() != nil {
		return nil
	}
	speed, sampler := slices.Index(r.StateNames, "speed"), r.sampler()
	if speed < 0 {
		speed = r.traits.Find(motion.Speed)
	}
	segments, gear := []Segment{{}}, 0.0
	for k, state := range r.States {
		current := &segments[len(segments)-1]
		if speed >= 0 && speed < len(state) && math.Abs(state[speed]) > traj.StandingSpeed {
			if state[speed]*gear < 0 {
				stop, at := r.stopBefore(sampler, k, speed)
				if stop > r.T[k-1] {
					current.add(stop, at, r.Inputs[k-1])
				}
				segments = append(segments, Segment{Start: stop})
				current = &segments[len(segments)-1]
				current.add(stop, at, nil)
			}
			gear, current.Reverse = state[speed], state[speed] < 0
		}
		if k == 0 {
			current.add(0, state, nil)
		} else {
			current.add(r.T[k], state, r.Inputs[k-1])
		}
	}
	return segments
}

// stopBefore returns the time and state at which the speed is 0 in the interval before knot k.
func (r *Result) stopBefore(sampler *sampler, k, speed int) (time float64, state []float64) {
	from, to := r.States[k-1][speed], r.States[k][speed]
	time = r.T[k-1] + max(0, from/(from-to))*(r.T[k]-r.T[k-1])
	state, _ = sampler.at(time)
	return time, state
}

// add appends a knot, and the input that leads to it.
func (s *Segment) add(time float64, state, input []float64) {
	s.T, s.States = append(s.T, time-s.Start), append(s.States, slices.Clone(state))
	if input != nil {
		s.Inputs = append(s.Inputs, slices.Clone(input))
	}
}
