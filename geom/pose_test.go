package geom

import (
	"math"
	"testing"
)

func TestRPYTurnsAboutXThenYThenZ(t *testing.T) {
	const quarter = math.Pi / 2
	near(t, "roll", RPY(quarter, 0, 0).MulVec(Vec{Y: 1}).Z, 1, 1e-15)
	near(t, "pitch", RPY(0, quarter, 0).MulVec(Vec{Z: 1}).X, 1, 1e-15)
	near(t, "yaw", RPY(0, 0, quarter).MulVec(Vec{X: 1}).Y, 1, 1e-15)
	v := Vec{1, 2, 3}
	product := PlanarPose(0, 0, 0.3).R.Mul(RPY(0, 0.2, 0)).Mul(RPY(0.1, 0, 0))
	near(t, "product", RPY(0.1, 0.2, 0.3).MulVec(v).Sub(product.MulVec(v)).Norm(), 0, 1e-14)
}

func TestPosesComposeAndInvert(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		p, q, v := r.pose(1), r.pose(1), r.vec()
		near(t, "product", p.Mul(q).Apply(v).Sub(p.Apply(q.Apply(v))).Norm(), 0, 1e-14)
		near(t, "inverse", p.Inverse().Apply(p.Apply(v)).Sub(v).Norm(), 0, 1e-14)
	})
}

func TestBoundsOfAMovedPolytope(t *testing.T) {
	inBothDimensions(t, func(t *testing.T, r source) {
		points, at := r.points(9, r.vec), r.pose(5)
		wantLo, wantHi := boundingBox(moved(points, at))
		for _, radius := range []float64{0, 0.5} {
			lo, hi := Bounds(must(NewPolytope(r.dim, points, radius)), at)
			pad := r.fill(func() float64 { return radius })
			near(t, "lo", lo.Add(pad).Sub(wantLo).Norm(), 0, 1e-13)
			near(t, "hi", hi.Sub(pad).Sub(wantHi).Norm(), 0, 1e-13)
		}
	})
}
