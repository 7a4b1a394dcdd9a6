package guess

import (
	"slices"

	"github.com/obca/obca/internal/model/traj"
)

// Options say what a search looks for and how hard.
type Options struct {
	Margin       float64 // clearance wanted
	Thoroughness int     // 0 fast, 1 balanced, 2 best: how long to go on after the first path
	Intrusive    bool    // overlap is allowed at a price, also at the ends; there is always a guess
}

// Guess is a finely sampled motion in the model's own states and inputs. It keeps the limits and
// nearly obeys the dynamics.
type Guess struct {
	traj.Trajectory
	Cost float64 // estimated seconds once optimised, for ranking
	// Grazes means that it may overlap obstacles a little, so that it may well come to nothing.
	Grazes bool
}

// Blank returns a trajectory of zeros at the given times.
func Blank(times []float64, states, inputs int) traj.Trajectory {
	return traj.Trajectory{T: slices.Clone(times), X: traj.Rows(len(times), states), U: traj.Rows(len(times)-1, inputs)}
}
