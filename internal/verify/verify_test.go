package verify

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

func both(limit float64) scenario.Range { return scenario.Range{Min: -limit, Max: limit} }

// car is 4 m by 2 m, from 1 m behind its rear axle, and starts at the origin at 2 m/s.
func car(obstacles ...scenario.Obstacle) *scenario.Scenario {
	return &scenario.Scenario{
		Vehicle: scenario.Vehicle{
			Model: "car", Parameters: map[string][]float64{"wheelbase": {2.5}},
			Shape:  scenario.Box{Min: []float64{-1, -1}, Max: []float64{3, 1}},
			Limits: map[string]scenario.Range{"speed": both(2), "accel": both(1), "steer": both(0.6), "steer_rate": both(0.6)},
		},
		Start: scenario.State{"x": 0, "y": 0, "speed": 2}, Goal: scenario.State{"x": 0, "y": 0}, Obstacles: obstacles,
	}
}

// drive holds each input for the given time, and moves the goal to where that ends.
func drive(t testing.TB, s *scenario.Scenario, seconds float64, inputs ...[]float64) (*world.World, traj.Trajectory) {
	t.Helper()
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	path, e := traj.New(len(inputs), len(w.Start), len(w.Model.Inputs)), w.System.Evaluator()
	copy(path.X[0], w.Start)
	for k, u := range inputs {
		path.T[k+1] = path.T[k] + seconds
		copy(path.U[k], u)
		e.Advance(path.X[k], u, seconds, 50+int(50*seconds), path.X[k+1])
	}
	copy(w.Goal.State, path.X[len(inputs)])
	return w, path
}

func coast(intervals int) [][]float64 { return slices.Repeat([][]float64{{0, 0}}, intervals) }

func check(t testing.TB, w *world.World, path traj.Trajectory) Report {
	t.Helper()
	r, err := New().Check(t.Context(), w, path, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func mustBound(t *testing.T, r Report, verdict Verdict, clearance float64) {
	t.Helper()
	if r.Verdict() != verdict || r.Clearance > clearance+1e-9 || r.Clearance < clearance-0.0015 {
		t.Fatalf("verdict %d with clearance %v and faults %v, want %d with %v", r.Verdict(), r.Clearance, r.Faults, verdict, clearance)
	}
}

// circling turns the car about (0, 5), so that its left side passes that centre at 4 m and its right front corner at √45 m.
func circling(obstacles ...scenario.Obstacle) *scenario.Scenario {
	s := car(obstacles...)
	s.Start["steer"] = math.Atan(0.5)
	return s
}

func fromCentre(radius, angle float64) scenario.Point {
	return scenario.Point{radius * math.Sin(angle), 5 - radius*math.Cos(angle)}
}

func TestCornerClippedBetweenClearKnots(t *testing.T) {
	kerb := scenario.Hull{fromCentre(4.03, 0.4), fromCentre(3, 0.3), fromCentre(3, 0.5)}
	w, path := drive(t, circling(scenario.Obstacle{Name: "kerb", Shape: kerb}), 2, coast(1)...)
	if least := sampledClearance(w, path, 1); least < w.Margin {
		t.Fatalf("the knots themselves have only %v m", least)
	}
	r := check(t, w, path)
	mustBound(t, r, Colliding, -0.03)
	if len(r.Thin) != 1 || r.Thin[0].Name != "kerb" || math.Abs(r.Thin[0].Time-1) > 0.05 || r.Closest.Name != "kerb" {
		t.Errorf("thin %+v, closest %+v; want the kerb at 1 s", r.Thin, r.Closest)
	}
}

func TestSlidingAlongTheMarginIsProvenCheaply(t *testing.T) {
	for _, c := range []struct{ margin, gap float64 }{{0.05, 0.0499}, {0, 0.001}} {
		for name, shape := range map[string]scenario.Shape{
			"the side round an island": scenario.Ball{Radius: 4 - c.gap, Center: []float64{0, 5}},
			"the side past a corner":   scenario.Hull{fromCentre(4-c.gap, 1), {-30, 20}, {-30, 22}},
			"a corner past a wall":     scenario.Box{Min: []float64{math.Sqrt(45) + c.gap, -90}, Max: []float64{9, 90}},
		} {
			s := circling(scenario.Obstacle{Shape: shape})
			s.Margin = &c.margin
			w, path := drive(t, s, 0.5, coast(10)...)
			v := New()
			r, _ := v.Check(t.Context(), w, path, Options{})
			mustBound(t, r, Clear, c.gap)
			if samples := cap(v.motion.times); samples > 32 {
				t.Errorf("%s, margin %v: room for %d samples in one step", name, c.margin, samples)
			}
		}
	}
}

func TestVerdictsAroundTheMargin(t *testing.T) {
	for gap, want := range map[float64]Verdict{0.4: Clear, 0.0491: Clear, 0.0489: Tight, 0.0001: Tight, 0: Colliding, -0.3: Colliding} {
		w, path := drive(t, car(scenario.Obstacle{Shape: scenario.Box{Min: []float64{7.5, 1 + gap}, Max: []float64{8, 5}}}), 1, coast(8)...)
		r := check(t, w, path)
		mustBound(t, r, want, gap)
		for _, thin := range r.Thin {
			if thin.Interval < 2 || thin.Interval > 4 || thin.Clearance < gap-3e-4 {
				t.Errorf("gap %v: %+v is not thin", gap, thin)
			}
		}
	}
}

func TestThinThingsAreNotSteppedOver(t *testing.T) {
	wire := scenario.Polyline{{7, -0.2}, {7, 0.2}}
	dart := scenario.Obstacle{Shape: scenario.Point{0, 0}, Motion: []scenario.Waypoint{{T: 3.21, X: 7, Y: -500}, {T: 3.31, X: 7, Y: 500}}}
	jab := scenario.Obstacle{Shape: wire, Motion: []scenario.Waypoint{{T: 3.3, Y: 9}, {T: 3.31, Y: 1}, {T: 3.32, Y: 9}}}
	rotor := scenario.Obstacle{Shape: scenario.Polyline{{0, 0}, {0, 4}}, Motion: []scenario.Waypoint{{T: 3, X: 7, Y: 4.5}, {T: 3.5, X: 7, Y: 4.5, Yaw: 4 * math.Pi}}}
	for _, c := range []struct {
		obstacle scenario.Obstacle
		depth    float64
	}{{scenario.Obstacle{Shape: wire}, 1.2}, {dart, 1}, {jab, 0.2}, {rotor, 0.5}} {
		w, path := drive(t, car(c.obstacle), 10, coast(1)...)
		mustBound(t, check(t, w, path), Colliding, -c.depth)
	}
	s := car(scenario.Obstacle{Shape: wire})
	s.Vehicle.Shape, s.Margin = scenario.Point{0, 0}, new(float64)
	w, path := drive(t, s, 10, coast(1)...)
	mustBound(t, check(t, w, path), Colliding, 0)
}

func TestWhatCannotBeProvenIsNotClear(t *testing.T) {
	leap := scenario.Obstacle{Shape: scenario.Point{0, 0}, Motion: []scenario.Waypoint{{X: -1e6, Y: 1.5}, {T: 1e-310, X: 1e6, Y: 1.5}}}
	w, path := drive(t, car(leap), 1, coast(1)...)
	if r := check(t, w, path); r.Verdict() != Colliding || math.IsInf(r.Clearance, 0) {
		t.Errorf("an obstacle of infinite speed: %+v", r)
	}
}

func TestEpisodes(t *testing.T) {
	at := func(name string, interval int, clearance float64) Encounter {
		return Encounter{Name: name, Interval: interval, Time: float64(interval), Clearance: clearance}
	}
	r := Report{Thin: []Encounter{at("van", 1, 0.03), at("kerb", 1, 0.04), at("van", 2, 0.01), at("van", 3, 0.02), at("van", 5, 0)}}
	if got, want := r.Episodes(), []Encounter{r.Thin[1], r.Thin[2], r.Thin[4]}; !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestStandingVehicle(t *testing.T) {
	s := car(scenario.Obstacle{Shape: scenario.Ball{Radius: 0.5}, Motion: []scenario.Waypoint{{X: -9, Y: 1.4}, {T: 4, X: 9, Y: 1.4}}})
	s.Start["speed"] = 0
	w, path := drive(t, s, 4, coast(1)...)
	mustBound(t, check(t, w, path), Colliding, -0.1)

	s.Obstacles = []scenario.Obstacle{{Shape: scenario.Point{3.02, 0}}}
	w, path = drive(t, s, 0)
	mustBound(t, check(t, w, path), Tight, 0.02)

	s.Obstacles = nil
	w, path = drive(t, s, 0)
	if r := check(t, w, path); r.Verdict() != Clear || !math.IsInf(r.Clearance, 1) {
		t.Errorf("with no obstacles: %+v", r)
	}
}

func TestFaults(t *testing.T) {
	type path = *traj.Trajectory
	for _, c := range []struct {
		says  string
		kind  Kind
		spoil func(w *world.World, p path)
	}{
		{"y misses the dynamics", Dynamics, func(_ *world.World, p path) { p.X[2][1] += 0.0015 }},
		{"misses the dynamics", Dynamics, func(_ *world.World, p path) { p.U[1][1] = 0.1 }},
		{"yaw misses the dynamics", Dynamics, func(_ *world.World, p path) { p.X[2][2] += 2 * math.Pi }},
		{"cannot be integrated", Dynamics, func(_ *world.World, p path) { p.U[1][1] = 5 }},
		{"speed is 2.002", Limit, func(_ *world.World, p path) { p.X[4][3] = 2.002 }},
		{"accel is -1.5", Limit, func(_ *world.World, p path) { p.U[3][0] = -1.5 }},
		{"start's steer", Start, func(w *world.World, _ path) { w.Start[4] = 0.002 }},
		{"goal's position", Goal, func(w *world.World, _ path) { w.Goal.State[0], w.Goal.State[1] = w.Goal.State[0]+0.0008, 0.0008 }},
		{"goal's yaw", Goal, func(w *world.World, _ path) { w.Goal.State[2], w.Goal.Tolerance.Yaw = 0.102, 0.1 }},
		{"not finite", Malformed, func(_ *world.World, p path) { p.X[1][0] = math.NaN() }},
		{"not finite", Malformed, func(_ *world.World, p path) { p.U[1][0] = math.Inf(1) }},
		{"does not increase", Malformed, func(_ *world.World, p path) { p.T[2] = p.T[1] }},
		{"first time", Malformed, func(_ *world.World, p path) { p.T[0] = 0.1 }},
		{"4 states", Malformed, func(_ *world.World, p path) { p.X[3] = p.X[3][:4] }},
		{"0 times", Malformed, func(_ *world.World, p path) { *p = traj.Trajectory{} }},
	} {
		w, p := drive(t, car(), 0.5, coast(4)...)
		c.spoil(w, &p)
		r := check(t, w, p)
		if r.Verdict() != Broken || !slices.ContainsFunc(r.Faults, func(f Fault) bool { return f.Kind == c.kind && strings.Contains(f.Text, c.says) }) {
			t.Errorf("want a %v fault that says %q, got %+v", c.kind, c.says, r.Faults)
		}
	}
}

func TestGoalsThatAreMet(t *testing.T) {
	w, path := drive(t, car(), 0.5, coast(4)...)
	w.Goal.State[1], w.Goal.State[2], w.Goal.State[4], w.Goal.Tolerance = 0.5, 0.1-4*math.Pi, 0.3, scenario.Tolerance{Position: 0.5, Yaw: 0.1}
	if r := check(t, w, path); r.Verdict() != Clear {
		t.Errorf("at the edge of the region, with the steering free: %+v", r.Faults)
	}
	w.Goal.State[0] = 99
	if r, _ := New().Check(t.Context(), w, path, Options{IgnoreGoal: true}); r.Verdict() != Clear {
		t.Errorf("with the goal ignored: %+v", r.Faults)
	}
}

func TestBoundsHoldBetweenKnots(t *testing.T) {
	for _, beyond := range []float64{0.0008, 0.0012, 0.3} {
		s := car()
		s.Bounds = &scenario.Bounds{Min: []float64{-1, -1}, Max: []float64{2 - beyond, 1}}
		w, path := drive(t, s, 3.7, []float64{-1, 0}) // it turns back at x = 2 after 2 s
		r := check(t, w, path)
		if broken := r.Verdict() == Broken; broken != (beyond > Tolerance) || r.Outside[0] < beyond || r.Outside[0] > beyond+2e-4 {
			t.Errorf("%v m beyond: outside %v, faults %+v", beyond, r.Outside, r.Faults)
		}
	}
}

func TestJackKnife(t *testing.T) {
	s := vehicles()["trailer"]
	s.Start["speed"], s.Start["trailer_yaw"] = -1, 0.5
	w, path := drive(t, s, 1, coast(5)...)
	if r := check(t, w, path); len(r.Faults) != 1 || r.Faults[0].Name != "hitch_angle" {
		t.Errorf("faults %+v, want the hitch angle", r.Faults)
	}
}

func TestWholeTurnsInOneIntervalAreFollowed(t *testing.T) {
	s := vehicles()["diffdrive"]
	s.Vehicle.Shape, s.Obstacles = scenario.Polyline{{0, 0}, {1, 0}}, []scenario.Obstacle{{Shape: scenario.Point{-1.02, 0}}}
	s.Start["yaw_rate"] = 1
	w, path := drive(t, s, 8*math.Pi, coast(1)...)
	mustBound(t, check(t, w, path), Tight, 0.02)
}

func TestCancelledContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	w, path := drive(t, car(), 1, coast(2)...)
	if _, err := New().Check(ctx, w, path, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

// BenchmarkCheck has 35 intervals, a third of which slide along the margin.
func BenchmarkCheck(b *testing.B) {
	s := circling(
		scenario.Obstacle{Shape: scenario.Hull{fromCentre(3.95, 1), fromCentre(3.95, 1.5), fromCentre(3.95, 2), {0, 5}}},
		scenario.Obstacle{Shape: scenario.Box{Min: []float64{math.Sqrt(45) + 0.05, -20}, Max: []float64{9, 20}}},
		scenario.Obstacle{Shape: scenario.Box{Min: []float64{-20, 12}, Max: []float64{20, 15}}})
	s.Start["speed"], s.Bounds = 1.5, &scenario.Bounds{Min: []float64{-9, -9}, Max: []float64{19, 19}}
	w, path := drive(b, s, 0.45, coast(35)...)
	v := New()
	for b.Loop() {
		if r, _ := v.Check(b.Context(), w, path, Options{}); r.Verdict() != Clear {
			b.Fatal(r)
		}
	}
}
