package ipm

import (
	"github.com/obca/obca/internal/optimize/kkt"
	"github.com/obca/obca/internal/simd"
)

// step is a Newton step in every variable.
type step struct {
	kkt.Step
	rowStep
	// The longest shares of the step that keep slacks and multipliers positive.
	primalLength, dualLength float64
}

func (s *Solver) newStep() step {
	return step{Step: s.system.NewStep(&s.arena), rowStep: rowStep{s.newRows(), s.newRows()}}
}

func (s *Solver) newRows() []float64 { return s.arena.Vector(simd.Pad(s.system.Rows)) }

// linearize computes all derivatives at the point, which is the last evaluated.
func (s *Solver) linearize() {
	for _, f := range s.problem.Frames {
		clear(f.Weights)
	}
	unused := s.step.Locals
	for i := range s.system.Blocks {
		b := &s.system.Blocks[i]
		b.Linearize(b.Frame.Features, b.Locals, b.LocalsOf(s.forcing.LocalGradient))
		b.SubtractTransposed(b.RowsOf(s.multipliers), b.Frame.Weights, b.LocalsOf(unused))
	}
	s.problem.Functions.Differentiate(1)
}

// An equality is a spring whose compliance is this share of μ. A step then
// misses it by the compliance times the change of its multiplier, which
// vanishes as the solve converges, and dependent equalities do no harm.
const equalityCompliance = 1e-4

// The first state is known, not steered to, so its spring can be stiffer.
const startStiffness = 1e11

// The shift gives the system the inertia of a minimum. It also damps the step,
// as in Levenberg and Marquardt's method: a minimum-time program is nearly
// linear, and an undamped step runs far past the nearest bound.
const (
	shiftFall, shiftRise, largestShift = 0.2, 6, 1e12

	leastDamping, mostDamping = 0.02, 0.4
	dampingRise, dampingFall  = 2, 0.3 // after a short step, and after a long one
	shortStep, longStep       = 0.2, 0.7
	// A step this damped does little but remove the violation.
	finishingDamping = 20

	leastLocalShift, localShare = 1e-4, 0.5 // for the blocks' own variables
)

// factor factorises the Newton system, shifted by as little as gives it the
// inertia of a minimum.
func (s *Solver) factor() bool {
	kernels.stiffen(&s.rowState, s.point.slacks, 1/max(equalityCompliance*s.Barrier, 1e-9))
	s.pinStart()
	if s.length < shortStep {
		s.damping = min(s.damping*dampingRise, mostDamping)
	} else if s.length > longStep {
		s.damping = max(s.damping*dampingFall, leastDamping)
	}
	s.system.Condense(s.multipliers, s.stiffness, leastLocalShift+localShare*s.shift)
	if s.shift = max(s.damping, shiftFall*s.shift); s.finishing {
		s.shift = max(s.shift, finishingDamping)
	}
	for ; s.shift < largestShift; s.shift *= shiftRise {
		if s.system.Factor(s.shift) {
			return true
		}
	}
	s.shift = 0
	return false
}

func (s *Solver) pinStart() {
	for row, b := range s.system.Bounds {
		if b.Stage > 0 {
			return
		}
		if b.Fixed {
			s.stiffness[row] = startStiffness
		}
	}
}

// newtonStep solves for the step that removes the point's residuals, and for
// the barrier cost's slope along it.
func (s *Solver) newtonStep() {
	p := &s.point
	addScaled(s.residual, p.rows, -1, p.slacks)
	copy(s.forcing.Defects, p.defects)
	s.slope = s.solve(&s.step)
}

// boundaryShare is how much of the way to the boundary a step may go.
const boundaryShare = 0.99

// solve finds the step that removes s.residual and s.forcing.Defects, and
// returns the barrier cost's slope along it.
func (s *Solver) solve(d *step) (slope float64) {
	kernels.pull(&s.rowState, s.point.slacks, s.Barrier)
	s.system.Solve(&s.forcing, &d.Step)
	growth, primal, dual := kernels.complete(&s.rowState, s.point.slacks, d.Rows, &d.rowStep)
	d.primalLength, d.dualLength = boundaryShare/max(-primal, boundaryShare), boundaryShare/max(-dual, boundaryShare)
	return s.costSlope(&d.Step) - s.Barrier*growth
}

func (s *Solver) costSlope(d *kkt.Step) float64 {
	slope := dot(s.forcing.LocalGradient, d.Locals)
	for k := range s.problem.Stages {
		slope += dot(s.problem.Stages[k].Gradient, s.system.StageOf(d.Z, k))
	}
	return slope
}

func dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}
