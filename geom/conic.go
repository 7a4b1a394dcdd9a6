package geom

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Cone is one factor of a product of cones.
type Cone struct {
	// Size is the number of rows that the cone takes.
	Size int
	// P is 0 for the nonnegative orthant. Otherwise it is above 1, and the cone
	// is {(s, z) : ‖z‖P ≤ s}, where s is its first row. P = 2 is second-order.
	P float64
}

// Conic is the paper's form of a convex set: the points y for which B − A·y
// lies in the product of Cones, which take the rows in order.
type Conic struct {
	A     []Vec
	B     []float64
	Cones []Cone
	// Radius grows that set by a Euclidean ball. It is 0 except for rounded
	// shapes such as a capsule, which no product of these cones describes
	// without extra variables. The paper's results hold for those with the
	// radius added to the margin.
	Radius float64
}

func (c Conic) check(dim int) error {
	if err := checkRows(dim, c.A, c.B); err != nil {
		return err
	}
	rows := 0
	for i, cone := range c.Cones {
		least := 1
		if cone.P != 0 {
			least = 2
			if err := checkExponent(cone.P); err != nil {
				return fmt.Errorf("cone %d: %w", i+1, err)
			}
		}
		if cone.Size < least || cone.Size > len(c.A) {
			return fmt.Errorf("cone %d has size %d: it needs at least %d rows, and a has %d", i+1, cone.Size, least, len(c.A))
		}
		rows += cone.Size
	}
	if rows != len(c.A) {
		return fmt.Errorf("the sizes of the cones add up to %d, but a has %d rows", rows, len(c.A))
	}
	return checkRadius(c.Radius)
}

// Multiplier returns the dual variables that prove how far s extends along d: a
// λ in the dual cone of s.Conic() for which Aᵀλ = d and Bᵀλ + Radius·‖d‖ is the
// greatest d·y over s.
func Multiplier(s Convex, d Vec) []float64 { return s.multiplier(s.outline().within(d)) }

// ConicSet is a convex set given in the paper's general form.
//
// Balls, ellipsoids and cylinders have a support function in closed form. For
// other sets it solves a small cone program: the point that it returns is
// within about 1e-11 of the set's size of the set, and errs on the far side.
type ConicSet struct {
	coneProgram
	closed *closedForm // nil if there is none
}

var errNoInterior = errors.New("the set has an empty interior: no point is strictly inside all of its cones")

// NewConicSet returns the set that c describes. It must be bounded, and some
// point must be strictly inside every cone: the paper's strong duality needs one.
func NewConicSet(dim int, c Conic) (*ConicSet, error) {
	if err := c.check(dim); err != nil {
		return nil, err
	}
	c.A, c.B, c.Cones = slices.Clone(c.A), slices.Clone(c.B), slices.Clone(c.Cones)
	s := &ConicSet{coneProgram: coneProgram{c, envelope{dim: dim, radius: c.Radius}}}
	if err := s.locate(); err != nil {
		return nil, err
	}
	if !s.hasInterior() {
		return nil, errNoInterior
	}
	s.closed = closedFormOf(dim, c)
	return s, nil
}

// locate finds the envelope. It starts from one far larger than the numbers in
// the rows suggest, and shrinks it in stages, since the program's tolerance is
// relative to it. A set that reaches the first envelope is unbounded.
func (s *ConicSet) locate() error {
	scale := 1.0
	for i, row := range s.form.A {
		if length := row.Norm(); length > 0 {
			scale = max(scale, math.Abs(s.form.B[i])/length)
		}
	}
	horizon := min(1e6*scale, maxMagnitude)
	s.reach = horizon
	for range 6 {
		var extremes []Vec
		for i := range 2 * s.dim {
			b, feasible := s.maximize(axis(i / 2).Scale(float64(1 - i%2*2)))
			if !feasible {
				return errEmpty
			}
			if b.vertex.maxAbs() > horizon {
				return errUnbounded
			}
			extremes = append(extremes, b.vertex)
		}
		lo, hi := boundingBox(extremes)
		before := s.reach
		s.center, s.reach = lo.Add(hi).Scale(0.5), hi.Sub(lo).Norm()/2+s.tolerance()
		if s.reach > before/2 {
			break
		}
	}
	return nil
}

// hasInterior reports whether the centroid of a spanning simplex is clear of
// the boundary by much more than the program's tolerance.
func (s *ConicSet) hasInterior() bool {
	room := 100 * s.tolerance()
	inner := spanOf(s.dim, s.coreSupport, room)
	if inner.size <= s.dim {
		return false
	}
	var centroid Vec
	for _, corner := range inner.corners[:inner.size] {
		centroid = centroid.step(1/float64(inner.size), corner)
	}
	first := 0
	for _, cone := range s.form.Cones {
		if !s.strictlyInside(first, cone, centroid, room) {
			return false
		}
		first += cone.Size
	}
	return true
}

// strictlyInside reports whether the cone that starts at row first holds every
// point within room of y in its interior. Rows that ignore y need no room.
func (s *ConicSet) strictlyInside(first int, cone Cone, y Vec, room float64) bool {
	steepest := 0.0
	for i, row := range s.form.A[first : first+cone.Size] {
		if cone.P == 0 && s.form.B[first+i]-row.Dot(y) < room*row.Norm() {
			return false
		}
		steepest += row.Norm()
	}
	if cone.P == 0 {
		return true
	}
	normal, offset := s.linearize(first, cone, y, 0, nil)
	return offset-normal.Dot(y) >= room*steepest+100*roundoff*math.Abs(s.form.B[first])
}

// Conic returns the form from which the set was made.
func (s *ConicSet) Conic() Conic { return s.form }

// Support returns a point of the set that is farthest along d.
func (s *ConicSet) Support(d Vec) Vec { return s.grow(s.coreSupport(d), d) }

func (s *ConicSet) coreSupport(d Vec) Vec {
	if s.closed != nil {
		return s.closed.support(d)
	}
	b, _ := s.maximize(d)
	return b.vertex
}
