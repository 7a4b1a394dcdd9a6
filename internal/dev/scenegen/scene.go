package scenegen

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Scene is a scenario with the proof that it has a solution.
type Scene struct {
	*scenario.Scenario
	Features []string        // what it has, by name
	Witness  traj.Trajectory // solves it
}

// WitnessCost is the cost of the witness, without that of a preferred margin.
func (s Scene) WitnessCost() float64 {
	w, t := must(world.New(s.Scenario)), s.Witness
	cost, gear := w.TimeWeight*t.Duration(), 0.0
	for k, u := range t.U {
		for i, input := range w.Model.Inputs {
			share := (u[i] - input.Rest) / ((input.Max - input.Min) / 2)
			cost += w.InputWeights[i] * share * share * (t.T[k+1] - t.T[k])
		}
		metres := position(w, t.X[k+1]).Sub(position(w, t.X[k])).Norm()
		cost += s.Cost.Distance * metres
		if speed := w.State("speed"); speed >= 0 && metres > still {
			now := math.Copysign(1, t.X[k][speed]+t.X[k+1][speed])
			if now < 0 {
				cost += s.Cost.Reverse * metres
			}
			if now == -gear {
				cost += s.Cost.GearChange
			}
			gear = now
		}
	}
	return cost
}

// position is that of a state's reference point.
func position(w *world.World, x []float64) geom.Vec {
	var p [3]float64
	for axis, i := range w.Position {
		p[axis] = x[i]
	}
	return geom.Vec{X: p[0], Y: p[1], Z: p[2]}
}

// coordinates lists as many as the vehicle's space has.
func (d *driver) coordinates(p geom.Vec) []float64 { return []float64{p.X, p.Y, p.Z}[:d.world.Dim] }

// named returns those of the named states that the vehicle has.
func (d *driver) named(x []float64, names ...string) scenario.State {
	state := scenario.State{}
	for _, name := range names {
		if i := d.world.State(name); i >= 0 {
			state[name] = x[i]
		}
	}
	return state
}

// headings names the states that are headings.
func (d *driver) headings() (names []string) {
	for _, state := range d.world.Model.States {
		if state.Heading {
			names = append(names, state.Name)
		}
	}
	return names
}

// keepsBodiesApart reports whether the bodies that are apart when the vehicle stands straight stay so.
func (c *crowd) keepsBodiesApart() bool {
	bodies, straight := c.world.Bodies, make([]geom.Pose, len(c.world.Bodies))
	c.evaluator.Poses(make([]float64, len(c.world.Start)), straight)
	for a := range bodies {
		for b := range a {
			gap := func(poses []geom.Pose) float64 {
				return geom.SignedDistance(bodies[a].Parts[0], poses[a], bodies[b].Parts[0], poses[b]).Distance
			}
			for k, apart := 0, gap(straight) > 0; apart && k < len(c.poses); k++ {
				if gap(c.poses[k]) < c.stride {
					return false
				}
			}
		}
	}
	return true
}
