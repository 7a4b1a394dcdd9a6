package dynamics

import "math"

// ellipsoid is the set {e: (n·e)² ≤ nᵀQn for all n}. A linear map turns it into another without loss, so it
// shrinks along a mode that dies out, even one that rings, and does not grow by being turned.
type ellipsoid struct {
	n        int
	jacobian *jacobian
	slopes   enclosure
	middle   []float64 // A: the middle of each slope's range

	shape, transition, product        []float64 // Q and Φ ≈ exp(hA), by rows
	added, trial, bound, size, growth []float64
}

func newEllipsoid(s *System) *ellipsoid {
	n, j := s.states, s.slopes()
	row, matrix := func() []float64 { return make([]float64, n) }, func() []float64 { return make([]float64, n*n) }
	return &ellipsoid{
		n: n, jacobian: j, slopes: newEnclosure(j.tape, 0), middle: make([]float64, len(j.entries)),
		shape: matrix(), transition: matrix(), product: matrix(), added: row(), trial: row(), bound: row(), size: row(), growth: row(),
	}
}

func (e *ellipsoid) halfWidth(i int) float64 { return math.Sqrt(math.Abs(e.shape[i*e.n+i])) }

func (e *ellipsoid) surround(box []float64) {
	clear(e.shape)
	e.widen(box)
}

// widen adds a box, which is a sum of segments. Of the ellipsoids Σ Qᵢ/λᵢ with Σ λᵢ = 1, which all hold
// the sum of the Qᵢ, it takes the one of least trace.
func (e *ellipsoid) widen(box []float64) {
	trace, sides := 0.0, 0.0
	for i, side := range box {
		trace, sides = trace+math.Abs(e.shape[i*e.n+i]), sides+side
	}
	size := math.Sqrt(trace)
	for i := 0; size > 0 && i < len(e.shape); i++ {
		e.shape[i] *= 1 + sides/size
	}
	for i, side := range box {
		e.shape[i*e.n+i] += side * (size + sides)
	}
}

// transitionOrder is that of the series for exp(hA). Grönwall's bound has held, so hA is no larger than about 1.
const transitionOrder = 6

// advance moves the ellipsoid over the piece that the drift has just bounded. It splits e′ into A·e, which it
// follows, and the rest, which it bounds by a box. It reports false if it cannot.
func (e *ellipsoid) advance(d *drift, along *enclosure, h float64) bool {
	e.linearise(d, along, h)
	// The series leaves a defect of its own.
	copy(e.size, d.atEnd)
	for k := 1.0; k <= transitionOrder+1; k++ {
		for i, rate := range e.fastest(e.size) {
			e.size[i] = h / k * rate
		}
	}
	for i, own := range e.size {
		e.added[i] += own
	}
	if !gronwall(e.added, h, e.fastest, e.trial, e.bound) {
		return false
	}
	e.findTransition(h)
	e.transform(e.shape, e.product)
	e.transform(e.product, e.shape)
	e.widen(e.bound)
	return true
}

// linearise chooses A, and bounds what everything else adds to the error. A rate that has no slope is all such.
func (e *ellipsoid) linearise(d *drift, along *enclosure, h float64) {
	copy(e.slopes.ranges, along.ranges[:e.n+d.system.inputs])
	e.slopes.widen(d.throughout)
	e.slopes.enclose()
	clear(e.added)
	for k, at := range e.jacobian.entries {
		slope := e.slopes.values[k]
		e.middle[k] = (slope.Lo + slope.Hi) / 2
		e.added[at.row] += (slope.Hi - slope.Lo) / 2 * d.throughout[at.column]
	}
	for k, at := range e.jacobian.entries {
		if !finite(e.added[at.row]) {
			e.middle[k] = 0
		}
	}
	for i, rate := range e.added {
		if !finite(rate) {
			rate = along.changes[i]
		}
		e.added[i] = d.defect[i] + h*rate
	}
}

// fastest returns |A|·size. It is valid until the next call.
func (e *ellipsoid) fastest(size []float64) []float64 {
	clear(e.growth)
	for k, at := range e.jacobian.entries {
		e.growth[at.row] += math.Abs(e.middle[k]) * size[at.column]
	}
	return e.growth
}

// findTransition sums the series by Horner's scheme.
func (e *ellipsoid) findTransition(h float64) {
	n := e.n
	clear(e.transition)
	for order := transitionOrder + 1.0; order > 0; order-- {
		clear(e.product)
		for k, at := range e.jacobian.entries {
			factor, to := h/order*e.middle[k], e.product[at.row*n:][:n]
			for j, entry := range e.transition[at.column*n:][:n] {
				to[j] += factor * entry
			}
		}
		for i := range n {
			e.product[i*n+i]++
		}
		e.transition, e.product = e.product, e.transition
	}
}

// transform writes Φ·Mᵀ. Done twice, that makes Φ·Q·Φᵀ.
func (e *ellipsoid) transform(m, out []float64) {
	n := e.n
	for i := range n {
		for j := range n {
			sum, row := 0.0, m[j*n:][:n]
			for k, entry := range e.transition[i*n:][:n] {
				sum += entry * row[k]
			}
			out[i*n+j] = sum
		}
	}
}
