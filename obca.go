package obca

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/fleet"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/ipm"
	"github.com/obca/obca/internal/optimize/ipopt"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/spawn"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Plan plans once. It is safe for concurrent use, and the same scenario and
// options give the same trajectory. If ctx ends it returns promptly, with the
// best verified trajectory so far if there is one. For a fleet, the result's
// Vehicles have the trajectories.
func Plan(ctx context.Context, s *scenario.Scenario, o Options) (*Result, error) {
	p, err := NewPlanner(o)
	if err != nil {
		return nil, err
	}
	return p.Plan(ctx, s)
}

// Planner plans again and again. It keeps its memory, the compiled vehicle and
// map, and its last solution. Use it from one goroutine at a time; separate
// Planners share nothing.
type Planner struct {
	guess *Trajectory
	inner *plan.Planner
	world *world.World
	last  *Result
	// The fleet's planner is made from the options when it is first needed.
	options *plan.Options
	fleet   *fleet.Planner
}

// NewPlanner returns an error if the options are invalid.
func NewPlanner(o Options) (*Planner, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	inner := plan.Options{
		Formulations: o.formulations(), Scheme: ocp.Scheme{AsPublished: o.AsPublished, Duration: o.Duration},
		Effort: plan.Balanced, Intrusive: o.LeastIntrusive, Explain: o.Explain, Workers: o.Workers, Log: o.Log,
		NewSolver: func() nlp.Solver { return new(ipm.Solver) },
	}
	switch o.Effort {
	case Fast:
		inner.Effort = plan.Fast
	case Best:
		inner.Effort = plan.Best
	}
	if o.Workers == 0 {
		inner.Workers = runtime.GOMAXPROCS(0)
	}
	if o.Solver == IPOPT {
		if err := ipopt.Available(); err != nil {
			return nil, err
		}
		inner.NewSolver = func() nlp.Solver { return new(ipopt.Solver) }
	}
	return &Planner{guess: o.Guess, inner: plan.New(inner), options: &inner}, nil
}

func (o Options) formulations() []avoid.Formulation {
	switch {
	case o.Race && o.AsPublished:
		return []avoid.Formulation{avoid.Distance, avoid.SignedDistance}
	case o.Race:
		return []avoid.Formulation{avoid.Planes, avoid.Distance, avoid.SignedDistance}
	case o.Formulation == SignedDistance:
		return []avoid.Formulation{avoid.SignedDistance}
	case o.Formulation == Distance || o.AsPublished:
		return []avoid.Formulation{avoid.Distance}
	}
	return []avoid.Formulation{avoid.Planes}
}

// Plan is like the function [Plan].
func (p *Planner) Plan(ctx context.Context, s *scenario.Scenario) (*Result, error) {
	if s != nil && len(s.Fleet) > 0 {
		return p.planFleet(ctx, s)
	}
	began := time.Now()
	spawn.GrowStack()
	w, err := p.compile(ctx, s)
	if err != nil {
		return p.notCompiled(ctx, s, err, began)
	}
	var guess *traj.Trajectory
	if p.guess != nil {
		local, err := p.guess.local(w)
		if err != nil {
			return nil, fmt.Errorf("the guess %w", err)
		}
		guess = &local
	}
	p.inner.Budget = plan.BudgetOf(ctx)
	p.last = newResult(w, p.inner.Plan(ctx, w, guess), began)
	return p.last, nil
}

// Replan plans for a vehicle that has followed the last result for the elapsed
// seconds. s is the scene as it is now: its start is the current state, and the
// times of its moving obstacles count from now.
//
// Replan starts from what is left of last, and searches only if that leads to no
// safe trajectory. It is quickest if last is this Planner's latest result; it
// may also be any other, or nil. The result is verified against s alone.
//
// If it fails, also because ctx has ended, the result's Braking is a verified
// way to stop, or its Message says that even braking collides. Finding that
// takes about as long as a quick plan, whatever the state of ctx. There is none
// only if the scene is so large that it is not compiled 0.25 s after ctx ends.
//
// It is for one vehicle: a fleet is an error.
func (p *Planner) Replan(ctx context.Context, s *scenario.Scenario, last *Result, elapsed float64) (*Result, error) {
	began := time.Now()
	if !(elapsed >= 0) || math.IsInf(elapsed, 0) {
		return nil, fmt.Errorf("the elapsed time is %v: it must be 0 or more seconds", elapsed)
	}
	w, err := p.compile(ctx, s)
	if err != nil {
		return p.notCompiled(ctx, s, err, began)
	}
	previous := plan.Previous{Elapsed: elapsed}
	if last != nil && len(last.T) > 0 {
		if err := last.checkNames(w.Model); err != nil {
			return nil, err
		}
		if previous.Trajectory, err = last.local(w); err != nil {
			return nil, fmt.Errorf("the last result %w", err)
		}
		previous.Remembered = last == p.last
	}
	p.inner.Budget = plan.BudgetOf(ctx)
	p.last = newResult(w, p.inner.Replan(ctx, w, previous), began)
	return p.last, nil
}

// compileGrace is how long after ctx has ended a scene may still compile. An ordinary one is done long
// before, so that even a replan with no time left has its way to brake.
const compileGrace = 250 * time.Millisecond

func (p *Planner) compile(ctx context.Context, s *scenario.Scenario) (*world.World, error) {
	if s == nil {
		return nil, errors.New("there is no scenario")
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := checkExtent(s); err != nil {
		return nil, err
	}
	graced, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(compileGrace, cancel) })()
	w, err := cmp.Or(p.world, new(world.World)).Rebuild(graced, s)
	if err == nil {
		p.world = w
	}
	return w, err
}

// notCompiled returns a failed plan if it was ctx that stopped compile, and otherwise its error.
func (p *Planner) notCompiled(ctx context.Context, s *scenario.Scenario, err error, began time.Time) (*Result, error) {
	if !errors.Is(err, context.Canceled) {
		return nil, err
	}
	bare := *s
	bare.Obstacles, bare.Map = nil, nil
	w, err := world.New(&bare)
	if err != nil {
		return nil, err
	}
	p.last = nil
	return newResult(w, plan.Outcome{Reason: failure.ReasonOf(ctx.Err()), Message: whileCompiling(ctx)}, began), nil
}

func whileCompiling(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return "the time limit passed while the obstacles were being prepared"
	}
	return "planning was cancelled while the obstacles were being prepared"
}
