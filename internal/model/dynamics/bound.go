package dynamics

import (
	"math"

	"github.com/obca/obca/internal/model/tape"
)

// MotionBound bounds |Ṫ|, |T̈|, ‖Ṙ‖ and ‖R̈‖ of a body's pose. A body point at
// radius r moves at most at Speed + r·Spin, and accelerates by at most
// Accel + r·SpinAccel.
type MotionBound struct{ Speed, Accel, Spin, SpinAccel float64 }

const (
	// Each round of the enclosure widens by this share of the motion, so that
	// the next can fall inside it.
	enclosureSlack = 0.1
	// Interval arithmetic here is not rounded outwards; this covers that many times over.
	roundingAllowance = 1e-9
)

// Bound writes to out, for each body, bounds that hold at every instant of the
// given time from state x under a constant input. It returns false if it cannot
// prove any over so long a time.
func (e *Evaluator) Bound(x, u []float64, seconds float64, out []MotionBound) bool {
	s := e.system
	if e.rates == nil { // few evaluators ever bound anything
		e.rateRanges, e.rates = s.tapes[Rates].IntervalRegisters(), make([]tape.Interval, s.states)
		e.motionRanges, e.motion = s.tapes[poseMotion].IntervalRegisters(), make([]tape.Interval, s.tapes[poseMotion].Outputs())
		e.limitRanges, e.limits = s.tapes[limitMotion].IntervalRegisters(), make([]tape.Interval, 2*len(s.limits))
	}
	if !e.encloseStates(x, u, seconds) {
		return false
	}
	copy(e.motionRanges, e.rateRanges[:s.states+s.inputs])
	s.tapes[poseMotion].Enclose(e.motionRanges, e.motion)
	for b := range s.Bodies() {
		first, second := e.motion[b*PoseSize:], e.motion[(s.Bodies()+b)*PoseSize:]
		out[b] = MotionBound{
			Speed: norm(first[:3]), Spin: norm(first[3:PoseSize]),
			Accel: norm(second[:3]), SpinAccel: norm(second[3:PoseSize]),
		}
		if total := out[b].Speed + out[b].Spin + out[b].Accel + out[b].SpinAccel; math.IsNaN(total) || math.IsInf(total, 0) {
			return false
		}
	}
	return true
}

// LimitBound encloses the function of a Limit, and its second time derivative.
// Either has a NaN where it may be undefined.
type LimitBound struct{ Value, Bend tape.Interval }

// BoundLimits writes to out a bound for each of the system's Limits, over the motion that Bound has just enclosed.
func (e *Evaluator) BoundLimits(out []LimitBound) {
	s := e.system
	copy(e.limitRanges, e.rateRanges[:s.states+s.inputs])
	s.tapes[limitMotion].Enclose(e.limitRanges, e.limits)
	for i := range s.limits {
		out[i] = LimitBound{e.limits[i], e.limits[len(s.limits)+i]}
	}
}

// encloseStates finds a box X with x + [0, seconds]·f(X, u) ⊆ X. By the
// Picard-Lindelöf theorem the motion then stays inside X.
func (e *Evaluator) encloseStates(x, u []float64, seconds float64) bool {
	s := e.system
	box := e.rateRanges[:s.states]
	for i := range box {
		box[i] = tape.Interval{Lo: x[i], Hi: x[i]}
	}
	for i := range s.inputs {
		e.rateRanges[s.states+i] = tape.Interval{Lo: u[i], Hi: u[i]}
	}
	// A change passes down a chain of integrators by one state in each round.
	for range s.states + 4 {
		s.tapes[Rates].Enclose(e.rateRanges, e.rates)
		inside := true
		for i, rate := range e.rates {
			down, up := seconds*min(rate.Lo, 0), seconds*max(rate.Hi, 0)
			if x[i]+down >= box[i].Lo && x[i]+up <= box[i].Hi {
				continue
			}
			slack := enclosureSlack*(up-down) + roundingAllowance
			box[i], inside = tape.Interval{Lo: x[i] + down - slack, Hi: x[i] + up + slack}, false
		}
		if inside {
			return true
		}
	}
	return false
}

// norm bounds the Euclidean norm of a vector, or the Frobenius norm of a matrix.
func norm(entries []tape.Interval) float64 {
	sum := 0.0
	for _, v := range entries {
		sum += v.Magnitude() * v.Magnitude()
	}
	return math.Sqrt(sum) * (1 + roundingAllowance)
}
