package track

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/vehicle"
)

// Normalize returns a local copy of a trajectory whose times count from its first, whose headings are
// continuous, and whose further headings start within π of the first. A repeated knot is dropped.
// Misshapen rows are left as they are.
func Normalize(w *world.World, t traj.Trajectory) traj.Trajectory {
	t = w.ToLocal(t)
	for k := len(t.T) - 1; k >= 0; k-- {
		t.T[k] -= t.T[0]
	}
	states := w.Model.States
	if len(t.X) == 0 || slices.ContainsFunc(t.X, func(x []float64) bool { return len(x) != len(states) }) {
		return t
	}
	lead := slices.IndexFunc(states, func(v vehicle.Variable) bool { return v.Heading })
	expected := expectedTurns(w, t)
	for i, state := range states {
		if !state.Heading {
			continue
		}
		near := t.X[0][lead] + w.Start[i] - w.Start[lead]
		for k, x := range t.X {
			x[i] -= 2 * math.Pi * math.Round((x[i]-near)/(2*math.Pi))
			near = x[i] + expected[k][i]
		}
	}
	if len(t.T) == len(t.X) && len(t.U) == len(t.T)-1 {
		return withoutRepeats(t)
	}
	return t
}

// withoutRepeats drops, in place, each interval of no length between two rows that agree to their rounding.
func withoutRepeats(t traj.Trajectory) traj.Trajectory {
	const rounding = 2e-4 // of four decimals
	same := func(a, b float64) bool { return math.Abs(a-b) <= rounding }
	last := 0
	for k := 1; k < len(t.T); k++ {
		if back := t.T[last] - t.T[k]; !(back >= 0 && back <= traj.SameInstant) || !slices.EqualFunc(t.X[last], t.X[k], same) {
			last++
			t.T[last], t.X[last], t.U[last-1] = t.T[k], t.X[k], t.U[k-1]
		}
	}
	return traj.Trajectory{T: t.T[:last+1], X: t.X[:last+1], U: t.U[:last]}
}

// expectedTurns predicts each state's change over the interval after each knot, since a true turn may exceed π.
// It is zero where there are no inputs.
func expectedTurns(w *world.World, t traj.Trajectory) [][]float64 {
	const steps = 4 // it need only be right to within π
	e, change := w.System.Evaluator(), traj.Rows(len(t.X), len(w.Start))
	for k := range min(len(t.U), len(t.T)-1, len(t.X)) {
		e.Advance(t.X[k], t.U[k], t.T[k+1]-t.T[k], steps, change[k])
		for i, x := range t.X[k] {
			if change[k][i] -= x; !(math.Abs(change[k][i]) < 1e6) {
				change[k][i] = 0
			}
		}
	}
	return change
}
