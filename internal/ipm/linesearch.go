package ipm

import (
	"math"

	"github.com/obca/obca/internal/tune"
)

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

var maxMove = tune.F("MOVE", 2)
var maxSOC = int(tune.F("SOC", 1))

// searchLine moves to a point along the step that the filter accepts.
func (s *Solver) searchLine() bool {
	length := min(s.step.primalLength, s.trustedLength(&s.step))
	if long := min(overshoot*length, s.trustedLength(&s.step)); long > 1.2*length {
		s.tryClipped(&s.step, long)
		if s.acceptable(long) {
			s.accept(&s.step, long)
			return true
		}
	}
	for backtracks := 0; backtracks < maxBacktracks && length > leastLength; backtracks++ {
		s.try(&s.step, length)
		if s.acceptable(length) {
			s.accept(&s.step, length)
			return true
		}
		if backtracks == 0 && maxSOC > 0 && s.trial.violation >= s.point.violation && s.correct(length) {
			return true
		}
		length /= 2
	}
	return false
}

// trustedLength keeps every variable's change within a few times its scale,
// beyond which a quadratic model of sines and cosines says nothing.
func (s *Solver) trustedLength(d *step) float64 {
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

var dualMode = tune.F("DUAL", 0)

func (s *Solver) accept(d *step, length float64) {
	s.point, s.trial, s.length = s.trial, s.point, length
	for k := range len(s.problem.Stages) - 1 {
		costate := s.problem.Stages[k].Costate
		for i, target := range s.system.StageOf(d.Costates, k)[:len(costate)] {
			costate[i] += length * (target - costate[i])
		}
	}
	dual := d.dualLength
	if dualMode == 1 {
		dual = min(dual, length)
	}
	if dualMode >= 2 {
		dual = max(dual, math.Pow(length, dualPow))
	}
	multipliers, equality := s.multipliers[:len(s.point.slacks)], s.equality[:len(s.point.slacks)]
	for i, slack := range s.point.slacks {
		if equality[i] {
			multipliers[i] += length * d.multipliers[i]
			continue
		}
		z := multipliers[i] + dual*d.multipliers[i]
		if dualMode >= 2 {
			z = multipliers[i] + dual*d.multipliers[i]
			if z < dualFloor*multipliers[i] {
				z = dualFloor * multipliers[i]
			}
		}
		if product := z * slack; product > band*s.Barrier {
			z = band * s.Barrier / slack
		} else if product < s.Barrier/lowBand {
			z = s.Barrier / lowBand / slack
		}
		multipliers[i] = z
	}
}

var dualFloor = tune.F("DFLOOR", 0.05)
var band = tune.F("BAND", centralityBand)
var lowBand = tune.F("LBAND", centralityBand)
var dualPow = tune.F("DPOW", 0.5)
var overshoot = tune.F("OVER", 1)
var clipShare = tune.F("CLIP", 0.1)

func (s *Solver) tryClipped(d *step, length float64) {
	addScaled(s.trial.z, s.point.z, length, d.Z)
	addScaled(s.trial.locals, s.point.locals, length, d.Locals)
	for i, slack := range s.point.slacks {
		s.trial.slacks[i] = max(slack+length*d.slacks[i], clipShare*slack)
	}
	for row, b := range s.system.Bounds {
		if z := &s.trial.z[b.Stage*s.system.Stride+b.Index]; !b.Fixed && b.Sign*(*z-b.Value) < s.trial.slacks[row] {
			*z = b.Value + b.Sign*s.trial.slacks[row]
		}
	}
	s.evaluate(&s.trial)
	s.measure(&s.trial)
}
