package geom

import (
	"math"
	"math/rand/v2"
	"testing"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if miss := math.Abs(got - want); miss > tolerance || math.IsNaN(miss) {
		t.Fatalf("%s = %.12g, want %.12g (off by %.2g)", what, got, want, miss)
	}
}

func hullOf(dim int, points ...Vec) *Polytope { return must(NewPolytope(dim, points, 0)) }

func ballAt(dim int, center Vec, radius float64) *Polytope {
	return must(NewPolytope(dim, []Vec{center}, radius))
}

func boxCorners(half Vec) (corners []Vec) {
	for i := range 8 {
		corners = append(corners, Vec{half.X * float64(i&1*2-1), half.Y * float64(i&2-1), half.Z * float64(i&4/2-1)})
	}
	return corners
}

func translation(v Vec) Pose { return Pose{R: Identity().R, T: v} }

func moved(points []Vec, at Pose) (out []Vec) {
	for _, v := range points {
		out = append(out, at.Apply(v))
	}
	return out
}

// cylinderForm stands on the Z axis, centred on the origin.
func cylinderForm(radius, half, p float64) Conic {
	return Conic{
		A:     []Vec{{}, {X: -1}, {Y: -1}, {Z: 1}, {Z: -1}},
		B:     []float64{radius, 0, 0, half, half},
		Cones: []Cone{{3, p}, {2, 0}},
	}
}

// coneForm has its apex at Z = 1 and a base of radius 1 at Z = −1.
func coneForm(p float64) Conic {
	return Conic{
		A:     []Vec{{Z: 0.5}, {X: -1}, {Y: -1}, {Z: -1}},
		B:     []float64{0.5, 0, 0, 1},
		Cones: []Cone{{3, p}, {1, 0}},
	}
}

func intersection(forms ...Conic) (c Conic) {
	for _, f := range forms {
		c.A, c.B, c.Cones = append(c.A, f.A...), append(c.B, f.B...), append(c.Cones, f.Cones...)
	}
	return c
}

func movedForm(c Conic, at Pose) Conic {
	out := Conic{Cones: c.Cones, Radius: c.Radius}
	for i, row := range c.A {
		row = at.R.MulVec(row)
		out.A, out.B = append(out.A, row), append(out.B, c.B[i]+row.Dot(at.T))
	}
	return out
}

// source makes seeded random geometry of one dimension.
type source struct {
	*rand.Rand
	dim int
}

func inBothDimensions(t *testing.T, test func(t *testing.T, r source)) {
	t.Run("plane", func(t *testing.T) { test(t, source{rand.New(rand.NewPCG(2, 7)), 2}) })
	t.Run("space", func(t *testing.T) { test(t, source{rand.New(rand.NewPCG(3, 7)), 3}) })
}

func (r source) between(lo, hi float64) float64 { return lo + (hi-lo)*r.Float64() }

func (r source) fill(next func() float64) Vec {
	v := Vec{X: next(), Y: next()}
	if r.dim == 3 {
		v.Z = next()
	}
	return v
}

func (r source) vec() Vec { return r.fill(r.NormFloat64) }

func (r source) sizes() Vec { return r.fill(func() float64 { return r.between(0.3, 2) }) }

// lattice returns small whole coordinates, which make every kind of tie.
func (r source) lattice() Vec { return r.fill(func() float64 { return float64(r.IntN(3) - 1) }) }

func (r source) pose(spread float64) Pose {
	if r.dim == 2 {
		return Pose{RPY(0, 0, r.between(-4, 4)), r.vec().Scale(spread)}
	}
	return Pose{RPY(r.between(-4, 4), r.between(-4, 4), r.between(-4, 4)), r.vec().Scale(spread)}
}

func (r source) points(n int, next func() Vec) (points []Vec) {
	for range n {
		points = append(points, next())
	}
	return points
}

func (r source) exponent() float64 { return []float64{2, 2, 1.2, 1.5, 3, 8}[r.IntN(6)] }

func (r source) normBall() *NormBall {
	return must(NewNormBall(r.dim, r.pose(0.1), r.sizes(), r.exponent()))
}

// solid returns a shape with an interior and an exact conic form. The kinds
// take turns as kind counts up.
func (r source) solid(kind int) Convex {
	box := hullOf(r.dim, moved(boxCorners(r.sizes()), r.pose(0.1))...)
	var form Conic
	switch kind %= 8; {
	case kind == 0:
		return hullOf(r.dim, r.points(5+r.IntN(8), r.vec)...)
	case kind == 1:
		return box
	case kind == 2:
		return ballAt(r.dim, r.vec().Scale(0.1), r.between(0.2, 1.5))
	case kind == 3:
		return r.normBall()
	case kind == 4:
		form = intersection(r.normBall().Conic(), box.Conic())
	case kind == 5:
		form = intersection(r.normBall().Conic(), r.normBall().Conic())
	case r.dim == 2:
		form = r.normBall().Conic()
	case kind == 6:
		form = cylinderForm(r.between(0.3, 1), r.between(0.3, 2), r.exponent())
	default:
		form = coneForm(r.exponent())
	}
	return must(NewConicSet(r.dim, movedForm(form, r.pose(0.1))))
}

// shape returns a solid, or a polytope that may be flat or rounded.
func (r source) shape() Convex {
	if kind := r.IntN(11); kind < 8 {
		return r.solid(kind)
	}
	return must(NewPolytope(r.dim, r.points(1+r.IntN(4), r.vec), float64(r.IntN(2))*0.3))
}
