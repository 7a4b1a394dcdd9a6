package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

// A wait is an interval in which only the clock runs. So it costs the solver the same however long
// it is, and the vehicle stands quite still.

// shortestWait is the share of its guess that a wait may shrink to.
const shortestWait = 1e-3

// Waits reports whether the vehicle stands still among moving obstacles throughout interval k.
func Waits(w *world.World, e *dynamics.Evaluator, t traj.Trajectory, k int) bool {
	const rounding = 1e-12
	if len(w.Obstacles.Moving) == 0 || !slices.Equal(t.X[k], t.X[k+1]) {
		return false
	}
	rates := make([]float64, len(t.X[k]))
	e.Derivative(t.X[k], t.U[k], rates)
	return !slices.ContainsFunc(rates, func(rate float64) bool { return !(math.Abs(rate) < rounding) })
}

func (p *Program) markWaits() {
	if !p.t.hasMovers {
		return
	}
	e := p.task.World.System.Evaluator()
	for k := range p.spans {
		p.spans[k].waits = Waits(p.task.World, e, p.guess, k)
	}
}

// waits is the Term that holds the vehicle still in them.
type waits struct{}

// Load implements Term.
func (waits) Load(b *Builder) Reviser {
	p, w := b.program, b.World()
	for k := range p.spans {
		if !p.spans[k].waits {
			continue
		}
		stage := &p.Stages[k]
		for i := range w.Start {
			if (w.Traits.Moves(i) || slices.Contains(w.Traits.Balanced, i)) && k > 0 && !p.spans[k-1].waits {
				fix(stage, i, stage.Z[i])
			}
		}
		for i := p.t.step + 1; i < p.t.end; i++ {
			fix(stage, i, stage.Z[i])
		}
	}
	return nil
}

// settleWaits removes the trace of motion that the solver's springs leave in the waits.
func (p *Program) settleWaits(t traj.Trajectory) {
	for k := range p.spans {
		stage := &p.Stages[k]
		if p.spans[k].waits {
			for i := range t.X[k] {
				if stage.Lower[i] == stage.Upper[i] {
					t.X[k][i] = stage.Lower[i]
				}
			}
			copy(t.X[k+1], t.X[k])
			copy(t.U[k], stage.Lower[p.t.step+1:])
		}
	}
}

// waypointTimes returns when, during a wait, obstacles near the vehicle change their motion. The
// program takes them to move evenly between knots.
func waypointTimes(w *world.World, e *dynamics.Evaluator, x []float64, from, to float64) (times []float64) {
	// A path may be replaced by its chord while it is shorter than this share of its distance.
	const chordShare = 0.5
	poses, reach := make([]geom.Pose, len(w.Bodies)), w.Margin
	e.Poses(x, poses)
	for b, body := range w.Bodies {
		reach = max(reach, w.Margin+body.Reach+poses[b].T.Sub(poses[0].T).Norm())
	}
	for _, r := range w.Obstacles.Rigids {
		m := w.Obstacles.All[r.First].Motion
		for _, box := range w.Obstacles.Pieces(r) {
			centre, points := box.Lo.Add(box.Hi).Scale(0.5), m.Waypoints
			at, travelled := m.Pose(from).Apply(centre), 0.0
			for k := m.After(from); k < len(points) && points[k].T < to; k++ {
				here, next := m.Pose(points[k].T).Apply(centre), m.Pose(min(points[min(k+1, len(points)-1)].T, to)).Apply(centre)
				at, travelled = here, travelled+here.Sub(at).Norm()
				if travelled+next.Sub(here).Norm() > chordShare*(here.Sub(poses[0].T).Norm()-reach-box.Hi.Sub(box.Lo).Norm()/2) {
					times, travelled = append(times, points[k].T), 0
				}
			}
		}
	}
	slices.Sort(times)
	apart := 1e-3 * min(to-from, w.Traits.RiseTime+1)
	times = slices.CompactFunc(times, func(a, b float64) bool { return math.Abs(a-b) < apart })
	return slices.DeleteFunc(times, func(t float64) bool { return t < from+apart || t > to-apart })
}
