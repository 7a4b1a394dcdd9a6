package geom

import (
	"math"
	"math/rand/v2"
	"sync"
	"testing"
)

// primalAccuracy is what the search along a boundary reaches.
const primalAccuracy = 1e-6

// scene is a body and an obstacle, with their signed distance in the p-norm from
// a primal computation that is good to within accuracy.
type scene struct {
	body, obstacle   Convex
	at               Pose
	p                float64
	primal, accuracy float64
}

// makeScenes returns scenes of every kind of obstacle, in several norms. The
// body is a point or, if full, the obstacle mirrored and shrunk. The Minkowski
// difference is then the obstacle enlarged, so one primal method serves both.
func makeScenes(full bool) (scenes []scene) {
	for i := range 64 {
		r := source{rand.New(rand.NewPCG(11, uint64(i))), 2 + i/8%2}
		s := scene{body: hullOf(r.dim, Vec{}), obstacle: r.solid(i), at: r.pose(1), p: r.exponent(), accuracy: primalAccuracy}
		var inner Vec
		for range 50 {
			inner = inner.step(1.0/50, s.obstacle.Support(r.vec()))
		}
		form, ratio := s.obstacle.Conic(), 0.0
		if full {
			ratio = r.between(0.3, 1)
			mirrored := Conic{B: form.B, Cones: form.Cones}
			for _, row := range form.A {
				mirrored.A = append(mirrored.A, s.at.R.TMulVec(row).Scale(-1/ratio))
			}
			s.body = must(NewConicSet(r.dim, mirrored))
		}
		point := inner.step([]float64{0.2, 2.5}[i/16%2], r.vec())
		s.at.T = point.Scale(1 + ratio)
		s.primal = (1 + ratio) * primalPointDistance(r, form, inner, point, s.p)
		scenes = append(scenes, s)
	}
	for i := range 60 {
		r := source{rand.New(rand.NewPCG(12, uint64(i))), 2 + i%2}
		body, obstacle, at := []Vec{{}}, r.points(6, r.vec), r.pose([]float64{0.2, 2}[i/2%2])
		if full {
			body = r.points(4, r.vec)
		}
		primal := primalPolytopeDistance(r.dim, moved(body, at), obstacle)
		scenes = append(scenes, scene{hullOf(r.dim, body...), hullOf(r.dim, obstacle...), at, 2, primal, 1e-7})
	}
	return scenes
}

var (
	pointScenes = sync.OnceValue(func() []scene { return makeScenes(false) })
	bodyScenes  = sync.OnceValue(func() []scene { return makeScenes(true) })
)

func combine(c Conic, multiplier []float64) (direction Vec, cost float64) {
	for i, m := range multiplier {
		direction, cost = direction.step(m, c.A[i]), cost+m*c.B[i]
	}
	return direction, cost
}

// dualValue checks the paper's constraints on a certificate, from the matrices
// alone, and returns −gᵀμ + (A·t − b)ᵀλ and ‖Aᵀλ‖*.
func (s scene) dualValue(t *testing.T, c Certificate) (value, dualNorm float64) {
	t.Helper()
	body, obstacle := s.body.Conic(), s.obstacle.Conic()
	near(t, "λ outside its cone", max(outsideCones(obstacle.Cones, c.Lambda, true), 0), 0, 1e-10)
	near(t, "μ outside its cone", max(outsideCones(body.Cones, c.Mu, true), 0), 0, 1e-10)
	n, bLambda := combine(obstacle, c.Lambda)
	m, gMu := combine(body, c.Mu)
	near(t, "Gᵀμ + RᵀAᵀλ", m.Add(s.at.R.TMulVec(n)).Norm(), 0, 1e-9)
	return -gMu + n.Dot(s.at.T) - bLambda, length(n, s.p/(s.p-1))
}

// checkDuality checks an equivalence "measure > d ⇔ some certificate has a value
// above d" for every d at once: the best certificate reaches the primal measure,
// and no other passes it. With relaxed, ‖Aᵀλ‖* may be below 1. The measure and
// the values are both seen through clip.
func checkDuality(t *testing.T, scenes []scene, relaxed bool, clip func(float64) float64) {
	apart := 0
	for i, s := range scenes {
		if s.primal > 0 {
			apart++
		}
		sep := must(SignedDistanceP(s.body, s.at, s.obstacle, Identity(), s.p))
		best := Certify(s.body, s.at, s.obstacle, Identity(), sep.Normal)
		value, dualNorm := s.dualValue(t, best)
		near(t, "‖Aᵀλ‖*", dualNorm, 1, 1e-9)
		near(t, "Value", best.Value, value, 1e-8)
		near(t, "Distance", sep.Distance, value, 1e-8)
		near(t, "the best certificate's value", clip(value), clip(s.primal), s.accuracy)

		r := source{rand.New(rand.NewPCG(13, uint64(i))), s.body.Dim()}
		for range 20 {
			n := sep.Normal.step(math.Pow(10, r.between(-3, 1)), r.vec())
			n = n.Scale(1 / length(n, s.p/(s.p-1)))
			if relaxed {
				n = n.Scale(r.Float64())
			}
			other, _ := s.dualValue(t, Certify(s.body, s.at, s.obstacle, Identity(), n))
			if clip(other) > clip(s.primal)+s.accuracy {
				t.Fatalf("scene %d: a certificate proves %g, but the primal value is %g", i, other, s.primal)
			}
		}
	}
	if apart < len(scenes)/4 || apart > 3*len(scenes)/4 {
		t.Fatalf("%d of %d scenes are apart: the test needs plenty of both kinds", apart, len(scenes))
	}
}

func distancePart(sd float64) float64    { return max(sd, 0) }
func penetrationPart(sd float64) float64 { return min(sd, 0) }
func bothParts(sd float64) float64       { return sd }

// Proposition 1: the distance of a point mass, with ‖Aᵀλ‖* ≤ 1.
func TestProposition1(t *testing.T) { checkDuality(t, pointScenes(), true, distancePart) }

// Proposition 2: the penetration of a point mass, with ‖Aᵀλ‖* = 1.
func TestProposition2(t *testing.T) { checkDuality(t, pointScenes(), false, penetrationPart) }

// Theorem 1: the signed distance of a point mass.
func TestTheorem1(t *testing.T) { checkDuality(t, pointScenes(), false, bothParts) }

// Proposition 3: the distance of a full body, with ‖Aᵀλ‖* ≤ 1.
func TestProposition3(t *testing.T) { checkDuality(t, bodyScenes(), true, distancePart) }

// Proposition 4: the penetration of a full body, with ‖Aᵀλ‖* = 1.
func TestProposition4(t *testing.T) { checkDuality(t, bodyScenes(), false, penetrationPart) }

// Theorem 2: the signed distance of a full body.
func TestTheorem2(t *testing.T) { checkDuality(t, bodyScenes(), false, bothParts) }

// Remark 1: p-norms. From a point outside a box, the way is along each axis.
func TestRemark1(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 300 {
			half, point, p := r.sizes(), r.vec().Scale(2), r.exponent()
			out := Vec{math.Abs(point.X), math.Abs(point.Y), math.Abs(point.Z)}.Sub(half)
			want := length(Vec{max(out.X, 0), max(out.Y, 0), max(out.Z, 0)}, p)
			if want == 0 {
				want = max(out.X, out.Y, []float64{out.Y, out.Z}[r.dim-2])
			}
			s := must(SignedDistanceP(hullOf(r.dim, point), Identity(), hullOf(r.dim, boxCorners(half)...), Identity(), p))
			near(t, "distance", s.Distance, want, 1e-7)
			near(t, "distance between the witnesses", length(s.OnA.Sub(s.OnB), p), math.Abs(want), 1e-6)
		}
	})
}

// The distance form's inequality must be strict: λ = 0 meets it with equality
// inside an obstacle too.
func TestZeroCertificateProvesNothing(t *testing.T) {
	c := Certify(ballAt(2, Vec{}, 1), Identity(), hullOf(2, boxCorners(Vec{1, 1, 0})...), Identity(), Vec{})
	near(t, "Value", c.Value, 0, 0)
}

func TestCertificateOfPlacedAndRoundedShapes(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		for range 200 {
			a, at, b, bt := r.shape(), r.pose(1), r.shape(), r.pose(1)
			s := SignedDistance(a, at, b, bt)
			near(t, "Value", Certify(a, at, b, bt, s.Normal).Value, s.Distance, 1e-8)
		}
	})
}
