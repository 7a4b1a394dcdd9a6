package simulate

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/scenario"
	model "github.com/obca/obca/vehicle"
)

func parse(t *testing.T, source string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Parse([]byte(source), "scene.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// aisle is a robot's run along a corridor that is too narrow for it to pass anything in the middle.
func aisle(t *testing.T) *scenario.Scenario {
	return parse(t, `
vehicle: {model: diffdrive, shape: {box: {size: [0.8, 0.6]}}, limits: {speed: [-0.3, 1], accel: 0.6, yaw_rate: 1, yaw_accel: 1.5}}
start: {x: 0, y: 0}
goal: {x: 10, y: 0, tolerance: {position: 0.1, yaw: 0.1}}
obstacles: [{name: wall, polyline: [[-1, -0.75], [11, -0.75], [11, 0.75], [-1, 0.75], [-1, -0.75]]}]`)
}

// noisy has 3 cm and 2° of noise, and one period of delay.
func noisy(others ...string) Options {
	o := Options{ModelError: 0.02, Patience: 20, DriverOptions: obca.DriverOptions{
		Period: 0.1, Delay: 0.1, Noise: map[string]float64{"x": 0.03, "y": 0.03, "yaw": 0.035},
	}}
	for _, name := range others {
		o.Noise[name] = 0.01
	}
	return o
}

func mustArrive(t *testing.T, s *scenario.Scenario, o Options, seed uint64) Run {
	t.Helper()
	run := mustDrive(t, s, o, seed)
	if !run.Arrived {
		t.Fatalf("seed %d, at %.1f s: %s", seed, run.Duration, run.Message)
	}
	return run
}

// record keeps the commands of a run.
func record(o *Options) *[]obca.Command {
	commands := new([]obca.Command)
	o.Stepped = func(c *obca.Command, _ time.Duration) { *commands = append(*commands, *c) }
	return commands
}

func TestTheExamplesAreDrivenWithOnePlanAndKeepTheirMargin(t *testing.T) {
	for _, name := range []string{"reverse-parking", "parallel-parking", "trailer-dock"} {
		s, _ := scenario.Example(name)
		s.Tolerance = scenario.Tolerance{Position: 0.15, Yaw: 0.08}
		o := noisy("speed", "steer")
		o.Delay = 0.25
		if run := mustArrive(t, s, o, 1); run.Plans != 1 || *run.MinClearance < *s.Margin || run.Duration > run.FirstPlan.Duration+3 {
			t.Errorf("%s: %d plans, %.3f m of clearance, %.1f s", name, run.Plans, *run.MinClearance, run.Duration)
		}
	}
}

func TestAStandingVehicleDoesNotBrakeAgainstItsFirstReadings(t *testing.T) {
	s, o := with(aisle(t), crate(0)), noisy()
	o.Noise["speed"], o.Patience = 0.02, 2
	for seed := range uint64(30) {
		for _, x := range mustDrive(t, s, o, seed).Track.States {
			if math.Abs(x[3]) > 0.02 {
				t.Fatalf("seed %d: it rolls at %.3f m/s", seed, x[3])
			}
		}
	}
}

func TestASeedRepeatsExactly(t *testing.T) {
	o := noisy("speed")
	first, again, other := mustArrive(t, aisle(t), o, 3), mustArrive(t, aisle(t), o, 3), mustArrive(t, aisle(t), o, 4)
	if !reflect.DeepEqual(first.Track, again.Track) || reflect.DeepEqual(first.Track, other.Track) {
		t.Error("the same seed must give the same run, and another seed another")
	}
}

func TestVehiclesOfAUserAreDriven(t *testing.T) {
	type exprs = []expr.Expr
	within := func(name string, limit float64) model.Variable {
		return model.Variable{Name: name, Min: -limit, Max: limit}
	}
	for name, v := range map[string]struct {
		states, inputs []model.Variable
		rates          func(x, u exprs, cos, sin expr.Expr) exprs
	}{
		"velocities as inputs": {nil, []model.Variable{within("v", 1), within("w", 1)}, func(_, u exprs, cos, sin expr.Expr) exprs {
			return exprs{u[0].Mul(cos), u[0].Mul(sin), u[1]}
		}},
		"jerk as an input": {
			[]model.Variable{within("v", 1), within("w", 1), within("a", 0.6)}, []model.Variable{within("j", 1.5), within("dw", 1.5)},
			func(x, u exprs, cos, sin expr.Expr) exprs {
				return exprs{x[3].Mul(cos), x[3].Mul(sin), x[4], x[5], u[1], u[0]}
			},
		},
		"sideways too": {
			[]model.Variable{within("u", 1), within("v", 0.5), within("w", 1)}, []model.Variable{within("du", 1), within("dv", 1), within("dw", 1.5)},
			func(x, u exprs, cos, sin expr.Expr) exprs {
				return append(exprs{x[3].Mul(cos).Sub(x[4].Mul(sin)), x[3].Mul(sin).Add(x[4].Mul(cos)), x[5]}, u...)
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := aisle(t)
			s.Goal = scenario.State{"x": 6, "y": 0.15}
			s.Vehicle = scenario.Vehicle{Shape: s.Vehicle.Shape, Custom: &model.Model{
				Name: name, Dim: 2, Inputs: v.inputs,
				States:   append([]model.Variable{{Name: "x"}, {Name: "y"}, {Name: "yaw", Heading: true}}, v.states...),
				Dynamics: func(x, u exprs) exprs { return v.rates(x, u, x[2].Cos(), x[2].Sin()) },
				Poses:    func(x exprs) []model.Pose { return []model.Pose{model.PlanarPose(x[0], x[1], x[2])} },
			}}
			mustArrive(t, s, noisy(), 1)

			// It must also be able to stop from full speed.
			o := noisy()
			blocked := with(s, crate(0))
			// A crate on the goal spares the planner a search.
			blocked.Goal["x"], blocked.Tolerance = 5, scenario.Tolerance{}
			s.Tolerance = blocked.Tolerance
			s.Goal = blocked.Goal
			o.Observe = func(m *obca.Measurement) {
				if math.Abs(m.T-3) < 0.01 {
					m.Scene = blocked
				}
			}
			o.Patience = 0.1
			if run := mustDrive(t, blocked, o, 1); !strings.Contains(run.Message, "still waiting") {
				t.Errorf("it does not stop for the crate: %s", run.Message)
			}
		})
	}
}

func crate(y float64) scenario.Obstacle {
	return scenario.Obstacle{Name: "crate", Shape: scenario.Ball{Radius: 0.25, Center: []float64{5, y}}}
}

func with(s *scenario.Scenario, o scenario.Obstacle) *scenario.Scenario {
	s = s.Clone()
	s.Obstacles = append(s.Obstacles, o)
	return s
}

// reveal reports the whole scene at every step, with one more obstacle between two times.
func reveal(s *scenario.Scenario, o scenario.Obstacle, from, until float64) func(*obca.Measurement) {
	return func(m *obca.Measurement) {
		if m.Scene = s; m.T >= from && m.T < until {
			m.Scene = with(s, o)
		}
	}
}

func TestItKeepsItsManoeuvreWhenTheChangeDoesNotMatter(t *testing.T) {
	s, o := aisle(t), noisy("speed")
	o.Observe = reveal(s, crate(2), 2, 6)
	if run := mustArrive(t, s, o, 1); run.Plans != 1 {
		t.Errorf("%d plans", run.Plans)
	}
}

func TestItGoesRoundWhatAppears(t *testing.T) {
	s, o := aisle(t), noisy("speed")
	o.Observe = reveal(s, crate(0.5), 2, math.Inf(1))
	if run := mustArrive(t, with(s, crate(0.5)), o, 1); run.Plans != 2 || run.GearChanges > 0 {
		t.Errorf("%d plans and %d gear changes", run.Plans, run.GearChanges)
	}
}

func TestItTakesAShortCutThatOpens(t *testing.T) {
	s, o := aisle(t), noisy("speed")
	s.Obstacles = nil
	o.Observe = reveal(s, scenario.Obstacle{Shape: scenario.Polyline{{5, -12}, {5, 12}}}, 0, 2)
	if run := mustArrive(t, s, o, 1); run.Duration > 0.7*run.FirstPlan.Duration {
		t.Errorf("it takes %.1f s, and the long way %.1f s", run.Duration, run.FirstPlan.Duration)
	}
}

func TestItWaitsWhileItIsBlocked(t *testing.T) {
	s, o := aisle(t), noisy("speed")
	const clears = 8
	seen := with(s, crate(0))
	o.Observe = func(m *obca.Measurement) {
		m.Scene = map[int]*scenario.Scenario{20: seen, 10 * clears: s}[int(math.Round(10*m.T))]
	}
	commands := record(&o)
	run := mustArrive(t, s, o, 1)
	last := 10*clears - 1
	if c, x := (*commands)[last], run.Track.States[last]; c.Status != obca.Waiting || !strings.Contains(c.Message, "no manoeuvre") || x[0] > 4.3 || math.Abs(x[3]) > 0.02 {
		t.Errorf("before the way clears it is %s (%s) at %.2f", c.Status, c.Message, x)
	}
	if run.GearChanges > 0 {
		t.Errorf("%d gear changes", run.GearChanges)
	}
}

// The gate is too narrow for the margin, but a tug is coming up behind.
func TestItGivesUpItsMarginRatherThanBeHit(t *testing.T) {
	s, o := aisle(t), noisy("speed")
	s.Margin = new(0.3)
	s = with(with(s, scenario.Obstacle{Shape: scenario.Polyline{{3, 0.5}, {3, 0.75}}}), scenario.Obstacle{Shape: scenario.Polyline{{3, -0.5}, {3, -0.75}}})
	if run := mustDrive(t, s, o, 1); run.Plans > 0 {
		t.Error("it takes the gate without need")
	}
	tug := scenario.Obstacle{Shape: scenario.Box{Size: []float64{0.2, 1.4}}, Motion: []scenario.Waypoint{{T: 0, X: -3}, {T: 10, X: 2.8}}}
	mustArrive(t, with(s, tug), o, 1)
}

func TestAVehicleWrittenAsEquationsKeepsAReserveOfItsLimits(t *testing.T) {
	s := scenegen.Solvable("custom", 20, false)
	plan := mustArrive(t, s, randomLoop(t, s, 20), 20).FirstPlan
	for i, state := range s.Vehicle.Equations.States {
		for _, x := range plan.States {
			if state.Limit != nil && x[i] > 0.96*state.Limit.Max {
				t.Fatalf("%s is %v, and its limit %v", state.Name, x[i], state.Limit.Max)
			}
		}
	}
}

func TestItFollowsAGoalThatMovesFarFromTheOrigin(t *testing.T) {
	const east = 4.5e9
	s, o := aisle(t), noisy("speed")
	s.Obstacles, s.Start["x"], s.Goal["x"] = nil, east, east+4
	first := s.Clone()
	first.Goal["x"] = east + 20
	o.Observe = func(m *obca.Measurement) {
		if m.Scene = first; m.T > 2 {
			m.Scene = s
		}
	}
	mustArrive(t, s, o, 1)
}

func TestBadMeasurementsAreReportedAndSurvived(t *testing.T) {
	for name, c := range map[string]struct {
		seconds float64
		spoil   func(m *obca.Measurement)
		says    string
		stops   bool
	}{
		"not finite":  {0.3, func(m *obca.Measurement) { m.State["x"], m.State["yaw"] = math.NaN(), math.Inf(1) }, "not finite, so predicted: x, yaw", false},
		"no odometry": {3, func(m *obca.Measurement) { delete(m.State, "speed") }, "predicted: speed", false},
		"impossible":  {1, func(m *obca.Measurement) { m.State["speed"] = 65535 }, "beyond its limit, so predicted: speed", false},
		"an outlier":  {0.1, func(m *obca.Measurement) { m.State["y"] += 3 }, "left out once: y", false},
		"late":        {0.1, func(m *obca.Measurement) { m.T, m.State["x"] = 1, 0.3 }, "is late", false},
		"no time":     {0.1, func(m *obca.Measurement) { m.T = math.NaN() }, "time is not finite", false},
		"stuck":       {3, func(m *obca.Measurement) { m.T = 3 }, "is repeated", true},
		"nothing":     {3, func(m *obca.Measurement) { m.State = nil }, "missing", true},
		"set back":    {100, func(m *obca.Measurement) { m.T -= 1000 }, "clock has been set back", false},
	} {
		t.Run(name, func(t *testing.T) {
			o := noisy("speed")
			o.Observe = func(m *obca.Measurement) {
				if since := m.T - 2.95; since > 0 && since < c.seconds {
					c.spoil(m)
				}
			}
			commands := record(&o)
			run := mustArrive(t, aisle(t), o, 1)
			if !slices.ContainsFunc(*commands, func(got obca.Command) bool { return strings.Contains(strings.Join(got.Warnings, ";"), c.says) }) {
				t.Errorf("no warning says %q", c.says)
			}
			if speed := run.Track.States[58][3]; c.stops != (math.Abs(speed) < 0.05) {
				t.Errorf("its speed after 3 s is %.2f", speed)
			}
		})
	}
}

func TestTheReportNamesTheWorstRun(t *testing.T) {
	s, o := aisle(t), noisy("speed")
	o.Observe = func(m *obca.Measurement) { m.Scene = s } // the driver is never told of the crate
	r, err := Many(t.Context(), with(s, crate(0)), o, 7, 2)
	if err != nil || r.Status != obca.Colliding || r.Contacts != 2 || r.Arrivals != 0 || *r.MinClearance > 0 ||
		!strings.Contains(r.Message, "seed 7") || !strings.Contains(r.Message, "touches crate") {
		t.Errorf("%v: %+v", err, r)
	}
}
