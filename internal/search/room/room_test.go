package room

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

func compile(t *testing.T, s *scenario.Scenario) *world.World {
	t.Helper()
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func frameAt(p curves.Pose) *Frame { return &Frame{p.X, p.Y, math.Cos(p.Yaw), math.Sin(p.Yaw)} }

// oracle measures every obstacle with geom.
func oracle(w *world.World, p curves.Pose) float64 {
	least := math.Inf(1)
	for _, part := range w.Obstacles.All {
		for _, body := range w.Bodies[0].Parts {
			least = min(least, geom.SignedDistance(body, geom.PlanarPose(p.X, p.Y, p.Yaw), part.Shape, geom.Identity()).Distance)
		}
	}
	return least
}

func TestProbeAgreesWithGeom(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var r Room
	for seed := range uint64(20) {
		s := scenegen.Solvable([]string{"car", "diffdrive"}[seed%2], seed, false)
		size := compile(t, s).Bodies[0].Reach
		switch seed % 5 {
		case 0:
			s.Vehicle.Shape = scenario.Point{size, 0}
		case 1:
			s.Vehicle.Shape = scenario.Ellipsoid{Radii: []float64{size, size / 2}}
		}
		w := compile(t, s)
		r.Reset(w, w.Margin, size)
		for range 300 {
			p := curves.Pose{X: 3 * size * rng.NormFloat64(), Y: 3 * size * rng.NormFloat64(), Yaw: 7 * rng.Float64()}
			a := curves.Arc{Length: size * rng.NormFloat64(), Turn: 0.5 * rng.NormFloat64()}
			speed := math.Abs(a.Length) + math.Abs(a.Turn)*w.Bodies[0].Reach
			slack, free := r.Probe(0, frameAt(p), &Twist{a.Length, a.Turn, 0, speed, math.Abs(a.Turn) * speed}, 1)
			want := oracle(w, p) - w.Margin
			if (slack < 0) != (want < 0) || want < 0 && math.Abs(slack-want) > 1e-5 || r.Clearance(0, frameAt(p)) > want+w.Margin+1e-5 {
				t.Fatalf("seed %d at %v: slack %g, want %g", seed, p, slack, want)
			}
			for k := 1.0; k <= 10 && slack > 0; k++ {
				if got := oracle(w, p.After(a.Part(free*k/10))); got < w.Margin-1e-5 {
					t.Fatalf("seed %d: %v from %v is free to %g, but the clearance falls to %g", seed, a, p, free, got)
				}
			}
		}
	}
}

// yard has a fence from (10, −20) to (10, 20), with a gate of the given width at y = 10.
func yard(t *testing.T, gate float64, bounded bool) *Room {
	s := scenegen.Solvable("car", 0, false)
	s.Obstacles = []scenario.Obstacle{
		{Shape: scenario.Polyline{{10, -20}, {10, 0}, {10, 10 - gate/2}}},
		{Shape: scenario.Polyline{{10, 10 + gate/2}, {10, 20}}},
	}
	s.Vehicle.Shape, s.Bounds = scenario.Box{Min: []float64{-1, -1}, Max: []float64{3, 1}}, nil
	if bounded {
		s.Bounds = &scenario.Bounds{Min: []float64{-100, -20.5}, Max: []float64{100, 20.5}}
	}
	var r Room
	r.Reset(compile(t, s), 0.05, 2)
	return &r
}

func TestParted(t *testing.T) {
	for _, test := range []struct {
		gate    float64
		bounded bool
		to      Point
		parted  bool
	}{
		{2.09, true, Point{20, 0}, true},
		{2.11, true, Point{20, 0}, false},
		{2.09, false, Point{20, 0}, false},
		{2.09, true, Point{5, 15}, false},
	} {
		r := yard(t, test.gate, test.bounded)
		if _, parted := r.Parted(r.Inscribed(0), r.Margin, Point{}, test.to); parted != test.parted {
			t.Errorf("%+v: parted is %v", test, parted)
		}
	}
}

func TestSolvableScenesAreNeverParted(t *testing.T) {
	var r Room
	for seed := range uint64(40) {
		w := compile(t, scenegen.Solvable([]string{"car", "diffdrive"}[seed%2], seed, false))
		r.Reset(w, w.Margin, 1)
		disc := r.Inscribed(0)
		place := func(x []float64) Point { return frameAt(curves.Pose{X: x[0], Y: x[1], Yaw: x[2]}).Place(disc.Centre) }
		if gap, parted := r.Parted(disc, w.Margin, place(w.Start), place(w.Goal)); parted {
			t.Errorf("seed %d is parted at %+v", seed, gap)
		}
	}
}

func TestFieldLeadsThroughTheGate(t *testing.T) {
	r := yard(t, 3, true)
	var f Field
	f.Reset(r, r.Inscribed(0), [2]Point{{}, {20, 0}}, 0)
	want := 2 * math.Hypot(10, 9.6)
	for end, from := range [2]Point{{20, 0}, {}} {
		if got := f.Distance(end, from); math.Abs(got-want) > 0.08*want {
			t.Errorf("the way to end %d is %g, want about %g", end, got, want)
		}
	}
}

func TestASharpFieldAvoidsAGateThatIsALittleTooNarrow(t *testing.T) {
	for gate, detours := range map[float64]bool{1.5: true, 2.2: false} {
		r := yard(t, gate, false)
		var f Field
		f.Reset(r, r.Inscribed(0), [2]Point{{0, 10}, {20, 10}}, 0.3)
		if longer := f.Sharpen(); longer > 5 != detours {
			t.Errorf("with a gate of %g m, the way grows by %g m", gate, longer)
		}
	}
}
