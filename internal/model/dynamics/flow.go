package dynamics

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/tape"
)

const (
	// usualDefect is how much all the pieces of a motion may add to the error of a state, in its own unit.
	usualDefect = 1e-5
	// leastShare of that is allowed to a piece however short, so that one can cross a kink.
	leastShare = 1.0 / 256
	// Where the dynamics magnify the error beyond wantedError, the motion is followed again, so much more finely.
	wantedError, refinement, mostRefinements = 5e-5, 1e-3, 2
	// rounding is the relative error of a number after a few operations.
	rounding = 1e-15
	// mostTrials bounds the pieces that are tried for one motion.
	mostTrials = 1 << 17
	// From one trial to the next, a piece's length is changed by at most this factor.
	mostChange = 8.0
)

// Flow is the motion from a state under a constant input, with a proven error (validated integration).
// It is reusable memory for one goroutine.
//
// Each piece P is the motion's Taylor polynomial. Its defect f(P) − P′ has no term below the last, and
// interval arithmetic bounds that one over the whole piece. So no feature of f can hide between samples:
// a piece that meets one is shortened until it resolves it. The error then obeys e′ = f(P+e) − f(P) + defect.
type Flow struct {
	system *System
	times  []float64 // at which the pieces start and end
	terms  []tape.Terms
	errors []float64

	end               []float64 // the state that has been reached
	values, rates     []float64
	series, majorants []tape.Terms
	along             enclosure // of the rates along the piece on trial
	drift             drift
}

// Flow returns new memory for the system's motions.
func (s *System) Flow() *Flow {
	return &Flow{
		system: s, end: make([]float64, s.states), values: s.series.Registers(), rates: make([]float64, s.states),
		series: s.series.SeriesRegisters(), majorants: s.series.SeriesRegisters(),
		along: newEnclosure(s.series.Scalar, s.states), drift: newDrift(s),
	}
}

// Pieces is their number.
func (f *Flow) Pieces() int { return len(f.times) - 1 }

// Piece returns one, which is valid until the next Follow.
func (f *Flow) Piece(i int) Piece {
	n := f.system.states
	return Piece{Start: f.times[i], Seconds: f.times[i+1] - f.times[i], Terms: f.terms[i*n:][:n], Error: f.errors[i*n:][:n]}
}

// State writes the state at a time since the start. Beyond the pieces it is the one that they reach.
func (f *Flow) State(time float64, x []float64) {
	if after, _ := slices.BinarySearch(f.times, time); after < len(f.times) && f.Pieces() > 0 {
		piece := f.Piece(max(after-1, 0))
		piece.State(time-piece.Start, x)
	} else {
		copy(x, f.end)
	}
}

// End returns the state that the pieces reach, and the bound on its error. They are valid until the next Follow.
func (f *Flow) End() (x, bound []float64) { return f.end, f.drift.atEnd }

// Follow integrates for so many seconds. It reports false if it cannot go all the way, as at a
// singularity, or if done is closed. The pieces then lead as far as it came.
func (f *Flow) Follow(done <-chan struct{}, x, u []float64, seconds float64) bool {
	for refinements, budget := 0, usualDefect; ; refinements, budget = refinements+1, budget*refinement {
		arrived, exhausted := f.follow(done, x, u, seconds, budget)
		accurate := len(f.errors) == 0 || slices.Max(f.errors) <= wantedError
		if arrived && accurate || exhausted || refinements == mostRefinements {
			return arrived
		}
	}
}

// follow lets the defects add up to about the budget. It is exhausted if a smaller one would be of no use.
func (f *Flow) follow(done <-chan struct{}, x, u []float64, seconds, budget float64) (arrived, exhausted bool) {
	f.begin(x, u, budget)
	// stable is about the longest piece over which the error can be bounded. Only stiffness makes it short.
	elapsed, stride, stable := 0.0, seconds, math.Inf(1)
	for trial := 0; elapsed < seconds; trial++ {
		if trial == mostTrials || closed(done) {
			return false, true
		}
		until := seconds
		if pieces := math.Ceil((seconds - elapsed) / min(stride, stable)); pieces > 1 {
			until = elapsed + (seconds-elapsed)/pieces
		}
		h := until - elapsed
		if !(h > rounding*seconds) {
			return false, false
		}
		excess := f.boundDefect(h) / (budget * max(h/seconds, leastShare))
		if stride = h * strideFactor(excess); !(excess <= 1) {
			continue
		}
		if !f.drift.advance(&f.along, h) {
			stable = h / 2
			continue
		}
		elapsed, stable = until, 1.05*stable
		if f.keep(h, until); elapsed < seconds {
			f.expand()
		}
	}
	return true, false
}

func closed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// strideFactor scales a piece whose defect is so many times what is allowed, so that the next just passes.
func strideFactor(excess float64) float64 {
	const safety = 0.9
	if !finite(excess) { // the ranges are too wide to tell by how much
		return 0.5
	}
	return min(max(safety/math.Cbrt(math.Sqrt(excess)), 1/mostChange), mostChange) // the root is of the Degree
}

func finite(v float64) bool { return v-v == 0 }

func (f *Flow) begin(x, u []float64, budget float64) {
	f.times, f.terms, f.errors = append(f.times[:0], 0), f.terms[:0], f.errors[:0]
	copy(f.end, x)
	copy(f.values[len(f.end):], u)
	f.along.setInputs(len(f.end), u)
	f.drift.begin(budget)
	f.expand()
}

// expand finds the Taylor polynomials of the motion from the state that has been reached.
// Where the equations are not smooth, a polynomial ends early.
func (f *Flow) expand() {
	t := f.system.series
	copy(f.values, f.end)
	t.Run(f.values, f.rates)
	for i, value := range f.values {
		f.series[i][0] = value
	}
	for k := range tape.Degree {
		t.Expand(f.series, k)
		for i := range f.end {
			if f.series[i][k+1] = t.Term(f.series, i, k) / float64(k+1); !finite(f.series[i][k+1]) {
				f.series[i][k+1] = 0
			}
		}
	}
}

// boundDefect bounds the integral of each state's defect over so many seconds, and returns the greatest.
func (f *Flow) boundDefect(h float64) (greatest float64) {
	t := f.system.series
	for i := range f.end {
		f.along.ranges[i] = rangeOf(&f.series[i], 0, h)
		f.majorants[i] = majorant(&f.series[i], h)
	}
	f.along.enclose()
	t.Majorize(f.along.ranges, f.majorants)
	integral := h / (tape.Degree + 1) // of the last power
	for range tape.Degree {
		integral *= h
	}
	for i, rate := range f.along.values {
		// The distance between the ranges of f and P′ shrinks far more slowly, but needs no derivative.
		slope := f.series[i][1]
		defect := h * (max(rate.Hi-slope, slope-rate.Lo) + f.majorants[i][1] - math.Abs(slope))
		if smooth := integral * t.LastBound(f.majorants, i); smooth < defect {
			defect = smooth
		}
		if f.drift.defect[i], greatest = defect, max(greatest, defect); f.majorants[i][1] > 0 {
			f.drift.defect[i] += rounding * f.along.ranges[i].Magnitude()
		}
	}
	return greatest
}

// keep adds the piece on trial, which has passed, and moves on to its end.
func (f *Flow) keep(h, until float64) {
	f.times, f.terms, f.errors = append(f.times, until), append(f.terms, f.series[:len(f.end)]...), append(f.errors, f.drift.throughout...)
	for i := range f.end {
		f.end[i] = valueAt(&f.series[i], h)
	}
}
