package plan

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

func restInputs(w *world.World) []float64 {
	u := make([]float64, len(w.Model.Inputs))
	for i, input := range w.Model.Inputs {
		u[i] = input.Rest
	}
	return u
}

// moving marks the states and inputs that would set a vehicle at rest in motion, such as a speed
// or a force. The others, such as a position or a steering angle, describe its path.
func moving(w *world.World, e *dynamics.Evaluator) (states, inputs []bool) {
	n := len(w.Start)
	probe := append(make([]float64, n), restInputs(w)...)
	resting, rates, marks := make([]float64, n), make([]float64, n), make([]bool, len(probe))
	e.Derivative(probe[:n], probe[n:], resting)
	for i, rest := range probe {
		probe[i] = rest + 0.1
		e.Derivative(probe[:n], probe[n:], rates)
		probe[i] = rest
		marks[i] = !slices.EqualFunc(rates, resting, func(a, b float64) bool { return !(math.Abs(a-b) > 1e-9) })
	}
	return marks[:n], marks[n:]
}

// stretched returns a guess that follows the same path, and takes so many times as long.
func stretched(w *world.World, e *dynamics.Evaluator, guess traj.Trajectory, stretch float64) traj.Trajectory {
	out, rest := guess.Clone(), restInputs(w)
	states, inputs := moving(w, e)
	for k, x := range out.X {
		out.T[k] *= stretch
		for i := range x {
			if states[i] {
				x[i] /= stretch
			}
		}
	}
	for _, u := range out.U {
		for i := range u {
			if inputs[i] {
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
		slower := stretched(w, e, guess, paceStep)
		if !(costOf(w, e, slower) < costOf(w, e, guess)) {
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
		if slower := stretched(w, e, guess, stretch); excess(slower) <= share*before {
			return slower
		}
	}
	return guess
}
