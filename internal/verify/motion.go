package verify

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/tape"
	"github.com/obca/obca/internal/world"
)

const (
	// stepDisagreement is how far one RK4 step and two half steps may differ, summed over an interval.
	// The half steps, which are kept, err by about a fifteenth of that; errorShare allows twice as much.
	stepDisagreement = 4e-5
	errorShare       = 1.0 / 8
	// maxTurn, in radians a step, keeps a spinning body from looking straight to both estimates.
	maxTurn = 2.0
	// rounding is the relative error of a coordinate after a few operations.
	rounding = 1e-15

	// Past these the verifier gives up, and fails safe.
	maxAttempts = 1 << 17 // steps tried in one interval
	maxSpans    = 1 << 17 // in one step
	maxDepth    = 40

	// A span inherits its parent's motion bound, except at every so many levels, where it gets a sharper one.
	reboundEvery = 3
)

// The first samples of every step, and the span between its ends.
const (
	stepStart, stepEnd, stepMiddle = 0, 1, 2
	wholeStep                      = 0
)

// motion follows the true dynamics through one interval, a step at a time. The present step is a binary tree
// of spans that grows on demand, so that the bounds and all the pairs share its samples.
type motion struct {
	system                     *dynamics.System
	evaluator                  *dynamics.Evaluator
	dim, width, bodies, limits int
	reach, frameNoise          float64
	input, from, coarse        []float64

	start, length, elapsed, stride float64 // seconds; stride is the next step to try
	standing                       bool    // the state does not change
	attempts                       int
	stateError, travelled          float64 // since the interval began

	times       []float64              // for each sample
	states      []float64              // width for each sample
	poses       []geom.Pose            // bodies for each sample
	bounds      []dynamics.MotionBound // bodies for each enclosure
	limitBounds []dynamics.LimitBound  // limits for each enclosure
	limited     []float64              // limits for each sample
	spans       []span
}

// span is the time between two samples.
type span struct {
	a, b      int32
	seconds   float64
	enclosure int32 // the number of the bounds that hold over it
	children  int32 // the first of two, or 0
	depth     int32
}

func (m *motion) reset(w *world.World) {
	if m.system != w.System {
		m.system, m.evaluator = w.System, w.System.Evaluator()
		m.width, m.bodies, m.limits = len(w.Model.States), w.System.Bodies(), len(w.System.Limits())
		m.from, m.coarse = make([]float64, m.width), make([]float64, m.width)
	}
	m.dim, m.reach, m.frameNoise = w.Dim, 0, rounding*w.Origin.Norm()
	for _, body := range w.Bodies {
		m.reach += body.Reach
	}
}

// begin starts an interval. Until the first step, the present step is its first instant.
func (m *motion) begin(time float64, x, u []float64, seconds float64) {
	m.input, m.start, m.length, m.stride = u, time, seconds, seconds
	m.elapsed, m.attempts, m.stateError, m.travelled, m.standing = 0, 0, 0, 0, false
	copy(m.from, x)
	if seconds == 0 {
		m.restart(0)
		copy(m.state(stepEnd), x)
		m.place(stepStart, time)
		m.place(stepEnd, time)
		clear(m.bounds)
		for i, value := range m.limited[:m.limits] {
			m.limitBounds[i] = dynamics.LimitBound{Value: tape.Interval{Lo: value, Hi: value}}
		}
	}
}

// stand makes the present step one in which only time passes.
func (m *motion) stand(time float64, x, u []float64, seconds float64) {
	m.begin(time, x, u, 0)
	copy(m.state(stepMiddle), x)
	m.standing, m.times[stepEnd], m.spans[wholeStep].seconds = true, time+seconds, seconds
}

func (m *motion) done() bool { return m.elapsed >= m.length }

// restart forgets the last step and makes room for one from m.from.
func (m *motion) restart(seconds float64) {
	m.times, m.states, m.poses, m.bounds = m.times[:0], m.states[:0], m.poses[:0], extend(m.bounds[:0], m.bodies)
	m.limited, m.limitBounds = m.limited[:0], extend(m.limitBounds[:0], m.limits)
	for range stepMiddle + 1 {
		m.addSample()
	}
	copy(m.state(stepStart), m.from)
	m.spans = append(m.spans[:0], span{a: stepStart, b: stepEnd, seconds: seconds})
}

// step takes the next step whose error is small and whose motion can be bounded, or reports that there is none.
func (m *motion) step() bool {
	for m.attempts < maxAttempts && m.stride > rounding*m.length {
		m.attempts++
		h, last := m.stride, false
		if left := m.length - m.elapsed; left < 1.01*h {
			h, last = left, true
		}
		m.restart(h)
		disagreement, allowed := m.integrate(h), stepDisagreement*h/m.length
		if !(disagreement <= allowed) || !m.enclose(stepStart, h, 0) || m.turnsFar(h) {
			m.stride = h / 2
			continue
		}
		// Twice the step has 32 times the error and twice the allowance.
		if 20*disagreement < allowed {
			m.stride = 2 * h
		}
		now := m.start + m.elapsed
		m.place(stepStart, now)
		m.place(stepEnd, now+h)
		m.stateError, m.travelled = m.stateError+errorShare*disagreement, m.travelled+m.bounds[0].Speed*h
		if m.elapsed += h; last {
			m.elapsed = m.length
		}
		copy(m.from, m.state(stepEnd))
		return true
	}
	return false
}

// integrate fills in the step's middle and end by two half steps, and returns how far one whole step differs beyond rounding.
func (m *motion) integrate(h float64) float64 {
	m.evaluator.Advance(m.from, m.input, h, 1, m.coarse)
	m.evaluator.Advance(m.from, m.input, h/2, 1, m.state(stepMiddle))
	m.evaluator.Advance(m.state(stepMiddle), m.input, h/2, 1, m.state(stepEnd))
	worst := 0.0
	for i, fine := range m.state(stepEnd) {
		worst = max(worst, math.Abs(fine-m.coarse[i])-rounding*math.Abs(fine))
	}
	return worst
}

func (m *motion) turnsFar(h float64) bool {
	return slices.ContainsFunc(m.bounds, func(b dynamics.MotionBound) bool { return b.Spin*h > maxTurn })
}

// enclose bounds the motion from a sample, and keeps the bounds under the given number.
func (m *motion) enclose(sample int32, seconds float64, enclosure int) bool {
	out := m.bounds[enclosure*m.bodies:]
	if !m.evaluator.Bound(m.state(sample), m.input, seconds, out) {
		return false
	}
	m.evaluator.BoundLimits(m.limitBounds[enclosure*m.limits:])
	if m.dim == 2 {
		// The bounds are Frobenius norms. A planar rotation's derivatives stretch all directions alike, by 1/√2 of that.
		for i := range out {
			out[i].Spin, out[i].SpinAccel = out[i].Spin/math.Sqrt2, out[i].SpinAccel/math.Sqrt2
		}
	}
	return true
}

// slack is how far a point of the vehicle may be from where the samples put it: an error in a heading
// grows with the body's reach and with the way travelled.
func (m *motion) slack() float64 { return m.stateError*(1+m.reach+m.travelled) + m.frameNoise }

// halves returns the place of the first of the span's two halves, or 0 if it may not be halved.
func (m *motion) halves(parent int32) int32 {
	s := m.spans[parent]
	if s.children != 0 || s.seconds == 0 || s.depth >= maxDepth || len(m.spans) >= maxSpans {
		return s.children
	}
	middle, h := int32(stepMiddle), s.seconds/2
	if parent != wholeStep {
		if middle = m.addSample(); m.standing {
			copy(m.state(middle), m.from)
		} else {
			m.evaluator.Advance(m.state(s.a), m.input, h, 1, m.state(middle))
		}
	}
	m.place(middle, m.times[s.a]+h)
	m.spans[parent].children = int32(len(m.spans))
	for _, ends := range [2][2]int32{{s.a, middle}, {middle, s.b}} {
		half := span{a: ends[0], b: ends[1], seconds: h, enclosure: s.enclosure, depth: s.depth + 1}
		if next := len(m.bounds) / m.bodies; half.depth%reboundEvery == 0 && !m.standing {
			m.bounds, m.limitBounds = extend(m.bounds, m.bodies), extend(m.limitBounds, m.limits)
			if m.enclose(half.a, h, next) {
				half.enclosure = int32(next)
			}
		}
		m.spans = append(m.spans, half)
	}
	return m.spans[parent].children
}

func (m *motion) addSample() int32 {
	m.times, m.states, m.poses = extend(m.times, 1), extend(m.states, m.width), extend(m.poses, m.bodies)
	m.limited = extend(m.limited, m.limits)
	return int32(len(m.times) - 1)
}

// place gives a sample whose state is known its time, its poses and its limited values.
func (m *motion) place(sample int32, time float64) {
	m.times[sample] = time
	m.evaluator.Poses(m.state(sample), m.poses[int(sample)*m.bodies:])
	copy(m.limited[int(sample)*m.limits:], m.evaluator.Limited(m.state(sample), m.input))
}

func (m *motion) state(sample int32) []float64 { return m.states[int(sample)*m.width:][:m.width] }

func (m *motion) pose(sample int32, body int) *geom.Pose { return &m.poses[int(sample)*m.bodies+body] }

func (m *motion) boundOf(s *span, body int) dynamics.MotionBound {
	return m.bounds[int(s.enclosure)*m.bodies+body]
}

// sag is the most that a function can fall below its chord over the span when its second derivative is at most accel.
func (s *span) sag(accel float64) float64 { return accel * s.seconds * s.seconds / 8 }

// extend lengthens s by n entries of any value.
func extend[T any](s []T, n int) []T { return slices.Grow(s, n)[:len(s)+n] }
