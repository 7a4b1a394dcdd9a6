package motion

import (
	"math"
	"math/rand/v2"
	"testing"
)

func after(p Pose, c Curve) Pose {
	for _, m := range c.Moves() {
		p = p.After(m)
	}
	return p
}

func apart(p, q Pose) float64 { return p.Sub(q.Vec).Norm() + math.Abs(Wrap(p.Yaw-q.Yaw)) }

func TestDrivesArrive(t *testing.T) {
	r, scale := rand.New(rand.NewPCG(4, 4)), Scale{Size: 1, Lever: 1, Radius: 1.5, Stride: 1}
	for name, drive := range map[string]Drive{
		"car":       &Rolling{Forward: true, Reverse: true, Curvature: Range{-1 / 1.5, 1 / 1.5}},
		"diffdrive": &Rolling{Forward: true, Reverse: true, Curvature: Range{math.Inf(-1), math.Inf(1)}, Spins: true},
		"omni":      Holonomic{Dim: 2, Turns: true},
	} {
		for trial := range 1000 {
			from, to := randomPose(r, 4), randomPose(r, 4)
			for _, c := range drive.Connect(nil, scale, from, to, 1e9, trial) {
				if miss := apart(after(from, c), to); miss > 1e-5 {
					t.Fatalf("%s: Connect misses by %g", name, miss)
				}
			}
			seen := from.See(to.Vec)
			allowed := 0.0
			if name == "car" { // how far inside the turning circle the target lies
				allowed = max(scale.Radius-math.Hypot(seen.X, math.Abs(seen.Y)-scale.Radius), 0)
			}
			if miss := after(from, drive.Towards(nil, scale, from, to.Vec, signs[trial%2])[0]).Sub(to.Vec).Norm(); miss > allowed+1e-5 {
				t.Fatalf("%s: Towards misses by %g", name, miss)
			}
			if miss := apart(from.After(from.To(to)), to); miss > 1e-9 {
				t.Fatalf("To misses by %g", miss)
			}
		}
	}
}

func TestNoTrailerSlipsSideways(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	train := &Trailers{chain: []Trailer{{Length: 2, Offset: 0.5}, {Length: 1, Offset: -0.2}, {Length: 3}}}
	for range 100 {
		c := Config{randomPose(r, 3), []float64{r.NormFloat64(), r.NormFloat64(), r.NormFloat64()}}
		m, joints := Move{Length: 1e-6 * r.NormFloat64(), Turn: 1e-6 * r.NormFloat64()}, make([]float64, 3)
		train.Change(c.Joints, m, joints)
		for i, was := range c.Joints {
			joints[i] += was
		}
		var before, later [4]Pose
		train.Place(c, before[:])
		train.Place(Config{c.After(m), joints}, later[:])
		for i := range before {
			if slip := before[i].See(later[i].Vec).Y; math.Abs(slip) > 1e-10 {
				t.Fatalf("axle %d slips by %g", i, slip)
			}
		}
	}
}

func TestSteerAngleIsNearlyAtan(t *testing.T) {
	for angle := -math.Pi / 2; angle <= math.Pi/2; angle += 0.01 {
		if got := SteerAngle(math.Tan(angle)); math.Abs(got-angle) > 0.005 {
			t.Fatalf("got %g, want %g", got, angle)
		}
	}
}

func TestSincAndCosMatchTheLibrary(t *testing.T) {
	for x := -0.9995; x < 1; x += 0.001 {
		if sinc, cos := SincAndCos(x); math.Abs(sinc-math.Sin(x)/x) > 1e-15 || math.Abs(cos-math.Cos(x)) > 1e-15 {
			t.Fatalf("at %g it gives %g and %g", x, sinc, cos)
		}
		if sin, cos := jointSincos(3 * x); math.Abs(sin-math.Sin(3*x)) > 1e-8 || math.Abs(cos-math.Cos(3*x)) > 1e-8 {
			t.Fatalf("a joint at %g has %g and %g", 3*x, sin, cos)
		}
	}
}
