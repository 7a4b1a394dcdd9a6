package ipm

import "math"

// The constants of Wächter and Biegler's filter method.
const (
	filterMargin  = 1e-5 // γ: the share of the violation by which a point must improve
	armijoShare   = 1e-4 // η
	switchCost    = 2.3  // s_φ
	switchViolate = 1.1  // s_θ
	maxBacktracks = 12
	leastLength   = 1e-7
	// Multipliers stay within this factor of the central path's μ/s.
	centralityBand = 1e8
)

// searchLine moves to a point along the step that the filter accepts.
func (s *Solver) searchLine() bool {
	trusted := s.trustedLength(&s.step)
	length := min(s.step.primalLength, trusted)
	if long := min(2*length, trusted); long > 1.2*length && s.point.worst < 0.5 && s.overshoot(long) {
		return true
	}
	for backtracks := 0; backtracks < maxBacktracks && length > leastLength; backtracks++ {
		s.try(&s.step, length)
		if s.acceptable(length) {
			s.accept(&s.step, length)
			return true
		}
		if backtracks == 0 && s.trial.violation >= s.point.violation && s.correct(length) {
			return true
		}
		length /= 2
	}
	return false
}

// trustedLength keeps every variable's change within a few times its scale,
// beyond which a quadratic model of sines and cosines says nothing.
func (s *Solver) trustedLength(d *step) float64 {
	const maxMove = 2.0
	largest := maxMove
	for i, scale := range s.problem.Scale {
		for at := i; at < len(d.Z); at += s.system.Stride {
			if change := math.Abs(d.Z[at]); change > largest*scale {
				largest = change / scale
			}
		}
	}
	return maxMove / largest
}

func (s *Solver) try(d *step, length float64) {
	addScaled(s.trial.z, s.point.z, length, d.Z)
	addScaled(s.trial.locals, s.point.locals, length, d.Locals)
	addScaled(s.trial.slacks, s.point.slacks, length, d.slacks)
	s.evaluate(&s.trial)
	s.measure(&s.trial)
}

// correct tries the second-order correction: a step that also removes the
// residuals that the constraints' curvature left at the rejected trial point.
func (s *Solver) correct(length float64) bool {
	for i, slack := range s.point.slacks {
		// The trial slack before measure moved it.
		s.residual[i] += (s.trial.rows[i] - slack - length*s.step.slacks[i] - (1-length)*s.residual[i]) / length
	}
	for i, defect := range s.point.defects {
		s.forcing.Defects[i] = defect + (s.trial.defects[i]-(1-length)*defect)/length
	}
	if s.corrected.Z == nil {
		s.corrected = s.newStep()
	}
	s.solve(&s.corrected)
	corrected := min(length, s.corrected.primalLength)
	if corrected < length/2 {
		return false
	}
	s.try(&s.corrected, corrected)
	if !s.acceptable(length) {
		return false
	}
	s.accept(&s.corrected, corrected)
	return true
}

// acceptable judges the trial point, and adds to the filter if it passes for
// its feasibility rather than its cost.
func (s *Solver) acceptable(length float64) bool {
	violation, cost := s.point.violation, s.point.barrierCost(s.Barrier)
	newViolation, newCost := s.trial.violation, s.trial.barrierCost(s.Barrier)
	if math.IsNaN(newCost+newViolation) || !s.filter.admits(newViolation, newCost) {
		return false
	}
	rounding := 1e-13 * math.Abs(cost)
	descends := s.slope < 0 && length*math.Pow(-s.slope, switchCost) > math.Pow(violation, switchViolate)
	if descends && newCost <= cost+armijoShare*length*s.slope+rounding {
		return true
	}
	if descends && violation <= s.filter.floor {
		return false
	}
	wantViolation, wantCost := (1-filterMargin)*violation, cost-filterMargin*violation
	if newViolation > wantViolation && newCost > wantCost {
		return false
	}
	s.filter.add(wantViolation, wantCost)
	return true
}

// accept moves to the trial point. The multipliers go at least as far as it has,
// each held up by its own floor: one that is about to vanish must not hold back
// those that have to grow.
func (s *Solver) accept(d *step, length float64) {
	s.point, s.trial, s.length = s.trial, s.point, length
	for k := range len(s.problem.Stages) - 1 {
		costate := s.problem.Stages[k].Costate
		for i, target := range s.system.StageOf(d.Costates, k)[:len(costate)] {
			costate[i] += length * (target - costate[i])
		}
	}
	const kept = 0.35
	s.dualMove = dualMove{max(d.dualLength, length), length, kept, s.Barrier / centralityBand, s.Barrier * centralityBand}
	kernels.moveMultipliers(s.multipliers, d.multipliers, s.point.slacks, &s.dualMove)
}

// overshoot tries a length at which a few slacks would cross the boundary, and
// holds just those back. As a rule one or two rows of a thousand block a step.
// Far from feasible it is not worth the risk.
func (s *Solver) overshoot(length float64) bool {
	const kept = 0.025 // of a slack, at least
	d := &s.step
	addScaled(s.trial.z, s.point.z, length, d.Z)
	addScaled(s.trial.locals, s.point.locals, length, d.Locals)
	kernels.advance(s.trial.slacks, s.point.slacks, d.slacks, length, kept)
	bounds, z, slacks := s.system.Bounds, s.trial.z, s.point.slacks
	for row := range bounds {
		if b := &bounds[row]; b.Sign*(z[b.At]-b.Value) < kept*slacks[row] && !b.Fixed {
			z[b.At] = b.Value + b.Sign*kept*slacks[row]
		}
	}
	s.evaluate(&s.trial)
	s.measure(&s.trial)
	if s.trial.violation > 2*s.point.violation+s.Barrier*s.stages() || !s.acceptable(length) {
		return false
	}
	s.accept(d, length)
	return true
}
