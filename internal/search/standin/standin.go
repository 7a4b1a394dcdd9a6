package standin

import (
	"math"

	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/world"
)

// The places of a built-in vehicle's states that its two inputs drive.
const speed, steer = 3, 4

// StandIn is a built-in vehicle in the place of a user's.
type StandIn struct {
	// World is the one to search in.
	World *world.World

	real *world.World
	// For each of the stand-in's states: the real variable, and its value for each unit of the state.
	variable [5]int
	scale    [5]float64
	drivers  [2]driver
}

// For returns a stand-in, or nil if the world's vehicle does not roll and steer.
func For(w *world.World) *StandIn {
	p := newProbe(w)
	x, y, yaw, v := p.named("x"), p.named("y"), p.named("yaw"), p.named("speed", "v")
	if w.Dim != 2 || !p.isState(x) || !p.isState(y) || !p.isState(yaw) || v == missing || p.reach(v) == 0 || !p.rolls(x, y, yaw, v) {
		return nil
	}
	turner, rolling, standing := p.steering(yaw, v)
	if turner == missing || math.IsInf(rolling, 0) {
		return nil
	}
	s := &StandIn{
		real: w, variable: [5]int{x, y, yaw, v, turner}, scale: [5]float64{1, 1, 1, 1},
		drivers: [2]driver{p.driverOf(v), p.driverOf(turner)},
	}
	const fullLock = 0.6 // rad
	name, curvature := "car", rolling/p.reach(v)
	s.scale[steer] = p.reach(turner) / math.Copysign(fullLock, curvature)
	if standing/rolling > 0.5 { // it turns on the spot
		name, s.scale[steer] = "diffdrive", p.reach(turner)/rolling
	}

	spec, _ := builtin.Lookup(name)
	values := builtin.Values{
		Parameters: map[string][]float64{"wheelbase": {math.Tan(fullLock) / math.Abs(curvature)}},
		Limits:     map[string][2]float64{},
	}
	for i, d := range s.drivers {
		limits, scale := p.variables[s.variable[speed+i]], s.scale[speed+i]
		values.Limits[spec.States[speed+i]] = [2]float64{min(limits.Min/scale, limits.Max/scale), max(limits.Min/scale, limits.Max/scale)}
		values.Limits[spec.Inputs[i]] = [2]float64{-d.most / math.Abs(scale), d.most / math.Abs(scale)}
	}
	s.inhabit(spec.Build(values))
	return s
}

// inhabit makes s.World.
func (s *StandIn) inhabit(v builtin.Vehicle) {
	w := *s.real
	w.Model, w.Drive, w.System, w.Bodies, w.Position = &v.Model, v.Drive, nil, w.Bodies[:1], []int{0, 1}
	w.Start, w.Goal, w.GoalFree = make([]float64, len(s.variable)), make([]float64, len(s.variable)), make([]bool, len(s.variable))
	for i, at := range s.variable {
		if at < len(s.real.Start) {
			w.Start[i], w.Goal[i], w.GoalFree[i] = s.real.Start[at]/s.scale[i], s.real.Goal[at]/s.scale[i], s.real.GoalFree[at]
		}
	}
	s.World = &w
}

// Translate writes a guess in the real vehicle's variables. A state that the stand-in lacks runs
// evenly from the start to the goal, and turns with the yaw if it is a heading.
func (s *StandIn) Translate(guess traj.Trajectory) traj.Trajectory {
	w, last := s.real, len(guess.U)
	states := len(w.Start)
	t := traj.New(last, states, len(w.Model.Inputs))
	copy(t.T, guess.T)
	const yaw = 2
	turned := func(k int) float64 { return guess.X[k][yaw] - guess.X[0][yaw] }
	for k, x := range t.X {
		share := t.T[k] / t.Duration()
		for i, state := range w.Model.States {
			if x[i] = w.Start[i] + share*(w.Goal[i]-w.Start[i]); state.Heading {
				x[i] = w.Start[i] + turned(k) + share*curves.Wrap(w.Goal[i]-w.Start[i]-turned(last))
			}
		}
		for i, at := range s.variable {
			if at < states {
				x[at] = s.scale[i] * guess.X[k][i]
			}
		}
	}
	for k, u := range t.U {
		for i, input := range w.Model.Inputs {
			u[i] = input.Rest
		}
		for i, d := range s.drivers {
			if at, scale := s.variable[speed+i], s.scale[speed+i]; at >= states {
				u[at-states] = scale * (guess.X[k][speed+i] + guess.X[k+1][speed+i]) / 2
			} else if d.input != missing {
				u[d.input-states] += scale * guess.U[k][i] / d.gain
			}
		}
	}
	return t
}
