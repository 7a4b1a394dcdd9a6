package ipm

import (
	"context"
	"math"
)

// The restoration phase runs when no step along the Newton direction is
// acceptable, which as a rule means that the linearised rows contradict each
// other. It softens every row but the bounds into a spring, so that a step
// always exists, and takes damped Gauss-Newton steps on
//
//	cost − μ·Σ ln s + Σ (row − s)² / (2·compliance) + weight·‖defects‖₁
//
// with each slack at its best value, until the violation has fallen.
const (
	restorationBarrier    = 1e-2
	restorationCompliance = 1e-4
	mostStretch           = 1e-3 // of the rows' scale, by a price
	restorationSteps      = 15
	restorationGoal       = 0.3   // the share of the violation that may be left
	leastSlack            = 1e-14 // rounding may have put a variable on its bound
)

func (s *Solver) restore(ctx context.Context) bool {
	before := s.point.violation
	s.Barrier = max(s.Barrier, restorationBarrier)
	s.evaluate(&s.point)
	s.chooseCompliances()
	s.shift, s.finishing = 1, false
	for range restorationSteps {
		if ctx.Err() != nil || !s.restorationStep() {
			break
		}
		s.iterations++
		s.log("  restoration")
		if s.point.violation <= restorationGoal*before {
			break
		}
	}
	s.evaluate(&s.point)
	s.soften(&s.point)
	s.measure(&s.point)
	s.recentre()
	s.filter.reset(s.point.violation)
	// From a feasible point, a fresh filter and multipliers are the remedy.
	return s.point.violation < before || s.point.worst <= math.Sqrt(s.Feasibility)
}

// recentre forgets the multipliers, which say nothing after a restoration.
func (s *Solver) recentre() {
	clear(s.multipliers)
	for i, slack := range s.point.slacks {
		if slack != 0 {
			s.multipliers[i] = s.Barrier / slack
		}
	}
	s.clearCostates()
}

func (s *Solver) clearCostates() {
	for k := range s.problem.Stages {
		clear(s.problem.Stages[k].Costate)
	}
}

// chooseCompliances leaves the bounds hard, but for those that fix a variable. A block's springs
// must hold against the price of its locals, or a slack would be driven far below 0.
func (s *Solver) chooseCompliances() {
	if s.compliances == nil {
		s.compliances = s.newRows()
	}
	for row, b := range s.system.Bounds {
		if b.Fixed && b.Stage > 0 {
			s.compliances[row] = restorationCompliance
		} else if b.Fixed {
			s.compliances[row] = 1 / startStiffness
		}
	}
	for i := range s.system.Blocks {
		b := &s.system.Blocks[i]
		own, price := b.RowsOf(s.compliances), sumOfSizes(b.LocalsOf(s.forcing.LocalGradient))
		for row := range own {
			own[row] = min(restorationCompliance, mostStretch*s.problem.RowScale/price)
		}
	}
}

// soften sets the best slacks, and returns the merit without its defects.
func (s *Solver) soften(p *point) float64 {
	merit := p.cost
	for i, row := range p.rows[:s.system.Rows] {
		compliance := s.compliances[i]
		if !s.equality[i] {
			// The positive root of s·(s − row) = μ·compliance, without cancellation.
			root := math.Sqrt(row*row + 4*s.Barrier*compliance)
			if p.slacks[i] = (row + root) / 2; row < 0 {
				p.slacks[i] = 2 * s.Barrier * compliance / (root - row)
			}
			p.slacks[i] = max(p.slacks[i], leastSlack)
			merit -= s.Barrier * math.Log(p.slacks[i])
		}
		if miss := row - p.slacks[i]; compliance > 0 {
			merit += miss * miss / (2 * compliance)
		}
	}
	return merit
}

func (s *Solver) restorationStep() bool {
	merit := s.soften(&s.point)
	if !s.restorationDirection() {
		return false
	}
	weight := 0.0
	for _, costate := range s.step.Costates {
		weight = max(weight, 2*math.Abs(costate))
	}
	merit += weight * sumOfSizes(s.point.defects)
	length := s.trustedLength(&s.step)
	for row, b := range s.system.Bounds {
		if change := s.step.Rows[row]; !b.Fixed && change < 0 {
			length = min(length, -0.9*s.point.slacks[row]/change)
		}
	}
	for tries := range maxBacktracks {
		addScaled(s.trial.z, s.point.z, length, s.step.Z)
		addScaled(s.trial.locals, s.point.locals, length, s.step.Locals)
		s.evaluate(&s.trial)
		if s.soften(&s.trial)+weight*sumOfSizes(s.trial.defects) < merit {
			s.measure(&s.trial)
			s.point, s.trial, s.length = s.trial, s.point, length
			s.shift *= math.Exp2(float64(min(tries, 3) - 1))
			return true
		}
		length /= 2
	}
	return false
}

func (s *Solver) restorationDirection() bool {
	clear(s.multipliers)
	s.clearCostates()
	s.linearize()
	for i, slack := range s.point.slacks[:s.system.Rows] {
		if compliance := s.compliances[i]; s.equality[i] {
			s.stiffness[i], s.forcing.Pull[i] = 1/compliance, -s.point.rows[i]/compliance
		} else {
			s.stiffness[i], s.forcing.Pull[i] = 1/(slack*slack/s.Barrier+compliance), s.Barrier/slack
		}
	}
	s.system.Condense(s.multipliers, s.stiffness, s.shift)
	for !s.system.Factor(s.shift) {
		if s.shift *= shiftRise; s.shift > largestShift {
			return false
		}
	}
	copy(s.forcing.Defects, s.point.defects)
	s.system.Solve(&s.forcing, &s.step.Step)
	return true
}

func sumOfSizes(v []float64) (sum float64) {
	for _, entry := range v {
		sum += math.Abs(entry)
	}
	return sum
}
