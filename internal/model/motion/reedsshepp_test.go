package motion

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/obca/obca/geom"
)

func randomPose(r *rand.Rand, spread float64) Pose {
	return Pose{geom.Vec{X: spread * r.NormFloat64(), Y: spread * r.NormFloat64()}, 4 * r.NormFloat64()}
}

func shortest(words []Curve) float64 {
	best := math.Inf(1)
	for _, w := range words {
		best = min(best, w.Distance)
	}
	return best
}

func TestEveryWordArrives(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		radius := 0.2 + 3*r.Float64()
		from, to := randomPose(r, 3), randomPose(r, 3)
		words := steering{radius, true, true, 1e9}.curves(nil, from, to)
		for _, w := range append(words, turnDriveTurn(from, to, 1), turnDriveTurn(from, to, -1)) {
			p := from
			for _, a := range w.Moves() {
				p = p.After(a)
			}
			if miss := math.Hypot(p.X-to.X, p.Y-to.Y) + math.Abs(Wrap(p.Yaw-to.Yaw)); !(miss < 1e-5) {
				t.Fatalf("%v from %v misses %v by %g", w.Moves(), from, to, miss)
			}
		}
	}
}

// A missing family would show as a random drive that beats every listed word.
func TestNoDriveIsShorter(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for trial := range 60000 {
		oneGear := trial%3 == 0
		var to Pose
		driven := 0.0
		for range 1 + r.IntN(5) {
			length := 1.7 * r.Float64()
			driven += length
			if !oneGear && r.IntN(2) == 0 {
				length = -length
			}
			to = to.After(Move{Length: length, Turn: length * float64(r.IntN(3)-1)})
		}
		words := steering{1, true, !oneGear, driven + 1e-4}.curves(nil, Pose{}, to)
		if best := shortest(words); best > driven+1e-5 {
			t.Fatalf("to %v: drove %g, but the shortest word is %g (one gear: %v)", to, driven, best, oneGear)
		}
	}
}

func TestOneGearIsKept(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for trial := range 1000 {
		gear := signs[trial%2]
		for _, w := range (steering{1, gear > 0, gear < 0, 1e9}).curves(nil, randomPose(r, 2), randomPose(r, 2)) {
			for _, a := range w.Moves() {
				if a.Length*gear <= 0 {
					t.Fatalf("gear %g: %v", gear, w.Moves())
				}
			}
		}
	}
}

func BenchmarkWords(b *testing.B) {
	var words []Curve
	for b.Loop() {
		words = steering{4, true, true, 30}.curves(words[:0], Pose{geom.Vec{X: -6, Y: 9.5}, 0}, Pose{geom.Vec{Y: 1.3}, 1.57})
	}
}
