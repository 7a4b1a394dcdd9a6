package geom

import (
	"math"
	"testing"
)

// checkSeparation checks what a Separation promises about itself. For shapes
// that are apart this proves it right: the gap is a lower bound, and the
// witnesses are an upper bound.
func checkSeparation(t *testing.T, a Convex, at Pose, b Convex, bt Pose, tolerance float64) Separation {
	t.Helper()
	s := SignedDistance(a, at, b, bt)
	near(t, "the normal's length", s.Normal.Norm(), 1, 1e-12)
	if a.Dim() == 2 {
		near(t, "the normal's Z", s.Normal.Z, 0, 0)
	}
	near(t, "the gap", Gap(a, at, b, bt, s.Normal), s.Distance, 1e-9)
	near(t, "the distance between the witnesses", s.OnA.Sub(s.OnB).Norm(), math.Abs(s.Distance), tolerance)
	near(t, "the witnesses' offset along the normal", s.OnA.Sub(s.OnB).Dot(s.Normal), s.Distance, tolerance)
	checkHolds(t, a, at.Inverse().Apply(s.OnA))
	checkHolds(t, b, bt.Inverse().Apply(s.OnB))
	return s
}

func checkHolds(t *testing.T, s Convex, y Vec) {
	t.Helper()
	outside := violation(s.Conic(), y)
	if p, ok := s.(*Polytope); ok && s.Conic().Radius > 0 {
		outside = primalPolytopeDistance(s.Dim(), p.Vertices(), []Vec{y}) - p.Radius()
	}
	near(t, "a point's distance from its shape", max(outside, 0), 0, 1e-8)
}

func TestPolytopesMatchBruteForce(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 600 {
			a, at, b, bt := r.points(1+r.IntN(5), r.vec), r.pose(0.7), r.points(1+r.IntN(5), r.vec), r.pose(0.7)
			s := checkSeparation(t, hullOf(r.dim, a...), at, hullOf(r.dim, b...), bt, 1e-7)
			near(t, "distance", s.Distance, primalPolytopeDistance(r.dim, moved(a, at), moved(b, bt)), 1e-7)
		}
	})
}

// Lattice shapes touch, share points and have parallel edges. Turning both by
// one pose adds rounding noise to each of those ties.
func TestDegeneratePolytopesMatchBruteForce(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 1500 {
			a, b, shift := r.points(1+r.IntN(5), r.lattice), r.points(1+r.IntN(5), r.lattice), translation(r.lattice())
			want := primalPolytopeDistance(r.dim, moved(a, shift), b)
			for _, view := range []Pose{Identity(), r.pose(1)} {
				pa, at, pb := hullOf(r.dim, a...), view.Mul(shift), hullOf(r.dim, moved(b, view)...)
				near(t, "distance", checkSeparation(t, pa, at, pb, Identity(), 1e-7).Distance, want, 1e-8)
				identity := Identity()
				general := newPair(pa, &at, pb, &identity)
				near(t, "distance without the fast paths", general.separate().Distance, want, 1e-8)
			}
		}
	})
}

func TestBallAgainstBoxMatchesGeneralMethod(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 500 {
			a, at, b, bt := r.solid(1), r.pose(1), r.solid(2), r.pose(1)
			general := newPair(a, &at, b, &bt)
			want := general.separate().Distance - b.outline().radius
			near(t, "box to ball", checkSeparation(t, a, at, b, bt, 1e-12).Distance, want, 1e-8)
			near(t, "ball to box", checkSeparation(t, b, bt, a, at, 1e-12).Distance, want, 1e-8)
		}
	})
}

func TestPointAgainstEllipsoidMatchesGeneralMethod(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for i := range 400 {
			radii, point, frame := r.sizes(), r.vec(), r.pose(1)
			if i%2 == 0 { // equal radii, and points on the axes and the surface
				radii, point, frame = r.lattice().Add(Vec{2, 2, 2}), r.lattice().Scale(float64(r.IntN(5))/2), Identity()
			}
			a, b, at := hullOf(r.dim, frame.Apply(point)), must(NewNormBall(r.dim, frame, radii, 2)), r.pose(1)
			general := newPair(a, &at, b, &at)
			want := general.separate().Distance
			near(t, "point to ellipsoid", checkSeparation(t, a, at, b, at, 1e-10).Distance, want, 1e-6)
			near(t, "ellipsoid to point", checkSeparation(t, b, at, a, at, 1e-10).Distance, want, 1e-6)
		}
	})
}

func TestOverlappingBoxesMatchGeneralMethod(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for i := range 500 {
			a, at, b := hullOf(r.dim, boxCorners(r.sizes())...), r.pose(0.7), hullOf(r.dim, boxCorners(r.sizes())...)
			if i%2 == 0 { // parallel edges
				at.R = RPY(0, 0, float64(r.IntN(8))*math.Pi/4)
			}
			plain := *b
			plain.box, plain.ring = nil, nil
			want := SignedDistance(a, at, &plain, Identity()).Distance
			near(t, "distance", checkSeparation(t, a, at, b, Identity(), 1e-7).Distance, want, 1e-7)
		}
	})
}

// Shapes whose extreme points face each other across a gap are that far apart.
func TestKnownDistances(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for i := range 1200 {
			a, at, b, bt, n := r.shape(), r.pose(0), r.shape(), r.pose(1), r.vec().Unit()
			want := []float64{0, 1e-9, 1e-6, 1e-3, 1, 1000}[i%6]
			at.T = bt.Apply(b.Support(bt.R.TMulVec(n))).step(want, n).Sub(at.Apply(a.Support(at.R.TMulVec(n.neg()))))
			near(t, "distance", checkSeparation(t, a, at, b, bt, 1e-6).Distance, want, 1e-6)
		}
	})
}

func TestNoDirectionBeatsThePenetration(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 60 {
			a, at, b, bt := r.shape(), r.pose(0.3), r.shape(), r.pose(0.3)
			s := checkSeparation(t, a, at, b, bt, 1e-4)
			depth, _ := leastOverDirections(r, func(n Vec) float64 { return -Gap(a, at, b, bt, n) })
			near(t, "the best sampled gap", max(-depth, s.Distance), s.Distance, 1e-6)
			near(t, "dist − pen", Distance(a, at, b, bt)-Penetration(a, at, b, bt), s.Distance, 0)
		}
	})
}

func TestNearlyConcentricRoundShapes(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		round := must(NewNormBall(r.dim, r.pose(0), Vec{1, 1, 1}, 2))
		for _, offset := range []float64{0, 1e-9, 1e-4, 1e-3, 1e-2, 0.1} {
			for _, b := range []Convex{round, ballAt(r.dim, Vec{}, 1)} {
				for _, a := range []Convex{round, ballAt(r.dim, Vec{}, 1)} {
					s := checkSeparation(t, a, translation(r.vec().Unit().Scale(offset)), b, Identity(), 1e-4)
					near(t, "distance", s.Distance, offset-2, 1e-6)
				}
			}
		}
	})
}

func TestPointAgainstCylinder(t *testing.T) {
	cylinder := must(NewConicSet(3, cylinderForm(1, 2, 2)))
	for point, want := range map[Vec]float64{
		{}: -1, {0, 0, 1.5}: -0.5, {0, 0, 5}: 3, {3, 4, 1}: 4, {0, 4, 6}: 5, {0.6, 0.8, 2}: 0, {0.003, 0.004, 0}: -0.995,
	} {
		s := checkSeparation(t, hullOf(3, point), Identity(), cylinder, Identity(), 1e-5)
		near(t, "distance", s.Distance, want, 1e-6)
	}
}

func TestSmallBodyAgainstLongWall(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		wall := hullOf(r.dim, boxCorners(Vec{0.5, 250, float64(r.dim-2) * 250})...)
		for range 200 {
			a, at := r.shape(), r.pose(0)
			lo, _ := Bounds(a, at)
			want := r.between(-0.2, 0.2)
			at.T = r.vec().Scale(40)
			at.T.X = 0.5 + want - lo.X
			near(t, "distance", SignedDistance(a, at, wall, Identity()).Distance, want, 1e-6)
		}
	})
}

func TestDistanceScalesWithTheScene(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 100 {
			corners, radii, at := boxCorners(r.sizes()), r.sizes(), r.pose(1.5)
			measure := func(k float64, far Vec) float64 {
				scaled := Pose{R: Mat{Vec{X: k}, Vec{Y: k}, Vec{Z: k}}}
				ball := must(NewNormBall(r.dim, Identity(), radii.Scale(k), 2))
				return SignedDistance(hullOf(r.dim, moved(corners, scaled)...), Pose{at.R, far.step(k, at.T)}, ball, translation(far)).Distance / k
			}
			want := measure(1, Vec{})
			near(t, "tiny scene", measure(1e-9, Vec{}), want, 1e-6)
			near(t, "huge scene", measure(1e9, Vec{}), want, 1e-6)
			near(t, "distant scene", measure(1, Vec{X: 1e10}), want, 1e-5)
		}
	})
}

func TestPosesThatAreNotFiniteProveNoClearance(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 200 {
			at := r.pose(1)
			if at.T.X = math.NaN(); r.IntN(2) == 0 {
				at = PlanarPose(0, 0, math.NaN())
			}
			if d := SignedDistance(r.shape(), at, r.shape(), Identity()).Distance; d > 0 {
				t.Fatalf("distance = %g at the pose %v", d, at)
			}
		}
	})
}

func TestShapesApartNeedNoAllocation(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 100 {
			a, b, at := r.shape(), r.shape(), translation(Vec{X: 20})
			near(t, "allocations", testing.AllocsPerRun(1, func() {
				Gap(a, at, b, Identity(), SignedDistance(a, at, b, Identity()).Normal)
			}), 0, 0)
		}
	})
}

func TestAnyPairInAnyNorm(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 300 {
			a, at, b, bt := r.shape(), r.pose(1), r.shape(), r.pose(1)
			p := []float64{1.05, 1.5, 3, 20}[r.IntN(4)]
			s := must(SignedDistanceP(a, at, b, bt, p))
			near(t, "the normal's dual length", length(s.Normal, p/(p-1)), 1, 1e-12)
			near(t, "the gap", Gap(a, at, b, bt, s.Normal), s.Distance, 1e-9)
			tolerance := 1e-6
			if s.Distance < 0 {
				tolerance = 1e-4
			}
			near(t, "the distance between the witnesses", length(s.OnA.Sub(s.OnB), p), math.Abs(s.Distance), tolerance)
			checkHolds(t, a, at.Inverse().Apply(s.OnA))
			checkHolds(t, b, bt.Inverse().Apply(s.OnB))
		}
	})
}
