package geom

import (
	"fmt"
	"math"
)

const (
	// roundoff bounds the relative error of a short chain of float64 operations.
	roundoff = 0x1p-50

	// maxMagnitude bounds every input number, so that the sixth powers of
	// lengths in a squared volume cannot overflow.
	maxMagnitude = 1e30
)

// Convex is a compact convex set: a *[Polytope], a *[NormBall] or a *[ConicSet].
type Convex interface {
	// Dim returns 2 or 3.
	Dim() int
	// Support returns a point of the set that is farthest along d, which need
	// not be a unit vector. It does not allocate.
	Support(d Vec) Vec
	// Conic returns the set in the paper's form. Do not modify its slices.
	Conic() Conic

	// coreSupport is Support before the set is grown by its radius.
	coreSupport(d Vec) Vec
	multiplier(d Vec) []float64
	outline() *envelope
}

// envelope is what every shape knows of itself: it is a core, which lies within
// reach of center, grown by radius.
type envelope struct {
	dim    int
	center Vec
	reach  float64
	radius float64
}

// Dim returns 2 or 3.
func (e *envelope) Dim() int { return e.dim }

func (e *envelope) outline() *envelope { return e }

// within drops the part of a direction that leaves the shape's space.
func (e *envelope) within(d Vec) Vec {
	if e.dim == 2 {
		d.Z = 0
	}
	return d
}

// grow turns the core's support point along d into the whole shape's.
func (e *envelope) grow(core, d Vec) Vec {
	if e.radius == 0 {
		return core
	}
	return core.step(e.radius, e.within(d).Unit())
}

// Bounds returns the corners of the smallest axis-aligned box around s at a pose.
func Bounds(s Convex, at Pose) (lo, hi Vec) {
	if p, ok := s.(*Polytope); ok && p.radius == 0 { // one pass serves all six sides
		lo = at.R.times(p.supports[0])
		hi = lo
		for i := 1; i < len(p.supports); i++ {
			v := at.R.times(p.supports[i])
			lo, hi = Vec{min(lo.X, v.X), min(lo.Y, v.Y), min(lo.Z, v.Z)}, Vec{max(hi.X, v.X), max(hi.Y, v.Y), max(hi.Z, v.Z)}
		}
		return lo.Add(at.T), hi.Add(at.T)
	}
	rows := at.R.Transpose()
	extreme := func(sign float64) Vec {
		return at.T.Add(Vec{
			rows.X.Dot(s.Support(rows.X.Scale(sign))),
			rows.Y.Dot(s.Support(rows.Y.Scale(sign))),
			rows.Z.Dot(s.Support(rows.Z.Scale(sign))),
		})
	}
	return extreme(-1), extreme(1)
}

// Gap returns the least n·y over a, at the pose at, minus the greatest n·y over
// b, at the pose bt. For any unit n it is a lower bound on their signed distance.
func Gap(a Convex, at Pose, b Convex, bt Pose, n Vec) float64 {
	inA, inB := at.R.transposeTimes(n), bt.R.transposeTimes(n)
	return n.Dot(at.T.Sub(bt.T)) + inA.Dot(a.Support(inA.neg())) - inB.Dot(b.Support(inB))
}

func checkDim(dim int) error {
	if dim != 2 && dim != 3 {
		return fmt.Errorf("the dimension is %d: it must be 2 or 3", dim)
	}
	return nil
}

func usable(x float64) bool { return math.Abs(x) <= maxMagnitude }

func checkRadius(radius float64) error {
	if radius < 0 || !usable(radius) {
		return fmt.Errorf("the radius is %g: it must be between 0 and %g", radius, maxMagnitude)
	}
	return nil
}

// checkVecs checks that vectors are finite and lie in the space of that
// dimension. Its errors count them from 1 and call each a noun.
func checkVecs(dim int, noun string, vecs []Vec) error {
	if err := checkDim(dim); err != nil {
		return err
	}
	for i, v := range vecs {
		if !usable(v.maxAbs()) {
			return fmt.Errorf("%s %d is not finite, or is beyond %g", noun, i+1, maxMagnitude)
		}
		if dim == 2 && v.Z != 0 {
			return fmt.Errorf("%s %d has z = %g, but the shape is planar", noun, i+1, v.Z)
		}
	}
	return nil
}

// checkRows checks the two sides of the system a·y ≤ b.
func checkRows(dim int, a []Vec, b []float64) error {
	if len(a) != len(b) {
		return fmt.Errorf("a has %d rows but b has %d entries", len(a), len(b))
	}
	for i, x := range b {
		if !usable(x) {
			return fmt.Errorf("entry %d of b is not finite, or is beyond %g", i+1, maxMagnitude)
		}
	}
	return checkVecs(dim, "row", a)
}
