package verify

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

// Malformation says why t is no trajectory of the world's vehicle at all, or is empty.
func Malformation(w *world.World, t traj.Trajectory) string {
	if len(t.T) == 0 || len(t.X) != len(t.T) || len(t.U) != len(t.T)-1 {
		return fmt.Sprintf("there are %d times, %d rows of states and %d rows of inputs, not N+1, N+1 and N", len(t.T), len(t.X), len(t.U))
	}
	states, inputs := len(w.Model.States), len(w.Model.Inputs)
	for k, time := range t.T {
		switch {
		case notFinite(time) || slices.ContainsFunc(t.X[k], notFinite) || k < len(t.U) && slices.ContainsFunc(t.U[k], notFinite):
			return fmt.Sprintf("row %d has a number that is not finite", k+1)
		case k == 0 && time != 0:
			return fmt.Sprintf("the first time is %g, not 0", time)
		case k > 0 && time <= t.T[k-1]:
			return fmt.Sprintf("the time does not increase at row %d: %g follows %g", k+1, time, t.T[k-1])
		case len(t.X[k]) != states:
			return fmt.Sprintf("row %d has %d states, not %d", k+1, len(t.X[k]), states)
		case k < len(t.U) && len(t.U[k]) != inputs:
			return fmt.Sprintf("row %d has %d inputs, not %d", k+1, len(t.U[k]), inputs)
		}
	}
	return ""
}

func notFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }

// intervalAt returns the interval that starts at knot k, or the last.
func intervalAt(t traj.Trajectory, k int) int { return max(0, min(k, len(t.U)-1)) }
