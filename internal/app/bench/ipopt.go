package bench

import (
	"context"

	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/flat"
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

// planWith optimises one guess on one core.
func planWith(ctx context.Context, s *scenario.Scenario, solver nlp.Solver, form avoid.Formulation, scheme ocp.Scheme) (plan.Stats, error) {
	w, err := world.New(s)
	if err != nil {
		return plan.Stats{}, err
	}
	return plan.New(plan.Options{
		Formulations: []avoid.Formulation{form}, Scheme: scheme, Effort: plan.Fast, Workers: 1,
		NewSolver: func() nlp.Solver { return solver },
	}).Plan(ctx, w, nil).Stats, nil
}

// baseline is the paper's distance form as published, on IPOPT with its default options. Its time
// leaves out our functions and derivatives.
func baseline(ctx context.Context, s *scenario.Scenario) (plan.Stats, error) {
	solver := &ipopt.Solver{Defaults: true}
	stats, err := planWith(ctx, s, solver, avoid.Distance, ocp.Scheme{AsPublished: true})
	stats.Solve = solver.Inside
	return stats, err
}

// referee is our solver, with IPOPT sent after it: on the very program that ours has ended with, from
// its solution, and to a far tighter tolerance. That shows how much "converged" leaves.
type referee struct {
	ours, theirs, gain sample // the dual residuals, and the share of the cost that IPOPT still removes
	unconverged        int    // solves that either left unfinished
}

func (r *referee) Solve(ctx context.Context, p *nlp.Problem, settings nlp.Settings) nlp.Summary {
	first := new(ipm.Solver).Solve(ctx, p, settings)
	residual := flat.DualResidual(p)
	second := new(ipopt.Solver).Solve(ctx, p, nlp.Settings{Barrier: settings.FinalBarrier, FinalBarrier: 1e-7, Feasibility: 1e-6, MaxIterations: 200})
	if first.Outcome != nlp.Converged || second.Outcome != nlp.Converged {
		r.unconverged++
		return second
	}
	r.ours.add(residual)
	r.theirs.add(flat.DualResidual(p))
	r.gain.add(1 - second.Cost/first.Cost)
	return second
}

func (r *referee) judge(ctx context.Context, s *scenario.Scenario) error {
	_, err := planWith(ctx, s, r, avoid.Planes, ocp.Scheme{})
	return err
}
