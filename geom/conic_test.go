package geom

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// checkMultiplier proves the support point and the multiplier optimal: each is
// feasible, and their values agree.
func checkMultiplier(t *testing.T, s Convex, d Vec) {
	t.Helper()
	form, lambda, point := s.Conic(), Multiplier(s, d), s.Support(d)
	near(t, "multipliers", float64(len(lambda)), float64(len(form.A)), 0)
	near(t, "λ outside its cone", max(outsideCones(form.Cones, lambda, true), 0), 0, 1e-10)
	direction, cost := combine(form, lambda)
	near(t, "Aᵀλ − d", direction.Sub(d).Norm(), 0, 1e-9)
	near(t, "bᵀλ", cost+form.Radius*d.Norm(), point.Dot(d), 1e-8)
	checkHolds(t, s, point)
}

func TestSupportAndMultiplierAreOptimal(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 300 {
			s := r.shape()
			for _, d := range append(r.points(10, r.vec), Vec{}) {
				checkMultiplier(t, s, d)
			}
			// A whole face or ruling is farthest along these.
			for _, row := range s.Conic().A {
				checkMultiplier(t, s, row)
				checkMultiplier(t, s, row.step(1e-9, r.vec()))
			}
		}
	})
}

func TestSupportAlongAxesOfSymmetry(t *testing.T) {
	r := source{rand.New(rand.NewPCG(1, 1)), 3}
	for _, p := range []float64{1.01, 1.5, 2, 4, 100} {
		ball := must(NewNormBall(3, Identity(), Vec{1, 1, 1}, p)).Conic()
		for _, form := range []Conic{coneForm(p), cylinderForm(1, 2, p), intersection(ball, cylinderForm(1, 0.5, p))} {
			s := must(NewConicSet(3, form))
			for _, d := range append(r.points(100, r.lattice), Vec{1, 0, 0.5}) {
				checkMultiplier(t, s, d)
			}
		}
	}
}

func TestClosedFormsMatchTheConeProgram(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 100 {
			for _, s := range []*ConicSet{r.solid(6).(*ConicSet), must(NewConicSet(r.dim, r.normBall().Conic()))} {
				if s.closed == nil {
					t.Fatalf("no closed form for %v", s.Conic())
				}
				d := r.vec()
				b, _ := s.maximize(d)
				near(t, "support", s.Support(d).Dot(d), b.vertex.Dot(d), 1e-9)
			}
		}
	})
}

func TestConicSetsOfAnySizeAndPlace(t *testing.T) {
	for _, size := range []float64{1e-6, 1, 1e6} {
		for _, far := range []float64{0, 1e3, 1e9} {
			form := coneForm(2)
			for i := range form.B {
				form.B[i] *= size
			}
			center := Vec{1, -2, 3}.Scale(far * size)
			lo, hi := Bounds(must(NewConicSet(3, movedForm(form, translation(center)))), translation(center.neg()))
			near(t, "lo", lo.Scale(1/size).Add(Vec{1, 1, 1}).Norm(), 0, 1e-9+1e-13*far)
			near(t, "hi", hi.Scale(1/size).Sub(Vec{1, 1, 1}).Norm(), 0, 1e-9+1e-13*far)
		}
	}
}

func TestBadInputNamesItsCause(t *testing.T) {
	failure := func(_ any, err error) error { return err }
	disc := func(x float64) Conic { return ballAt(2, Vec{X: x}, 1).Conic() }
	withCones := func(cones ...Cone) Conic { return Conic{A: disc(0).A, B: disc(0).B, Cones: cones} }
	// ‖(2x, 1 − y)‖ ≤ 1 + y is the parabola x² ≤ y.
	parabola := Conic{A: []Vec{{Y: -1}, {X: -2}, {Y: 1}}, B: []float64{1, 0, 1}, Cones: []Cone{{3, 2}}}
	point, radii := hullOf(2, Vec{}), Vec{1, 1, 1}
	for i, c := range []struct {
		err  error
		want string
	}{
		{failure(NewPolytope(4, []Vec{{}}, 0)), "dimension is 4"},
		{failure(NewPolytope(2, nil, 0)), "at least one point"},
		{failure(NewPolytope(2, []Vec{{}, {X: math.NaN()}}, 0)), "point 2 is not finite"},
		{failure(NewPolytope(2, []Vec{{Z: 1}}, 0)), "planar"},
		{failure(NewPolytope(2, []Vec{{}}, -1)), "radius is -1"},
		{failure(NewHalfspaces(2, []Vec{{X: 1}}, nil)), "1 rows but b has 0"},
		{failure(NewHalfspaces(2, []Vec{{X: 1}}, []float64{math.Inf(1)})), "entry 1 of b"},
		{failure(NewNormBall(2, Identity(), radii, 1)), "p is 1"},
		{failure(NewNormBall(3, Identity(), Vec{1, 1, 0}, 2)), "radius 3 is 0"},
		{failure(NewNormBall(3, Pose{}, radii, 2)), "not a rotation"},
		{failure(NewNormBall(3, translation(Vec{X: math.NaN()}), radii, 2)), "centre is not finite"},
		{failure(NewNormBall(2, Pose{R: RPY(1, 0, 0)}, radii, 2)), "leaves the plane"},
		{failure(NewConicSet(2, withCones(Cone{2, 2}))), "add up to 2"},
		{failure(NewConicSet(2, withCones(Cone{-1, 0}, Cone{4, 2}))), "cone 1 has size -1"},
		{failure(NewConicSet(2, withCones(Cone{3, 0.5}))), "cone 1: p is 0.5"},
		{failure(NewConicSet(2, parabola)), "unbounded"},
		{failure(NewConicSet(3, disc(0))), "unbounded"},
		{failure(NewConicSet(2, intersection(disc(0), disc(3)))), "is empty"},
		{failure(NewConicSet(2, intersection(disc(0), disc(2)))), "empty"},
		{failure(NewConicSet(3, cylinderForm(-1, 1, 2))), "is empty"},
		{failure(NewConicSet(3, cylinderForm(1, 0, 2))), "empty interior"},
		{failure(NewConicSet(3, cylinderForm(0, 1, 2))), "empty interior"},
		{failure(NewConicSet(3, cylinderForm(0, 0, 2))), "empty interior"},
		{failure(SignedDistanceP(point, Identity(), point, Identity(), math.NaN())), "p is NaN"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("case %d: error %v, want one with %q", i, c.err, c.want)
		}
	}
}

// Small whole coefficients give zero rows, repeated rows, tangencies and sets
// that only just close.
func TestArbitraryFormsAreRefusedOrSolved(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		solved := 0
		for range 1500 {
			var form Conic
			for range 1 + r.IntN(3) {
				cone := Cone{2 + r.IntN(3), []float64{0, 1.5, 2, 2, 4}[r.IntN(5)]}
				form.Cones = append(form.Cones, cone)
				for i := range cone.Size {
					form.A, form.B = append(form.A, r.lattice()), append(form.B, float64(r.IntN(3)+max(1-2*i, -1)))
				}
			}
			s, err := NewConicSet(r.dim, form)
			if err != nil {
				if violation(form, Vec{}) < -1e-6 && !errors.Is(err, errUnbounded) {
					t.Fatalf("%v holds the origin, but: %v", form, err)
				}
				continue
			}
			if s.reach > 30 { // the checks' tolerances are absolute
				continue
			}
			solved++
			checkMultiplier(t, s, r.vec())
			checkMultiplier(t, s, r.lattice())
		}
		if solved < 100 {
			t.Fatalf("only %d forms were accepted", solved)
		}
	})
}

// Along this direction the optimum is a flat facet, whose cuts are all parallel.
func TestParallelCutsKeepTheBasisRegular(t *testing.T) {
	checkMultiplier(t, must(NewConicSet(3, Conic{
		A:     []Vec{{}, {}, {0, 1, -1}, {1, 0, 0}, {-1, -1, 0}, {0, 0, 1}, {0, -1, 1}, {1, -1, -1}, {0, 0, 1}},
		B:     []float64{2, 1, 1, 1, -1, 1, 2, 0, -1},
		Cones: []Cone{{3, 4}, {3, 1.5}, {3, 2}},
	})), Vec{0, 1, -1})
}

func TestLongThinConicSet(t *testing.T) {
	r := source{rand.New(rand.NewPCG(1, 1)), 3}
	for range 100 {
		pole := cylinderForm(0.01, 50, r.exponent())
		pole.A[3].X = 0.5 // a slanted cap has no closed form
		pole.A[0].X = 1e-17
		s := must(NewConicSet(3, movedForm(pole, r.pose(1))))
		checkMultiplier(t, s, r.vec())
		checkMultiplier(t, s, s.Conic().A[1])
	}
}
