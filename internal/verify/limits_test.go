package verify

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/scenario"
	"github.com/obca/obca/vehicle"
)

func says(r Report, text string) bool {
	return slices.ContainsFunc(r.Faults, func(f Fault) bool { return strings.Contains(f.Text, text) })
}

func TestJackKnifeBetweenKnots(t *testing.T) {
	s := vehicles()["trailer"]
	s.Vehicle.Limits["hitch_angle"], s.Start["speed"], s.Start["trailer_yaw"] = both(0.6), -2, 0.5
	w, path := drive(t, s, 8, []float64{0.5, 0}) // it backs 4 m and returns
	peak := 2*math.Atan(math.Tan(0.25)*math.Exp(4.0/3)) - 0.6
	if r := check(t, w, path); len(r.Faults) != 1 || math.Abs(r.Faults[0].Excess-peak) > 1e-4 || math.Abs(r.Faults[0].Time-4) > 0.1 || r.Outside[0] < peak-1e-6 {
		t.Errorf("faults %+v, want the hitch angle %v over at 4 s", r.Faults, peak)
	}
}

// Each limit is set a little above or below the peak that dense sampling finds.
func TestLimitsAgainstDenseSampling(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 1))
	for scene := range 40 {
		s, inputs := randomScene(r, "quadcopter")
		s.Obstacles, s.Start["p"], s.Start["q"] = nil, r.NormFloat64()/4, r.NormFloat64()/4
		w, _ := drive(t, s, 0.6, inputs...)
		key, first := [3]string{"tilt", "velocity", "body_rate"}[scene%3], 3+3*(scene%3)
		e, x, peak := w.System.Evaluator(), slices.Clone(w.Start), 0.0
		for i := range 3001 {
			for _, value := range x[first : first+min(2+scene%3, 3)] {
				peak = max(peak, math.Abs(value))
			}
			e.Advance(x, inputs[min(i/1000, 2)], 0.6/1000, 1, x)
		}
		for _, over := range []float64{0.0008, 0.0012} {
			s.Vehicle.Limits[key] = both(peak - over)
			w, path := drive(t, s, 0.6, inputs...)
			if report := check(t, w, path); (report.Verdict() == Broken) != (over > Tolerance) {
				t.Errorf("scene %d: %s is %v over, and the faults are %+v", scene, key, over, report.Faults)
			}
		}
	}
}

func TestStartBeyondALimitMustRecover(t *testing.T) {
	for _, c := range []struct {
		speed, accel float64
		ok           bool
	}{{2.3, -0.31, true}, {-2.4, 0.41, true}, {2.3, -0.29, false}, {2.41, -1, false}, {2.01, 0, false}} {
		s := car()
		s.Start["speed"] = c.speed
		w, path := drive(t, s, 0.7, []float64{c.accel, 0}, []float64{c.accel, 0})
		if r, _ := New().Check(t.Context(), w, path, Options{Recover: true}); (r.Verdict() == Clear) != c.ok {
			t.Errorf("%+v: faults %+v", c, r.Faults)
		}
		if r := check(t, w, path); r.Verdict() != Broken {
			t.Errorf("%+v is forgiven without the option", c)
		}
	}
	s := car()
	s.Start["speed"] = 2.1
	w, path := drive(t, s, 0.4, []float64{0.1, 0}, []float64{-1, 0})
	if r, _ := New().Check(t.Context(), w, path, Options{Recover: true}); !says(r, "speed is 2.14") {
		t.Errorf("going farther out: faults %+v", r.Faults)
	}
	for bend, ok := range map[float64]bool{0.7: true, 0.73: false} {
		s = vehicles()["trailer"]
		s.Vehicle.Limits["hitch_angle"], s.Start["speed"], s.Start["trailer_yaw"] = both(0.6), 2, bend
		w, path = drive(t, s, 1, coast(2)...)
		if r, _ := New().Check(t.Context(), w, path, Options{Recover: true}); (r.Verdict() == Clear) != ok {
			t.Errorf("a hitch angle of %v: faults %+v", bend, r.Faults)
		}
	}
}

func TestUndefinedEquationsFail(t *testing.T) {
	// The slider passes x = 0 halfway between its knots.
	dip := func(x []expr.Expr) expr.Expr { return x[0].Square().Sub(expr.Const(1e-4)).Sqrt() }
	pole := func(x []expr.Expr) expr.Expr { return expr.Const(-1).Div(x[0].Add(expr.Const(0.01)).Square()) }
	never := func(x []expr.Expr) expr.Expr { return x[0].Sub(expr.Const(9)).Log() }
	for name, bad := range map[string]func([]expr.Expr) expr.Expr{"root": dip, "division": pole, "logarithm": never} {
		for _, place := range []string{"rate", "pose", "constraint", "cost"} {
			in := func(here string, x []expr.Expr) expr.Expr {
				if here == place {
					return bad(x).Scale(1e-9)
				}
				return expr.Const(0)
			}
			model := &vehicle.Model{
				Dim: 2, States: []vehicle.Variable{{Name: "x"}, {Name: "y"}}, Inputs: []vehicle.Variable{{Name: "v"}},
				Dynamics: func(x, u []expr.Expr) []expr.Expr { return []expr.Expr{u[0], in("rate", x)} },
				Poses: func(x []expr.Expr) []vehicle.Pose {
					return []vehicle.Pose{vehicle.PlanarPose(x[0], x[1].Add(in("pose", x)), expr.Const(0))}
				},
				Constraints: func(x, _ []expr.Expr) []vehicle.Constraint {
					return []vehicle.Constraint{{Name: "h", Value: in("constraint", x).Sub(expr.Const(1))}}
				},
				Cost: func(x, _ []expr.Expr) expr.Expr { return in("cost", x) },
			}
			w, _ := drive(t, &scenario.Scenario{Vehicle: scenario.Vehicle{Custom: model, Shape: scenario.Point{0, 0}}, Start: scenario.State{"x": -1}}, 0)
			w.Goal.State[0] = 1.3
			r := check(t, w, traj.Trajectory{T: []float64{0, 2.3}, X: [][]float64{{-1, 0}, {1.3, 0}}, U: [][]float64{{1}}})
			if !says(r, "division by zero or the root") {
				t.Errorf("a %s in the %s: faults %+v", name, place, r.Faults)
			}
		}
	}
}

func TestSmallMissesMayNotAddUp(t *testing.T) {
	for _, seconds := range []float64{0.001, 0.1, 1} {
		s := car()
		s.Start["speed"] = 0
		w, path := drive(t, s, seconds, coast(30)...)
		for k, x := range path.X {
			x[1] = 0.0009 * float64(k%2)
		}
		if r := check(t, w, path); r.Verdict() != Clear {
			t.Errorf("rounding every %v s: faults %+v", seconds, r.Faults)
		}
		for k, x := range path.X {
			x[1], w.Goal.State[1] = -0.0009*float64(k), -0.0009*float64(k)
		}
		if r := check(t, w, path); !says(r, "y drifts") {
			t.Errorf("sliding every %v s: faults %+v", seconds, r.Faults)
		}
	}
}

func TestJumpsAreSwept(t *testing.T) {
	for end, want := range map[float64]Verdict{-1: Colliding, 0.0008: Clear} {
		s := car(scenario.Obstacle{Name: "wall", Shape: scenario.Polyline{{2.0004, end}, {2.0004, 1}}})
		s.Vehicle.Shape, s.Margin = scenario.Point{0, 0}, new(float64)
		w, path := drive(t, s, 1, coast(2)...)
		path.X[1][0], path.X[2][0] = 2.0008, 4.0008
		if r := check(t, w, path); r.Verdict() != want || r.Clearance > max(end, 0) {
			t.Errorf("a wall from y = %v: %+v", end, r)
		}
	}
}
