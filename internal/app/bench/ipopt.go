package bench

import (
	"context"

	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/ipm"
	"github.com/obca/obca/internal/optimize/ipopt"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

func hasIPOPT() bool { return ipopt.Available() == nil }

func (r *Run) noteIPOPT() error {
	if err := ipopt.Available(); err != nil {
		_, err = r.Out.Write([]byte("There is no comparison, because " + err.Error() + "\n"))
		return err
	}
	return nil
}

// solved is one guess, optimised on one core.
type solved struct {
	ms, iterations, cost float64
	converged, found     bool
}

// solveWith counts all of our own solver's time, but IPOPT's without our functions and derivatives.
func solveWith(ctx context.Context, s *scenario.Scenario, solver nlp.Solver, form avoid.Formulation, scheme ocp.Scheme) (solved, error) {
	w, err := world.New(s)
	if err != nil {
		return solved{}, err
	}
	o := plan.New(plan.Options{
		Formulations: []avoid.Formulation{form}, Scheme: scheme, Effort: plan.Fast, Workers: 1,
		NewSolver: func() nlp.Solver { return solver },
	}).Plan(ctx, w, nil)
	if theirs, ok := solver.(*ipopt.Solver); ok {
		o.Stats.Solve = theirs.Inside
	}
	return solved{1e3 * o.Stats.Solve.Seconds(), float64(o.Stats.Iterations), o.Cost, o.Stats.Converged, o.Found}, nil
}

// baseline is the paper's distance form as published, on IPOPT with its default options.
func baseline(ctx context.Context, s *scenario.Scenario) (solved, error) {
	return solveWith(ctx, s, &ipopt.Solver{Defaults: true}, avoid.Distance, ocp.Scheme{AsPublished: true})
}

// duel is the two solvers on the same programs, from the same guesses.
type duel struct{ ours, theirs, ourIterations, theirIterations, costRatio sample }

func (d *duel) fight(ctx context.Context, s *scenario.Scenario) error {
	ours, err := solveWith(ctx, s, new(ipm.Solver), avoid.Planes, ocp.Scheme{})
	if err != nil {
		return err
	}
	theirs, err := solveWith(ctx, s, new(ipopt.Solver), avoid.Planes, ocp.Scheme{})
	if ours.found && theirs.found {
		d.ours.add(ours.ms)
		d.theirs.add(theirs.ms)
		d.ourIterations.add(ours.iterations)
		d.theirIterations.add(theirs.iterations)
		d.costRatio.add(ours.cost / theirs.cost)
	}
	return err
}
