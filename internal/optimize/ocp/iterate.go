package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/traj"
)

// Trajectory returns the current iterate.
func (p *Program) Trajectory() traj.Trajectory {
	w := p.task.World
	out := traj.New(len(p.spans), len(w.Model.States), len(w.Model.Inputs))
	for k := range p.Stages {
		z := p.Stages[k].Z
		copy(out.X[k], z)
		if k < len(p.spans) {
			copy(out.U[k], z[p.t.step+1:])
			out.T[k+1] = out.T[k] + z[p.t.step]
		}
	}
	out.Marks = slices.Clone(p.guess.Marks)
	// The solver holds the ends by stiff springs, which leave a trace.
	copy(out.X[0], w.Start)
	p.settleWaits(out)
	last := &p.Stages[len(p.spans)]
	for i, reached := range out.X[len(p.spans)] {
		if last.Lower[i] == last.Upper[i] && math.Abs(reached-last.Lower[i]) < regionInset {
			out.X[len(p.spans)][i] = last.Lower[i]
		}
	}
	if duration := p.task.Scheme.Duration; duration > 0 && math.Abs(out.Duration()-duration) < regionInset {
		out.T[len(p.spans)] = duration
	}
	return out
}

// Cost is the current iterate's, in the scenario's units and without its slacks.
func (p *Program) Cost() (cost float64) {
	for k := range p.spans {
		cost += p.Stages[k].Cost
	}
	return cost / p.costScale
}

// Cramped reports whether many steps have grown or shrunk about as far as they
// may, so that new knots would allow a better solution.
func (p *Program) Cramped() bool {
	cramped := 0
	for k := range p.spans {
		share := p.Stages[k].Z[p.t.step] / p.spans[k].guessedStep
		if !p.spans[k].waits && (share > 0.95*longestStep || share < 1.25*shortestStep) {
			cramped++
		}
	}
	return 4*cramped > len(p.spans)
}
