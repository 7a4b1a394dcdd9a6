package ipm

import (
	"context"
	"fmt"
	"math"

	"github.com/obca/obca/internal/optimize/kkt"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/simd"
)

// Solver holds memory that solves reuse. The zero Solver is ready; it serves
// one goroutine.
type Solver struct {
	nlp.Settings
	problem *nlp.Problem
	system  kkt.System
	arena   simd.Arena

	rowState
	equality     []bool
	point, trial point
	forcing      kkt.Forcing
	step         step
	dualMove     dualMove
	// These are laid out when they are first needed.
	corrected   step
	compliances []float64 // in a restoration

	filter     filter
	iterations int
	slope      float64 // of the barrier cost along the step
	length     float64 // the share of the last step that was taken
	shortSteps int     // how many in a row have been short
	shift      float64 // the last step's inertia correction
	damping    float64 // the least shift, which grows while steps are short
	// finishing means that the cost is good enough, and only feasibility is left to gain.
	finishing bool
}

// Solve improves the problem's iterate until it is a local minimum.
func (s *Solver) Solve(ctx context.Context, p *nlp.Problem, settings nlp.Settings) nlp.Summary {
	s.Settings, s.problem = settings, p
	s.iterations, s.length, s.shortSteps = 0, 1, 0
	s.shift, s.damping, s.finishing = 0, leastDamping, false
	s.system.Attach(p)
	s.load(s.evaluate)
	outcome := s.iterate(ctx)
	if outcome == nlp.Stuck {
		s.evaluate(&s.point) // in place of the trial that was rejected
	}
	s.store()
	return nlp.Summary{Outcome: outcome, Iterations: s.iterations, Cost: s.point.cost, Violation: s.point.worst}
}

const (
	maxRestorations = 4
	// A solve that is still crawling spends its last iterations on feasibility, so as to be of some use.
	lastIterations = 20
)

func (s *Solver) iterate(ctx context.Context) nlp.Outcome {
	for restorations, outcome := 0, nlp.Converged; ; {
		if ctx.Err() != nil {
			return nlp.Interrupted
		}
		if s.finished() {
			return outcome
		}
		s.linearize()
		factored := s.factor()
		if factored {
			s.findStep()
			if s.converged() {
				return outcome
			}
		}
		if left := s.MaxIterations - s.iterations; left == lastIterations && left < s.iterations && !s.finishing {
			s.finishing, outcome = true, nlp.OutOfIterations
		}
		if s.iterations >= s.MaxIterations {
			return nlp.OutOfIterations
		}
		if !factored || !s.searchLine() {
			if restorations++; restorations > maxRestorations || !s.restore(ctx) {
				return nlp.Stuck
			}
		}
		s.iterations++
		s.log("")
		if s.GiveUp != nil && s.GiveUp() {
			return nlp.Interrupted
		}
		if s.Monitor != nil {
			s.revise()
		}
	}
}

func (s *Solver) revise() {
	if s.Monitor.Revise() {
		s.store()
		s.system.AttachBlocks()
		s.load(s.collect)
	}
}

// The schedule of μ. It falls much sooner than Wächter and Biegler's: a guess is
// near the minimum already, and there is nothing to gain from centring well.
const (
	barrierFall     = 0.14
	centredSlope    = 10 // μ for each stage
	centredResidual = 30 // μ
	centredLength   = 0.15
	// After so many short steps the iterate is jammed against the boundary, and μ rises again.
	jammedLength, jammedSteps, jammedBarrier = 0.12, 3, 5e-3
)

// findStep computes the Newton step, for a lower μ if the iterate is already
// near the minimum for this one. The factorisation does not depend on μ.
func (s *Solver) findStep() {
	if s.shortSteps++; s.length >= jammedLength {
		s.shortSteps = 0
	}
	if s.shortSteps >= jammedSteps && s.Barrier < jammedBarrier {
		s.shortSteps = 0
		s.setBarrier(s.Barrier / barrierFall)
	}
	s.newtonStep()
	if s.Barrier > s.FinalBarrier && math.Abs(s.slope) <= centredSlope*s.Barrier*s.stages() &&
		s.point.worst <= centredResidual*s.Barrier && s.step.primalLength >= centredLength {
		s.setBarrier(max(s.FinalBarrier, barrierFall*s.Barrier))
		s.newtonStep()
	}
}

func (s *Solver) setBarrier(barrier float64) {
	s.Barrier = barrier
	s.filter.clear()
}

func (s *Solver) stages() float64 { return float64(len(s.problem.Stages)) }

// finishingViolation is how nearly feasible a point must be for its slope to mean anything.
const finishingViolation = 0.06

func (s *Solver) converged() bool {
	if s.Barrier <= s.FinalBarrier && s.point.worst <= finishingViolation && math.Abs(s.slope) <= s.Optimality*s.stages() {
		s.finishing = true
	}
	return s.finished()
}

// finished needs no derivatives, so it spares the last iteration's.
func (s *Solver) finished() bool { return s.finishing && s.point.worst <= s.Feasibility }

func (s *Solver) log(phase string) {
	if s.Log == nil {
		return
	}
	if s.iterations%20 == 1 {
		fmt.Fprintln(s.Log, "iter          cost  violation   barrier      slope     shift    step  blocks")
	}
	fmt.Fprintf(s.Log, "%4d  %12.5f  %9.2e  %8.1e  %9.1e  %8.1e  %6.4f  %6d%s\n",
		s.iterations, s.point.cost, s.point.worst, s.Barrier, s.slope, s.shift, s.length, len(s.system.Blocks), phase)
}

// Reserve takes the memory of a small problem beforehand.
func (s *Solver) Reserve() {
	s.arena.Reserve(2)
	s.system.Reserve()
}
