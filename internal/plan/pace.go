package plan

import (
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

// stretched returns a guess that follows the same path, and takes so many times as long.
func stretched(w *world.World, guess traj.Trajectory, stretch float64) traj.Trajectory {
	out, rest := guess.Clone(), w.RestInputs()
	for k, x := range out.X {
		out.T[k] *= stretch
		for i := range x {
			if w.Traits.Moves(i) {
				x[i] /= stretch
			}
		}
	}
	for _, u := range out.U {
		for i := range u {
			if w.Traits.Moves(len(w.Start) + i) {
				u[i] = rest[i] + (u[i]-rest[i])/stretch
			}
		}
	}
	return out
}

// A guess is slowed down in steps of this factor, and at most by the last.
const paceStep, slowestPace = 1.25, 16

// paced slows a guess down for a model's own constraints and cost, which the search does not
// know. One solve can change the pace by only so much.
func paced(w *world.World, e *dynamics.Evaluator, guess traj.Trajectory) traj.Trajectory {
	guess = withinConstraints(w, e, guess)
	for stretch := paceStep; stretch < slowestPace && w.Model.Cost != nil; stretch *= paceStep {
		slower := stretched(w, guess, paceStep)
		if !(w.Cost(e, slower) < w.Cost(e, guess)) {
			break
		}
		guess = slower
	}
	return guess
}

// withinConstraints leaves the guess alone unless slowing down removes most of its excess.
func withinConstraints(w *world.World, e *dynamics.Evaluator, guess traj.Trajectory) traj.Trajectory {
	const share = 0.1
	excess := func(t traj.Trajectory) (sum float64) {
		for k, u := range t.U {
			for _, value := range e.Constraints(t.X[k], u) {
				sum += max(value, 0)
			}
		}
		return sum
	}
	for before, stretch := excess(guess), paceStep; before > 0 && stretch < slowestPace; stretch *= paceStep {
		if slower := stretched(w, guess, stretch); excess(slower) <= share*before {
			return slower
		}
	}
	return guess
}
