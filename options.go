package obca

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// Options say how to plan. The zero value is the default.
type Options struct {
	Formulation Formulation
	Effort      Effort
	Solver      Solver
	// Race solves the formulations side by side and takes the first verified
	// result. Which one that is depends on timing.
	Race bool
	// AsPublished transcribes the problem as the paper does: forward Euler,
	// clearance at the knots only, and its cost. The verifier rejects most
	// such trajectories; they are kept in Result.Unverified.
	AsPublished bool
	// LeastIntrusive returns the trajectory of least penetration where no
	// free one is found.
	LeastIntrusive bool
	// Explain adds the search's guess and the separating planes to the result.
	Explain bool
	// Guess, if set, is tried before the search's. It need not obey the
	// dynamics, and its Inputs may be left out.
	Guess *Trajectory
	// Duration, if positive, fixes how many seconds the manoeuvre takes.
	Duration float64
	// Workers limits the goroutines of one plan; 0 is one for each core.
	// The result does not depend on it.
	Workers int
	// Log, if set, receives the solver's iterations.
	Log io.Writer
}

// Formulation is the way that clearance is written as smooth constraints.
// All of them describe the same set of trajectories.
type Formulation string

// The formulations.
const (
	// Auto, the default, uses the separating plane that the paper's
	// multipliers describe, which is the quickest to solve.
	Auto Formulation = "auto"
	// Distance uses the multipliers λ and μ of the paper's Propositions 1 and 3.
	Distance Formulation = "distance"
	// SignedDistance uses those of its Theorems 1 and 2.
	SignedDistance Formulation = "signed-distance"
)

// Effort is how many different guesses are optimised before the best is taken.
type Effort string

// The efforts. Balanced is the default.
const (
	Fast     Effort = "fast"
	Balanced Effort = "balanced"
	Best     Effort = "best"
)

// Solver is the nonlinear solver.
type Solver string

// The solvers.
const (
	// Native, the default, is this module's structured interior-point method.
	Native Solver = "native"
	// IPOPT is the oracle and the baseline. It needs cgo and the build tag ipopt.
	IPOPT Solver = "ipopt"
)

func (o Options) validate() error {
	if math.IsNaN(o.Duration) || math.IsInf(o.Duration, 0) || o.Duration < 0 {
		return fmt.Errorf("the duration is %v: it must be positive, or 0 to leave it free", o.Duration)
	}
	if o.Workers < 0 {
		return fmt.Errorf("the number of workers is %d: it must be positive, or 0 for one on each core", o.Workers)
	}
	if o.LeastIntrusive && o.Formulation == Distance {
		return errors.New("the distance formulation cannot measure penetration: a least-intrusive plan needs signed-distance or auto")
	}
	if o.Race && o.Formulation != "" && o.Formulation != Auto {
		return errors.New("a race runs every formulation: do not name one as well")
	}
	return errors.Join(
		oneOf("formulation", o.Formulation, Auto, Distance, SignedDistance),
		oneOf("effort", o.Effort, Fast, Balanced, Best),
		oneOf("solver", o.Solver, Native, IPOPT),
	)
}

func oneOf[T ~string](what string, given T, known ...T) error {
	if given == "" || slices.Contains(known, given) {
		return nil
	}
	return fmt.Errorf("unknown %s %q: choose from %q", what, given, known)
}
