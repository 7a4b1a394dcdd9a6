package dynamics

import (
	"math"

	"github.com/obca/obca/internal/model/tape"
)

// MotionBound bounds |Ṫ|, |T̈|, ‖Ṙ‖ and ‖R̈‖ of a body's true pose. A body point at
// radius r moves at most at Speed + r·Spin, and accelerates by at most
// Accel + r·SpinAccel. It is within Error + r·SpinError of where the piece's states put it.
type MotionBound struct{ Speed, Accel, Error, Spin, SpinAccel, SpinError float64 }

// Interval arithmetic here is not rounded outwards; this covers that many times over.
const roundingAllowance = 1e-9

// Bound writes to out, for each body, bounds that hold between two times of a piece, which count
// from its start. It returns false if it cannot prove any over so long a time.
func (e *Evaluator) Bound(p *Piece, u []float64, from, to float64, out []MotionBound) bool {
	s, m := e.system, &e.motion
	size := s.Bodies() * PoseSize
	if m.tape == nil { // few evaluators ever bound anything
		e.motion, e.limits = newEnclosure(s.tapes[poseMotion], size), newEnclosure(s.tapes[limitMotion], len(s.limits))
	}
	for i := range p.Terms {
		m.ranges[i] = rangeOf(&p.Terms[i], from, to)
	}
	m.widen(p.Error)
	m.setInputs(s.states, u)
	m.enclose()
	errors := m.deviate(p.Error)
	for b := range s.Bodies() {
		own, first, second := errors[b*PoseSize:], m.values[size+b*PoseSize:], m.values[2*size+b*PoseSize:]
		bound := MotionBound{
			Speed: norm(first[:3]), Spin: norm(first[3:PoseSize]),
			Accel: norm(second[:3]), SpinAccel: norm(second[3:PoseSize]),
			Error: length(own[:3]), SpinError: length(own[3:PoseSize]),
		}
		if out[b] = bound; !finite(bound.Speed + bound.Spin + bound.Accel + bound.SpinAccel + bound.Error + bound.SpinError) {
			return false
		}
	}
	return true
}

// LimitBound encloses the function of a Limit along the true motion, and its second time derivative.
// Either has a NaN where it may be undefined. Error bounds how far it is from its value at the piece's states.
type LimitBound struct {
	Value, Bend tape.Interval
	Error       float64
}

// BoundLimits writes to out a bound for each of the system's Limits, over the part of the piece that Bound has just enclosed.
func (e *Evaluator) BoundLimits(p *Piece, out []LimitBound) {
	s, l := e.system, &e.limits
	copy(l.ranges, e.motion.ranges[:s.states+s.inputs])
	l.enclose()
	for i, change := range l.deviate(p.Error) {
		out[i] = LimitBound{l.values[i], l.values[len(s.limits)+i], change}
	}
}

// norm bounds the Euclidean norm of a vector, or the Frobenius norm of a matrix.
func norm(entries []tape.Interval) float64 {
	sum := 0.0
	for _, v := range entries {
		sum += v.Magnitude() * v.Magnitude()
	}
	return math.Sqrt(sum) * (1 + roundingAllowance)
}

func length(entries []float64) float64 {
	sum := 0.0
	for _, v := range entries {
		sum += v * v
	}
	return math.Sqrt(sum)
}
