package nlp

import (
	"context"
	"io"
)

// Solver improves a problem's iterate until it is a local minimum.
type Solver interface {
	Solve(ctx context.Context, p *Problem, settings Settings) Summary
}

// Settings control one solve.
type Settings struct {
	// Barrier is the first μ, and FinalBarrier the last. Each active
	// constraint leaves about FinalBarrier in the cost.
	Barrier, FinalBarrier float64
	// Feasibility is the largest violation, in units of the problem's scales,
	// that counts as none.
	Feasibility float64
	// Optimality is the decrease per stage below which no step is worth taking.
	Optimality    float64
	MaxIterations int
	// Monitor, if set, is called whenever the iterate has moved.
	Monitor Monitor
	// GiveUp, if set, is asked after each iteration.
	GiveUp func() bool
	Log    io.Writer
}

// Monitor keeps a problem's blocks up to date as the iterate moves.
type Monitor interface {
	// Revise may add blocks and change the cost. The functions' values are current, and it keeps them so.
	Revise() (changed bool)
}

// Summary describes a finished solve. The iterate is in the problem.
type Summary struct {
	Outcome         Outcome
	Iterations      int
	Cost, Violation float64
}

// Outcome is how a solve ended.
type Outcome int

// The outcomes.
const (
	Converged   Outcome = iota
	Interrupted         // the context ended, or GiveUp said so
	OutOfIterations
	Stuck // no step reduces the cost or the infeasibility
)

func (o Outcome) String() string {
	return [...]string{"converged", "was interrupted", "ran out of iterations", "got stuck"}[o]
}
