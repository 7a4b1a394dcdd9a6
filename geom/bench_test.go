package geom

import (
	"math/rand/v2"
	"testing"
)

func BenchmarkSignedDistance(b *testing.B) {
	rectangle, box := hullOf(2, boxCorners(Vec{1, 0.6, 0})...), hullOf(3, boxCorners(Vec{1, 0.6, 0.8})...)
	ellipse := must(NewNormBall(2, Identity(), Vec{1, 0.6, 0}, 2))
	ellipsoid := must(NewNormBall(3, Identity(), Vec{1, 0.6, 0.8}, 2))
	ball := ballAt(3, Vec{}, 0.25)
	for _, c := range []struct {
		name string
		a, b Convex
	}{
		{"rectangles", rectangle, rectangle},
		{"disc-rectangle", ballAt(2, Vec{}, 0.25), rectangle},
		{"rectangle-ellipse", rectangle, ellipse},
		{"rectangle-superellipse", rectangle, must(NewNormBall(2, Identity(), Vec{1, 0.6, 0}, 4))},
		{"ball-ball", ball, ball},
		{"ball-box", ball, box},
		{"ball-ellipsoid", ball, ellipsoid},
		{"ball-cylinder", ball, must(NewConicSet(3, cylinderForm(0.6, 1, 2)))},
		{"ball-cone", ball, must(NewConicSet(3, coneForm(2)))},
		{"boxes", box, box},
		{"box-ellipsoid", box, ellipsoid},
	} {
		for i, state := range []string{"apart", "overlapping"} {
			r := source{rand.New(rand.NewPCG(1, 1)), c.a.Dim()}
			var poses [64]Pose
			for j := range poses {
				poses[j] = Pose{r.pose(0).R, r.vec().Unit().Scale([]float64{3.5, 0.4}[i])}
			}
			b.Run(c.name+"/"+state, func(b *testing.B) {
				b.ReportAllocs()
				still := Identity()
				for j := 0; b.Loop(); j++ {
					SignedDistance(c.a, poses[j%len(poses)], c.b, still)
				}
			})
		}
	}
}

func BenchmarkGap(b *testing.B) {
	rectangle, at, bt := hullOf(2, boxCorners(Vec{1, 0.6, 0})...), PlanarPose(3, 1, 1), Identity()
	for b.Loop() {
		Gap(rectangle, at, rectangle, bt, Vec{X: 1})
	}
}

func BenchmarkConeProgram(b *testing.B) {
	r := source{rand.New(rand.NewPCG(1, 1)), 3}
	cone, directions := must(NewConicSet(3, coneForm(2))), r.points(64, r.vec)
	for i := 0; b.Loop(); i++ {
		cone.Support(directions[i%len(directions)])
	}
}

func BenchmarkMultiplier(b *testing.B) {
	rectangle := hullOf(2, boxCorners(Vec{1, 0.6, 0})...)
	for b.Loop() {
		Multiplier(rectangle, Vec{0.6, 0.8, 0})
	}
}

func BenchmarkNewPolytope(b *testing.B) {
	r := source{rand.New(rand.NewPCG(1, 1)), 3}
	for _, c := range []struct {
		name   string
		dim    int
		points []Vec
	}{
		{"rectangle", 2, boxCorners(Vec{1, 2, 0})[:4]},
		{"box", 3, boxCorners(Vec{1, 2, 3})},
		{"cloud-12", 3, r.points(12, r.vec)},
		{"sphere-5000", 3, r.points(5000, func() Vec { return r.vec().Unit() })},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				must(NewPolytope(c.dim, c.points, 0))
			}
		})
	}
}
