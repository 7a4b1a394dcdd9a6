package geom

import (
	"errors"
	"math"
	"slices"
	"testing"
)

// checkHull checks that the vertices and the rows both describe the hull of the points.
func checkHull(t *testing.T, r source, p *Polytope, points []Vec) {
	t.Helper()
	form := p.Conic()
	for _, row := range form.A {
		near(t, "a row's length", row.Norm(), 1, 1e-12)
	}
	for i := 0; i < len(points); i += 1 + len(points)/200 {
		checkHolds(t, p, points[i])
	}
	for range 20 {
		d := r.vec().Unit()
		want := math.Inf(-1)
		for _, v := range points {
			want = max(want, v.Dot(d))
		}
		near(t, "support", p.Support(d).Dot(d), want, 1e-8)
		checkMultiplier(t, p, d)
	}
}

func TestHullKeepsExactlyTheExtremePoints(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 400 {
			points, view := r.points(1+r.IntN(12), r.lattice), r.pose(1)
			var extreme []Vec
			for _, v := range points {
				others := slices.DeleteFunc(slices.Clone(points), func(w Vec) bool { return w == v })
				if !slices.Contains(extreme, v) && primalPolytopeDistance(r.dim, others, []Vec{v}) > 1e-6 {
					extreme = append(extreme, v)
				}
			}
			for _, points := range [][]Vec{points, moved(points, view)} {
				p := hullOf(r.dim, points...)
				near(t, "vertices", float64(len(p.Vertices())), float64(len(extreme)), 0)
				checkHull(t, r, p, points)
			}
		}
	})
}

func TestHullOfNoisyGridIsABox(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for _, noise := range []float64{0, 1e-15, 1e-12, 1e-10, 1e-9, 1e-8, 1e-6} {
			points := r.points(3000, func() Vec {
				return r.fill(func() float64 { return float64(r.IntN(6)) + noise*r.between(-1, 1) })
			})
			points = moved(points, r.pose(1))
			p := hullOf(r.dim, points...)
			checkHull(t, r, p, points)
			if noise <= 1e-10 {
				near(t, "vertices", float64(len(p.Vertices())), float64(int(1)<<r.dim), 0)
				near(t, "rows", float64(len(p.Conic().A)), float64(2*r.dim), 0)
			}
		}
	})
}

func TestHullOfThinShapes(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 400 {
			thin := func() float64 { return math.Pow(10, -float64(r.IntN(14))) }
			squash := Pose{R: Mat{Vec{X: 1}, Vec{Y: thin()}, Vec{Z: thin()}}}
			points := moved(moved(r.points(3+r.IntN(30), r.vec), squash), r.pose(1))
			p := hullOf(r.dim, points...)
			for _, v := range points {
				checkHolds(t, p, v)
				near(t, "distance of a point", Distance(hullOf(r.dim, v), Identity(), p, Identity()), 0, 1e-8)
			}
			checkSeparation(t, p, r.pose(1), r.solid(1), Identity(), 1e-6)
		}
	})
}

func TestHullOfThousandsOfExtremePoints(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		points := r.points(3000, func() Vec { return r.vec().Unit() })
		if r.dim == 2 {
			for i := range points {
				points[i] = PlanarPose(0, 0, 2*math.Pi*float64(i)/3000).R.X
			}
		}
		p := hullOf(r.dim, points...)
		near(t, "vertices", float64(len(p.Vertices())), 3000, 0)
		checkHull(t, r, p, points)
	})
}

func TestPlanarVerticesRunAnticlockwise(t *testing.T) {
	got := hullOf(2, Vec{0, 1, 0}, Vec{1, 1, 0}, Vec{0.5, 0, 0}, Vec{1, 0, 0}, Vec{}, Vec{}).Vertices()
	if want := []Vec{{}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}; !slices.Equal(got, want) {
		t.Fatalf("vertices = %v, want %v", got, want)
	}
}

func TestCoreDropsTheRadius(t *testing.T) {
	ball := ballAt(3, Vec{1, 2, 3}, 2)
	near(t, "the ball's top", ball.Support(Vec{Z: 7}).Z, 5, 0)
	near(t, "the core's top", ball.Core().Support(Vec{Z: 7}).Z, 3, 0)
	if got := ball.Core().Conic().Cones; !slices.Equal(got, []Cone{{Size: 6}}) {
		t.Fatalf("the core's cones = %v", got)
	}
}

func TestHalfspacesGiveBackTheirPolytope(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for i := range 600 {
			next := []func() Vec{r.vec, r.lattice}[i%2]
			want := hullOf(r.dim, moved(r.points(1+r.IntN(12), next), r.pose(3))...)
			form := intersection(want.Conic(), want.Conic())
			for range 3 { // redundant rows that just touch
				d := r.vec()
				form.A, form.B = append(form.A, d), append(form.B, d.Dot(want.Support(d)))
			}
			for j := range form.A {
				k := r.between(0.01, 100)
				form.A[j], form.B[j] = form.A[j].Scale(k), form.B[j]*k
			}
			got := must(NewHalfspaces(r.dim, form.A, form.B))
			if len(want.Vertices()) > 1 { // a point has no size to which its rounding errors compare
				near(t, "vertices", float64(len(got.Vertices())), float64(len(want.Vertices())), 0)
			}
			checkHull(t, r, got, want.Vertices())
		}
	})
}

func TestHalfspacesThatBoundNothing(t *testing.T) {
	x, y, z := axis(0), axis(1), axis(2)
	for name, c := range map[string]struct {
		dim  int
		a    []Vec
		b    []float64
		want error
	}{
		"no rows":      {2, nil, nil, errUnbounded},
		"wedge":        {2, []Vec{x, y}, []float64{1, 1}, errUnbounded},
		"slab":         {3, []Vec{x, x.neg()}, []float64{1, 1}, errUnbounded},
		"open box":     {3, []Vec{x, x.neg(), y, y.neg(), z}, []float64{1, 1, 1, 1, 1}, errUnbounded},
		"crossed slab": {3, []Vec{x, x.neg()}, []float64{1, -2}, errEmpty},
		"crossed box":  {2, []Vec{x, x.neg(), y, y.neg()}, []float64{1, -2, 1, 1}, errEmpty},
		"zero row":     {2, []Vec{{}}, []float64{-1}, errEmpty},
	} {
		if _, err := NewHalfspaces(c.dim, c.a, c.b); !errors.Is(err, c.want) {
			t.Errorf("%s: NewHalfspaces: %v, want %v", name, err, c.want)
		}
		form := Conic{A: c.a, B: c.b, Cones: slices.Repeat([]Cone{{Size: 1}}, len(c.a))}
		if _, err := NewConicSet(c.dim, form); !errors.Is(err, c.want) {
			t.Errorf("%s: NewConicSet: %v, want %v", name, err, c.want)
		}
	}
}
