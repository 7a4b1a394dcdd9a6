package world

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/scenario"
)

func cart(obstacles ...scenario.Obstacle) *scenario.Scenario {
	limit := scenario.Range{Min: -1, Max: 1}
	return &scenario.Scenario{
		Vehicle: scenario.Vehicle{
			Model: "diffdrive", Shape: scenario.Box{Size: []float64{0.8, 0.5}},
			Limits: map[string]scenario.Range{"speed": limit, "accel": limit, "yaw_rate": limit, "yaw_accel": limit},
		},
		Start: scenario.State{"x": 1, "y": 1}, Goal: scenario.State{"x": 4, "y": 1}, Obstacles: obstacles,
	}
}

func build(t testing.TB, s *scenario.Scenario) *World {
	t.Helper()
	w, err := New(s)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

// distance is from a point of the local frame to the nearest part at a time.
func distance(parts *Parts, x, y, time float64) float64 {
	point, _ := geom.NewPolytope(2, []geom.Vec{{}}, 0)
	c, _ := parts.Nearest([]Body{{Parts: []geom.Convex{point}, Heights: []Height{EveryHeight}}}, []geom.Pose{geom.PlanarPose(x, y, 0)}, time, math.Inf(1))
	return c.Distance
}

// Every shape here is 2 m from the point (o, o+3), and lies at most 1 m above y = o.
func TestEveryShapeNearAndFarFromTheOrigin(t *testing.T) {
	for _, o := range []float64{0, 1e10} {
		at := func(x, y float64) []float64 { return []float64{o + x, o + y} }
		for name, obstacle := range map[string]scenario.Obstacle{
			"box":          {Shape: scenario.Box{Min: at(-1, -1), Max: at(1, 1)}},
			"turned box":   {Shape: scenario.Box{Size: []float64{2, 6}, Center: at(0, 0), RPY: [3]float64{2: math.Pi / 2}}},
			"polygon":      {Shape: scenario.Polygon{at(-4, 0), at(-4, 9), at(-3, 9), at(-3, 1), at(3, 1), at(3, 9), at(4, 9), at(4, 0)}},
			"polyline":     {Shape: scenario.Polyline{at(-5, 9), at(-5, 1), at(5, 1)}},
			"point":        {Shape: scenario.Point(at(0, 1))},
			"hull":         {Shape: scenario.Hull{at(-1, 1), at(0, 0.5), at(1, 1), at(0, -1)}},
			"circle":       {Shape: scenario.Ball{Radius: 1, Center: at(0, 0)}},
			"ellipse":      {Shape: scenario.Ellipsoid{Radii: []float64{1, 3}, Center: at(0, 0), RPY: [3]float64{2: math.Pi / 2}}},
			"superellipse": {Shape: scenario.Ellipsoid{Radii: []float64{1, 1}, Center: at(0, 0), P: 4}},
			"halfspaces":   {Shape: scenario.Halfspaces{A: [][]float64{{0, 2}, {1, -1}, {-1, -1}}, B: []float64{2*o + 2, 1, 1 - 2*o}}},
			"conic":        {Shape: scenario.Conic{A: [][]float64{{0, 0}, {1, 0}, {0, 1}}, B: []float64{1, o, o}, Cones: []geom.Cone{{Size: 3, P: 2}}}},
			"union":        {Shape: scenario.Union{scenario.Point(at(9, 0)), scenario.Union{scenario.Point(at(0, 1))}}},
			"moved frame":  {Shape: scenario.Point{1, 0}, Motion: []scenario.Waypoint{{T: 1, X: o - 1, Y: o}, {T: 3, X: o + 1, Y: o, Yaw: math.Pi}}},
			"shifted":      {Shape: scenario.Point(at(0, 0)), Motion: []scenario.Waypoint{{T: 0}, {T: 4, Y: 2}}},
			"held":         {Shape: scenario.Point{0, 0}, Motion: []scenario.Waypoint{{T: 5, X: o, Y: o + 1}, {T: 6}}},
		} {
			s := cart(obstacle)
			s.Start, s.Goal = scenario.State{"x": o, "y": o + 3}, scenario.State{"x": o + 7.25, "y": o}
			w := build(t, s)
			if got := distance(w.Exact, w.Start[0], w.Start[1], 2); math.Abs(got-2) > 1e-6 || math.Abs(w.Start[0]) > 10 {
				t.Errorf("%s at %g: the start %v is %.9f m away, want 2", name, o, w.Start, got)
			}
		}
	}
}

func TestFramesRoundTrip(t *testing.T) {
	s := cart()
	s.Goal["x"], s.Bounds = 691200.25, &scenario.Bounds{Min: []float64{691190, -5}, Max: []float64{691210, 5}}
	w := build(t, s)
	given := traj.Trajectory{T: []float64{0}, X: [][]float64{{691200.25, 1, 2, 3, 4}}}
	local := w.ToLocal(given)
	if !slices.Equal(local.X[0], []float64{0.25, 0, 2, 3, 4}) || !slices.Equal(w.ToScenario(local).X[0], given.X[0]) || w.Min.X != -10 {
		t.Errorf("%v becomes %v, and the bounds start at %v", given.X, local.X, w.Min)
	}
}

func TestDefaults(t *testing.T) {
	s, err := scenario.Example("trailer-dock")
	if err != nil {
		t.Fatal(err)
	}
	s.Start["yaw"], s.Start["trailer_yaw"], s.Goal["yaw"], s.Cost.Effort = 3, -3, 1.5, []float64{0.2}
	w := build(t, s)
	if math.Abs(w.Start[5]-(2*math.Pi-3)) > 1e-12 || w.Goal.State[5] != 1.5 {
		t.Errorf("the trailer's headings are %v and %v", w.Start[5], w.Goal.State[5])
	}
	if !slices.Equal(w.Goal.Free, []bool{4: true, 5: false}) || !slices.Equal(w.InputWeights, []float64{0.2, 0.2}) || len(w.Bodies) != 2 {
		t.Errorf("free %v, effort %v, %d bodies", w.Goal.Free, w.InputWeights, len(w.Bodies))
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	unbounded := cart(scenario.Obstacle{Name: "ramp", Shape: scenario.Halfspaces{A: [][]float64{{1, 0}}, B: []float64{1}}})
	unread := cart()
	unread.Map = &scenario.Map{File: "depot.yaml"}
	for word, s := range map[string]*scenario.Scenario{"ramp": unbounded, MapName: unread, "obstacle 1": cart(scenario.Obstacle{})} {
		if _, err := New(s); err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("the error %v does not say %q", err, word)
		}
	}
}

func TestReachBoundsTheShape(t *testing.T) {
	for _, p := range []float64{1.2, 2, 6} {
		parts, _ := ConvexParts(scenario.Ellipsoid{Radii: []float64{2, 1.9}, Center: []float64{0.5, 0.2}, RPY: [3]float64{2: 0.7}, P: p}, 2, geom.Vec{})
		farthest := 0.0
		for a := 0.0; a < 7; a += 0.01 {
			farthest = max(farthest, parts[0].Support(geom.Vec{X: math.Cos(a), Y: math.Sin(a)}).Norm())
		}
		if got := Reach(parts[0]); got < farthest || got > 1.2*farthest {
			t.Errorf("p = %v: Reach is %v, the farthest point %v", p, got, farthest)
		}
	}
}

func clutter(r *rand.Rand, n int) []scenario.Obstacle {
	obstacles := make([]scenario.Obstacle, n)
	for i := range obstacles {
		obstacles[i].Shape = scenario.Box{Size: []float64{2 * r.Float64(), 1}, Center: []float64{30 * r.Float64(), 30 * r.Float64()}, RPY: [3]float64{2: r.Float64()}}
		if i%10 == 3 {
			obstacles[i].Motion = []scenario.Waypoint{{}, {T: 1, X: 3, Yaw: r.Float64()}}
		}
	}
	return obstacles
}

func TestNearestAndNearMatchBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	w := build(t, cart(clutter(r, 100)...))
	body := w.Bodies[0].Parts[0]
	for range 300 {
		poses, time, want := []geom.Pose{geom.PlanarPose(30*r.Float64(), 30*r.Float64(), r.Float64())}, r.Float64(), math.Inf(1)
		lo, hi := geom.Bounds(body, poses[0])
		near := w.Exact.Near(EveryHeight, lo, hi, nil)
		for i, part := range w.Exact.All {
			d := geom.SignedDistance(body, poses[0], part.Shape, part.Pose(time)).Distance
			if want = min(want, d); d < 0 && slices.Contains(near, int32(i)) == (part.Motion != nil) {
				t.Fatalf("Near is wrong about part %d", i)
			}
		}
		if c, found := w.Exact.Nearest(w.Bodies, poses, time, 1); found != (want < 1) || found && c.Distance != want {
			t.Fatalf("Nearest gives %v, %v; want %v", c.Distance, found, want)
		}
	}
	poses := []geom.Pose{geom.PlanarPose(-5, -5, 0)}
	if n := testing.AllocsPerRun(10, func() { w.Exact.Nearest(w.Bodies, poses, 0, math.Inf(1)) }); n > 0 {
		t.Errorf("Nearest allocates %v times", n)
	}
}

func BenchmarkNew(b *testing.B) {
	s := cart(clutter(rand.New(rand.NewPCG(1, 1)), 4)...)
	for b.Loop() {
		build(b, s)
	}
}

// The oracle compiles each member's scenario by itself. The first's goal sets the frame, so all have the same.
func TestAFleetsMembersShareTheGridThatEachWouldCompile(t *testing.T) {
	s, _ := scenario.Example("robot-in-a-room")
	for _, name := range []string{"a", "b", "c"} {
		s.Fleet = append(s.Fleet, scenario.Member{Name: name, Start: s.Start, Goal: s.Goal})
	}
	s.Start, s.Goal, s.Tolerance = nil, nil, scenario.Tolerance{}
	worlds, err := Each(s)
	if err != nil {
		t.Fatal(err)
	}
	for i, w := range worlds {
		alone, err := New(s.Alone(i))
		if err != nil || w.grid != worlds[0].grid || len(w.Exact.All) != len(alone.Exact.All) || len(w.Obstacles.All) != len(alone.Obstacles.All) || len(w.unknown) != len(alone.unknown) {
			t.Errorf("member %d: %v", i, err)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if worlds, err = worlds[0].Fleet(ended, s); worlds != nil || err == nil {
		t.Errorf("%d members were compiled after the context had ended", len(worlds))
	}
}
