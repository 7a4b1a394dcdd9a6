package ipm

import (
	"context"
	"fmt"
	"math"

	"github.com/obca/obca/internal/kkt"
	"github.com/obca/obca/internal/nlp"
	"github.com/obca/obca/internal/simd"
	"github.com/obca/obca/internal/tune"
)

// Solver holds memory that solves reuse. The zero Solver is ready; it serves
// one goroutine.
type Solver struct {
	nlp.Settings
	problem *nlp.Problem
	system  kkt.System
	arena   simd.Arena

	equality        []bool
	point, trial    point
	multipliers     []float64
	stiffness       []float64
	residual        []float64 // what the step is to remove from each row
	forcing         kkt.Forcing
	step, corrected step

	filter     filter
	shift      float64 // the last step's inertia correction
	lastShift  float64 // the last one that was not 0
	iterations int
	length     float64 // the last step's
	damping    float64
	finishing  bool
	modified   int
	slope      float64
}

// Solve improves the problem's iterate until it is a local minimum.
func (s *Solver) Solve(ctx context.Context, p *nlp.Problem, settings nlp.Settings) nlp.Summary {
	s.Settings, s.problem = settings, p
	s.iterations, s.shift, s.lastShift, s.length = 0, 0, 0, 1
	s.damping, s.finishing = dampLeast, false
	s.load()
	outcome := s.iterate(ctx)
	s.store()
	return nlp.Summary{Outcome: outcome, Iterations: s.iterations, Cost: s.point.cost, Violation: s.point.worst}
}

const maxRestorations = 4

func (s *Solver) iterate(ctx context.Context) nlp.Outcome {
	for restorations := 0; ; {
		if ctx.Err() != nil {
			return nlp.Interrupted
		}
		s.linearize()
		factored := s.factor()
		if factored {
			s.findStep()
			if s.converged() {
				return nlp.Converged
			}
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
		if s.Monitor != nil {
			s.revise()
		}
	}
}

func (s *Solver) revise() {
	s.store()
	if s.Monitor.Revise() {
		s.load()
	}
}

var (
	barrierFall   = tune.F("FALL", 0.2)
	centredLength = tune.F("CLEN", 0)
	shiftGain     = tune.F("SGAIN", 0)
	centredSlope  = tune.F("CSLOPE", 3)
	centredResidu = tune.F("CRES", 30)
)

// findStep computes the Newton step, for a lower μ if the iterate is already
// near the minimum for this one. The factorisation does not depend on μ.
func (s *Solver) findStep() {
	s.newtonStep()
	stages := float64(len(s.problem.Stages))
	if s.Barrier > s.FinalBarrier && math.Abs(s.slope)*max(1, s.shift*shiftGain) <= centredSlope*s.Barrier*stages && s.point.worst <= centredResidu*s.Barrier && s.length >= centredLength {
		s.Barrier = max(s.FinalBarrier, barrierFall*s.Barrier)
		s.filter.clear()
		s.newtonStep()
	}
}

func (s *Solver) converged() bool {
	// A shifted system understates what is left to gain.
	gain := math.Abs(s.slope) * max(1, s.shift*shiftGain)
	if s.Barrier <= s.FinalBarrier && s.point.worst <= finishRes && gain <= s.Optimality*float64(len(s.problem.Stages)) {
		s.finishing = true
	}
	return s.finishing && s.point.worst <= s.Feasibility
}

func (s *Solver) log(phase string) {
	if s.Log == nil {
		return
	}
	if s.iterations%20 == 1 {
		fmt.Fprintln(s.Log, "iter          cost  violation   barrier      slope     shift    step  blocks")
	}
	fmt.Fprintf(s.Log, "%4d  %12.5f  %9.2e  %8.1e  %9.1e  %8.1e  %6.4f  %6d %s %d %s\n",
		s.iterations, s.point.cost, s.point.worst, s.Barrier, s.slope, s.shift, s.length, len(s.system.Blocks), phase, s.modified, s.blocker())
}

func (s *Solver) blocker() string {
	best, at := 1.0, -1
	for i, d := range s.step.slacks {
		if !s.equality[i] && d < 0 && s.trial.slacks[i] < -d*best {
			best, at = s.trial.slacks[i]/-d, i
		}
	}
	if at < 0 {
		return ""
	}
	if at < len(s.system.Bounds) {
		return fmt.Sprintf("%.3f %+v dual %.2f", best, s.system.Bounds[at], s.step.dualLength)
	}
	for _, b := range s.system.Blocks {
		if at < b.FirstRow+b.Count.Rows() {
			return fmt.Sprintf("%.3f stage %d row %d/%d s=%.1e dual %.2f", best, b.Frame.Stage, at-b.FirstRow, b.Count.Rows(), s.trial.slacks[at], s.step.dualLength)
		}
	}
	return ""
}
