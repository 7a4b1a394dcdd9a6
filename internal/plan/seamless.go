package plan

import (
	"math"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

// closeSeams gives each knot the speeds that the interval before it really ends with, where the solver has left
// only a trace between the two. A start that is too fast is excused for as long as it brakes its hardest and never
// speeds up, and to whoever differences the samples, a jump of any size is both.
func closeSeams(w *world.World, e *dynamics.Evaluator, t traj.Trajectory) traj.Trajectory {
	const steps, trace = 8, 1e-4
	if len(t.U) == 0 || w.SpeedingAt(e, t.X[0], t.U[0]).Zone == nil {
		return t
	}
	reached := make([]float64, len(w.Start))
	for k, u := range t.U {
		e.Advance(t.X[k], u, t.T[k+1]-t.T[k], steps, reached)
		for i, value := range reached {
			if w.Traits.Moves(i) && math.Abs(value-t.X[k+1][i]) < trace {
				t.X[k+1][i] = value
			}
		}
	}
	return t
}
