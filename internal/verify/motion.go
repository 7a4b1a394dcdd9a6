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
	// maxTurn, in radians a step, keeps the bounds on a spinning body's motion of use.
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
	flow                       *dynamics.Flow
	input, from                []float64

	start, length float64 // of the interval, in seconds
	// The present step lies in this piece of the flow, from offset to reached seconds after the piece's start.
	piece           dynamics.Piece
	nextPiece       int
	offset, reached float64
	stride          float64 // the next step to try
	standing        bool    // the state does not change
	attempts        int
	doubt           float64 // see slack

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
	offset    float64 // of a, from the start of the flow's piece
	seconds   float64
	enclosure int32 // the number of the bounds that hold over it
	children  int32 // the first of two, or 0
	depth     int32
}

func (m *motion) reset(w *world.World) {
	if m.system != w.System {
		m.system, m.evaluator, m.flow = w.System, w.System.Evaluator(), w.System.Flow()
		m.width, m.bodies, m.limits = len(w.Model.States), w.System.Bodies(), len(w.System.Limits())
		m.from = make([]float64, m.width)
	}
	m.dim, m.reach, m.frameNoise = w.Dim, 0, rounding*w.Origin.Norm()
	for _, body := range w.Bodies {
		m.reach += body.Reach
	}
}

// begin starts an interval, and reports whether its steps can reach its end. They stop short at a singularity, or if done is closed.
func (m *motion) begin(done <-chan struct{}, time float64, x, u []float64, seconds float64) (arrives bool) {
	m.input, m.start, m.length, m.stride = u, time, seconds, seconds
	m.piece, m.nextPiece, m.reached, m.attempts, m.standing = dynamics.Piece{}, 0, 0, 0, false
	return m.flow.Follow(done, x, u, seconds)
}

// pause makes the present step one instant.
func (m *motion) pause(time float64, x, u []float64) {
	m.input, m.doubt, m.standing = u, 0, true
	copy(m.from, x)
	m.restart(0)
	for sample := range int32(stepMiddle) {
		copy(m.state(sample), x)
		m.place(sample, time)
	}
	clear(m.bounds)
	for i, value := range m.limited[:m.limits] {
		m.limitBounds[i] = dynamics.LimitBound{Value: tape.Interval{Lo: value, Hi: value}}
	}
}

// stand makes the present step one in which only time passes.
func (m *motion) stand(time float64, x, u []float64, seconds float64) {
	m.pause(time, x, u)
	m.times[stepEnd], m.spans[wholeStep].seconds = time+seconds, seconds
}

func (m *motion) done() bool { return m.reached == m.piece.Seconds && m.nextPiece == m.flow.Pieces() }

// restart forgets the last step and makes room for another.
func (m *motion) restart(seconds float64) {
	m.times, m.states, m.poses, m.bounds = m.times[:0], m.states[:0], m.poses[:0], extend(m.bounds[:0], m.bodies)
	m.limited, m.limitBounds = m.limited[:0], extend(m.limitBounds[:0], m.limits)
	for range stepMiddle + 1 {
		m.addSample()
	}
	m.spans = append(m.spans[:0], span{a: stepStart, b: stepEnd, offset: m.offset, seconds: seconds})
}

// step takes the next step whose error is small and whose motion can be bounded, or reports that there is none. As a rule it is a whole piece.
func (m *motion) step() bool {
	if m.reached == m.piece.Seconds {
		m.piece, m.nextPiece, m.reached = m.flow.Piece(m.nextPiece), m.nextPiece+1, 0
	}
	if slices.Max(m.piece.Error) > Tolerance {
		return false
	}
	for m.offset = m.reached; m.attempts < maxAttempts && m.stride > rounding*m.length; m.attempts++ {
		until := m.offset + m.stride
		if until > m.piece.Seconds-m.stride/100 {
			until = m.piece.Seconds
		}
		h := until - m.offset
		m.restart(h)
		if !m.enclose(&m.spans[wholeStep], 0) || m.turnsFar(h) {
			m.stride = h / 2
			continue
		}
		m.sample(stepStart, m.offset)
		m.sample(stepEnd, until)
		m.reached, m.stride, m.doubt = until, max(m.stride, 1.5*h), 0
		for _, b := range m.bounds {
			m.doubt = max(m.doubt, b.Error+m.reach*b.SpinError)
		}
		return true
	}
	return false
}

// uneven reports whether the flow has needed far shorter pieces somewhere than elsewhere.
func (m *motion) uneven() bool {
	shortest, longest := math.Inf(1), 0.0
	for i := range m.flow.Pieces() {
		seconds := m.flow.Piece(i).Seconds
		shortest, longest = min(shortest, seconds), max(longest, seconds)
	}
	return shortest < abruptShare*longest
}

func (m *motion) turnsFar(h float64) bool {
	return slices.ContainsFunc(m.bounds, func(b dynamics.MotionBound) bool { return b.Spin*h > maxTurn })
}

// enclose bounds the motion over a span, and keeps the bounds under the given number.
func (m *motion) enclose(s *span, enclosure int) bool {
	out := m.bounds[enclosure*m.bodies:]
	if !m.evaluator.Bound(&m.piece, m.input, s.offset, s.offset+s.seconds, out) {
		return false
	}
	m.evaluator.BoundLimits(&m.piece, m.limitBounds[enclosure*m.limits:])
	if m.dim == 2 {
		// The bounds are Frobenius norms. A planar rotation's derivatives stretch all directions alike, by 1/√2 of that.
		for i := range out {
			out[i].Spin, out[i].SpinAccel, out[i].SpinError = out[i].Spin/math.Sqrt2, out[i].SpinAccel/math.Sqrt2, out[i].SpinError/math.Sqrt2
		}
	}
	return true
}

// slack is how far a point of the vehicle may be from where the present step's samples put it.
func (m *motion) slack() float64 { return m.doubt + m.frameNoise }

// halves returns the place of the first of the span's two halves, or 0 if it may not be halved.
func (m *motion) halves(parent int32) int32 {
	s := m.spans[parent]
	if s.children != 0 || s.seconds == 0 || s.depth >= maxDepth || len(m.spans) >= maxSpans {
		return s.children
	}
	middle, h := int32(stepMiddle), s.seconds/2
	if parent != wholeStep {
		middle = m.addSample()
	}
	if m.standing {
		copy(m.state(middle), m.from)
		m.place(middle, m.times[s.a]+h)
	} else {
		m.sample(middle, s.offset+h)
	}
	m.spans[parent].children = int32(len(m.spans))
	for i, ends := range [2][2]int32{{s.a, middle}, {middle, s.b}} {
		half := span{a: ends[0], b: ends[1], offset: s.offset + float64(i)*h, seconds: h, enclosure: s.enclosure, depth: s.depth + 1}
		if next := len(m.bounds) / m.bodies; half.depth%reboundEvery == 0 && !m.standing {
			m.bounds, m.limitBounds = extend(m.bounds, m.bodies), extend(m.limitBounds, m.limits)
			if m.enclose(&half, next) {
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

// sample fills one in from the piece, so many seconds after its start.
func (m *motion) sample(sample int32, offset float64) {
	m.piece.State(offset, m.state(sample))
	m.place(sample, m.start+m.piece.Start+offset)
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
