package derive

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

var values = builtin.Values{
	Parameters: map[string][]float64{
		"wheelbase": {2.7}, "trailer_length": {5}, "hitch_offset": {0.4}, "front_length": {1.5}, "rear_length": {1.7},
		"mass": {0.5}, "inertia": {0.0039, 0.0044, 0.0049}, "arm": {0.225}, "thrust_coefficient": {0.0611}, "moment_coefficient": {0.0015},
	},
	Limits: map[string][2]float64{
		"speed": {-1, 2}, "accel": {-1, 1}, "steer": {-0.6, 0.6}, "steer_rate": {-0.5, 0.5}, "hitch_angle": {-1, 1}, "yaw_accel": {-2, 2},
		"rotor_speed": {1.2, 7.8}, "velocity": {-2, 2}, "tilt": {-0.4, 0.4}, "body_rate": {-2, 2}, "vx": {-1, 1}, "vy": {-0.6, 0.6},
	},
}

func build(spec builtin.Spec) builtin.Vehicle {
	given := builtin.Values{Parameters: values.Parameters, Limits: map[string][2]float64{}}
	for _, l := range spec.Limits {
		if limit, ok := values.Limits[l.Key]; ok && (spec.Dim == 2 || !l.Optional) {
			given.Limits[l.Key] = limit
		} else if !l.Optional {
			given.Limits[l.Key] = [2]float64{-1.5, 1.5}
		}
	}
	return spec.Build(given)
}

func derived(t testing.TB, m *vehicle.Model) *Vehicle {
	system, err := dynamics.Compile(m)
	if err != nil {
		t.Fatal(err)
	}
	return New(m, system)
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if got != want && (math.IsInf(want, 0) || !(math.Abs(got-want) <= share*max(math.Abs(want), 0.1))) {
		t.Fatalf("%s is %g, want %g", what, got, want)
	}
}

func TestTheBuiltInVehiclesAreRecovered(t *testing.T) {
	for _, spec := range builtin.All() {
		t.Run(spec.Name, func(t *testing.T) {
			built := build(spec)
			v := derived(t, &built.Model)
			got, want, n := v.Kinematics(), &built.Kinematics, len(built.Model.States)
			if !slices.Equal(v.Traits.Roles, built.Traits.Roles) {
				t.Errorf("the roles are %v, want %v", v.Traits.Roles, built.Traits.Roles)
			}
			near(t, "the rise time", v.Traits.RiseTime, built.Traits.RiseTime, 0.15)
			drive, rolls := want.Drive.(*motion.Rolling)
			if found, ok := got.Drive.(*motion.Rolling); ok != rolls || !rolls && got.Drive != want.Drive {
				t.Fatalf("the drive is %+v", got.Drive)
			} else if rolls {
				near(t, "the curvature", found.Curvature.Max, drive.Curvature.Max, 0.02)
				near(t, "the usual radius", found.Usual, drive.Usual, 0.05)
				for gear := range motion.GearCount {
					near(t, "a top speed", got.Gears[gear].Top, want.Gears[gear].Top, 0.02)
				}
				near(t, "the ramp", got.Gears[motion.Forward].Rise, want.Gears[motion.Forward].Rise, 0.02)
			}
			r := rand.New(rand.NewPCG(1, 1))
			for range 100 {
				s := motion.Sample{Config: motion.Config{Pose: motion.Pose{Vec: geom.Vec{X: r.NormFloat64(), Y: r.NormFloat64()}, Yaw: 3 * r.NormFloat64()}}}
				s.Direction = motion.Move{Shift: geom.Vec{X: r.NormFloat64(), Y: r.NormFloat64()}, Turn: r.NormFloat64()}
				if rolls {
					length := signs[r.IntN(2)]
					s.Direction = motion.Move{Length: length, Turn: 0.95 * drive.Curvature.Clamp(0.2*r.NormFloat64())}
				}
				if want.Linkage != nil {
					s.Direction.Turn = (2*r.Float64() - 1) / drive.Usual // the pace of a sharper turn depends on the joints
					s.Joints = []float64{0.3 * (2*r.Float64() - 1)}
					compareLinkages(t, got.Linkage, want.Linkage, s)
				}
				seconds := want.Pace(s.Yaw, s.Direction).Seconds
				near(t, "a pace", got.Pace(s.Yaw, s.Direction).Seconds, seconds, 0.12)
				s.Rate = float64(r.IntN(3)) / 5 / seconds
				a, b := make([]float64, len(v.Traits.Roles)), make([]float64, len(v.Traits.Roles))
				got.Lift(s, a)
				want.Lift(s, b)
				for i := range n {
					near(t, built.Model.States[i].Name, a[i], b[i], 0.02)
				}
				seen, known := got.Project(b[:n]), want.Project(b[:n])
				near(t, "the pose", seen.Sub(known.Vec).Norm()+math.Abs(seen.Yaw-known.Yaw), 0, 1e-6)
				near(t, "the velocity", new(seen.Velocity.Plus(known.Velocity.Part(-1))).Distance(), 0, 1e-6)
			}
		})
	}
}

func compareLinkages(t *testing.T, got, want motion.Linkage, s motion.Sample) {
	var a, b [1]float64
	got.Change(s.Joints, s.Direction, a[:])
	want.Change(s.Joints, s.Direction, b[:])
	near(t, "the joint's change", a[0], b[0], 1e-4)
	near(t, "the joint's limit", got.Limits()[0].Max, want.Limits()[0].Max, 1e-4)
	near(t, "the settling", got.Settling(), want.Settling(), 0.01)
	var p, q [2]motion.Pose
	got.Place(s.Config, p[:])
	want.Place(s.Config, q[:])
	near(t, "the last pose", p[1].Sub(q[1].Vec).Norm()+math.Abs(p[1].Yaw-q[1].Yaw), 0, 1e-6)
}

type exprs = []expr.Expr

func within(limits ...float64) (variables []vehicle.Variable) {
	for _, limit := range limits {
		variables = append(variables, vehicle.Variable{Min: -limit, Max: limit})
	}
	return variables
}

// planar returns a model whose first states are a pose. twist gives its velocity ahead and aside,
// its rate of turn, and the other states' rates.
func planar(states, inputs []vehicle.Variable, twist func(x, u exprs) exprs) *vehicle.Model {
	return &vehicle.Model{
		Dim: 2, States: append(within(0, 0, 0), states...), Inputs: inputs,
		Dynamics: func(x, u exprs) exprs {
			v, cos, sin := twist(x[3:], u), x[2].Cos(), x[2].Sin()
			return append(exprs{v[0].Mul(cos).Sub(v[1].Mul(sin)), v[0].Mul(sin).Add(v[1].Mul(cos))}, v[2:]...)
		},
		Poses: func(x exprs) []vehicle.Pose { return []vehicle.Pose{vehicle.PlanarPose(x[0], x[1], x[2])} },
	}
}

func TestModelsThatRoll(t *testing.T) {
	var none expr.Expr
	for name, c := range map[string]struct {
		model                 *vehicle.Model
		top, curvature, pivot float64
	}{
		"speed and steering as inputs": {planar(nil, within(1.5, 0.6), func(_, u exprs) exprs {
			return exprs{u[0], none, u[0].Mul(u[1].Tan()).Scale(0.5)}
		}), 1.5, math.Tan(0.6) / 2, 0},
		"one speed": {planar(nil, within(0.5), func(_, u exprs) exprs { return exprs{expr.Const(2), none, u[0]} }), 2, 0.25, 0},
		"curvature and jerk": {planar(within(30, 1, 0.25), within(2, 0.25), func(x, u exprs) exprs {
			return exprs{x[0], none, x[0].Mul(x[2]), x[1], u[0], u[1]}
		}), 30, 0.25, 0},
		"tiny": {planar(within(0.05, 20), within(0.1, 30), func(x, u exprs) exprs {
			return exprs{x[0], none, x[0].Mul(x[1]), u[0], u[1]}
		}), 0.05, 20, 0},
		"measured at its middle": {planar(within(2, 0.5), within(1, 1), func(x, u exprs) exprs {
			turn := x[0].Mul(x[1].Tan()).Scale(1.0 / 3)
			return exprs{x[0], turn.Scale(1.2), turn, u[0], u[1]}
		}), 2, math.Tan(0.5) / 3, -1.2},
		"four wheels steer": {planar(within(2, 0.6, 0.6), within(1, 1, 1), func(x, u exprs) exprs {
			slip := x[1].Tan().Add(x[2].Tan()).Scale(0.5).Atan()
			speed := x[0].Mul(slip.Cos())
			return exprs{speed, x[0].Mul(slip.Sin()), speed.Mul(x[1].Tan().Sub(x[2].Tan())).Scale(0.5), u[0], u[1], u[2]}
		}), 2, math.Tan(0.6), 0},
		"tricycle": {planar(within(1, 1.5707963), within(1, 1), func(x, u exprs) exprs {
			return exprs{x[0].Mul(x[1].Cos()), none, x[0].Mul(x[1].Sin()), u[0], u[1]}
		}), 1, math.Inf(1), 0},
	} {
		t.Run(name, func(t *testing.T) {
			v := derived(t, c.model)
			k := v.Kinematics()
			drive, rolls := k.Drive.(*motion.Rolling)
			if !rolls {
				t.Fatalf("the drive is %+v", k.Drive)
			}
			near(t, "the top speed", k.Gears[motion.Forward].Top, c.top, 0.02)
			near(t, "the curvature", drive.Curvature.Max, c.curvature, 0.02)
			near(t, "the pivot", v.facts.pivot, c.pivot, 0.02)
		})
	}
}

func TestABoatIsHolonomicWithinItsConstraint(t *testing.T) {
	boat := planar(within(0, 0, 0), within(0.3, 0.3, 0.3), func(x, u exprs) exprs {
		return append(x[:3:3], x[1].Mul(x[2]).Sub(x[0].Scale(0.1)).Add(u[0]),
			u[1].Add(u[2]).Scale(0.3).Sub(x[0].Mul(x[2])).Sub(x[1].Scale(0.5)), u[1].Sub(u[2]).Scale(0.15).Sub(x[2].Scale(0.4)))
	})
	boat.Constraints = func(x, _ exprs) []vehicle.Constraint {
		return []vehicle.Constraint{{Value: x[3].Square().Add(x[4].Square()).Sub(expr.Const(2.25))}}
	}
	k := derived(t, boat).Kinematics()
	near(t, "ahead", 1/k.Pace(math.Pi/2, motion.Move{Shift: geom.Vec{Y: 1}}).Seconds, 1.5, 0.02)
	near(t, "aside", 1/k.Pace(math.Pi/2, motion.Move{Shift: geom.Vec{X: 1}}).Seconds, 0.36, 0.02)
	near(t, "round", 1/k.Pace(0, motion.Move{Turn: 1}).Seconds, 0.225, 0.02)
}

func TestACraneHasNoKinematics(t *testing.T) {
	crane := &vehicle.Model{
		Dim: 2, States: []vehicle.Variable{{}, {Min: 1, Max: 6}}, Inputs: within(0.3, 1),
		Dynamics: func(_, u exprs) exprs { return u },
		Poses: func(x exprs) []vehicle.Pose {
			return []vehicle.Pose{vehicle.PlanarPose(x[1].Mul(x[0].Cos()), x[1].Mul(x[0].Sin()), x[0])}
		},
	}
	if v := derived(t, crane); v.Kinematics() != nil || v.Traits.RiseTime != 2.5 {
		t.Errorf("got %+v", v)
	}
}

func BenchmarkDerive(b *testing.B) {
	for _, spec := range builtin.All() {
		model := build(spec).Model
		b.Run(spec.Name, func(b *testing.B) {
			for b.Loop() {
				derived(b, &model).Kinematics()
			}
		})
	}
}

func TestASpeedLimitFollowsThePlace(t *testing.T) {
	spec, _ := builtin.Lookup("car")
	m := build(spec).Model
	if derived(t, &m).SpeedLimit() != nil {
		t.Error("a car has a speed limit that depends on the place")
	}
	// Round the origin the speed is held to 0.5 m/s, and round (20, 0) nothing is allowed.
	m.Constraints = func(x, _ []expr.Expr) []vehicle.Constraint {
		bump := func(at float64) expr.Expr { return x[0].Sub(expr.Const(at)).Square().Add(x[1].Square()).Neg().Exp() }
		return []vehicle.Constraint{{Name: "zone", Value: x[3].Square().Add(bump(0).Scale(3.75)).Add(bump(20).Scale(5)).Sub(expr.Const(4))}}
	}
	v := derived(t, &m)
	near(t, "the top speed on open ground", v.Kinematics().Gears[motion.Forward].Top, 2, 0.01)
	limit := v.SpeedLimit()
	for _, c := range []struct{ x, forwards, reverse float64 }{{0, 0.5, 0.5}, {1, 1.62, math.Inf(1)}, {10, math.Inf(1), math.Inf(1)}, {20, 0, 0}} {
		at := motion.Pose{Vec: geom.Vec{X: c.x}, Yaw: 1}
		near(t, "the speed forwards", limit(at, false), c.forwards, 0.08)
		near(t, "the speed in reverse", limit(at, true), c.reverse, 0.08)
	}
}

func TestASetpointTakesAfterTheStateThatFollowsIt(t *testing.T) {
	var none expr.Expr
	const o, speed, rate, steer = motion.Other, motion.Speed, motion.Rate, motion.Steer
	follow := func(state, setpoint expr.Expr) expr.Expr { return setpoint.Sub(state).Scale(50) }
	for name, c := range map[string]struct {
		model *vehicle.Model
		roles []motion.Role // after the pose's
		// lifted is what it drives at 1 m/s and 0.2 rad/s with. NaN is left to differentiation.
		lifted []float64
	}{
		"the wheel follows a state": {planar(within(2, 0.6, 0.6), within(1, 1), func(x, u exprs) exprs {
			return exprs{x[0], none, x[0].Mul(x[2]), u[0], u[1], follow(x[2], x[1])}
		}), []motion.Role{speed, steer, steer, o, motion.SteerRate}, []float64{1, 0.2, 0.2, math.NaN(), math.NaN()}},
		"the wheel swings after an input": {planar(within(2, 0.6, 0), within(1, 0.6), func(x, u exprs) exprs {
			return exprs{x[0], none, x[0].Mul(x[1]), u[0], x[2], follow(x[2], follow(x[1], u[1]))}
		}), []motion.Role{speed, steer, rate, o, o}, []float64{1, 0.2, 0, math.NaN(), 0.2}},
		"both velocities follow inputs": {planar(within(2, 1), within(2, 1), func(x, u exprs) exprs {
			return exprs{x[0], none, x[1], follow(x[0], u[0]), follow(x[1], u[1])}
		}), []motion.Role{speed, rate, rate, rate}, []float64{1, 0.2, 1, 0.2}},
	} {
		v := derived(t, c.model)
		if !slices.Equal(v.Traits.Roles[3:], c.roles) {
			t.Errorf("%s: the roles are %v, want %v", name, v.Traits.Roles[3:], c.roles)
		}
		near(t, "the stiffness", v.Traits.Stiffness, 50, 0.2)
		z := slices.Repeat([]float64{math.NaN()}, len(v.Traits.Roles))
		v.Kinematics().Lift(motion.Sample{Direction: motion.Move{Length: 1, Turn: 0.2}, Rate: 1}, z)
		for i, want := range c.lifted {
			if got := z[3+i]; math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 0.01 {
				t.Errorf("%s: it is lifted to %v, want %v", name, z[3:], c.lifted)
			}
		}
	}
}

func TestOnlyAPlainTrailerIsTakenForOne(t *testing.T) {
	spec, _ := builtin.Lookup("trailer")
	for name, change := range map[string]func(m *vehicle.Model){
		"": func(*vehicle.Model) {},
		"its axle steers": func(m *vehicle.Model) {
			rates := m.Dynamics
			m.Dynamics = func(x, u exprs) exprs { return append(rates(x, u)[:5], rates(x, u)[5].Scale(1.3)) }
		},
		"its origin is not on its axle": func(m *vehicle.Model) {
			poses := m.Poses
			m.Poses = func(x exprs) []vehicle.Pose { return append(poses(x)[:1], vehicle.PlanarPose(x[0], x[1], x[5])) }
		},
	} {
		m := build(spec).Model
		change(&m)
		v := derived(t, &m)
		got := v.Kinematics().Linkage
		if _, plain := got.(*motion.Trailers); plain != (name == "") {
			t.Errorf("%q: the linkage is a %T", name, got)
		}
		sample := motion.Sample{Config: motion.Config{Joints: []float64{0.4}}, Direction: motion.Move{Length: -1, Turn: 0.1}}
		compareLinkages(t, got, &linkage{probe: v.facts.probe(), basis: v.basis}, sample)
	}
}

func TestATrainIsTakenForTrailers(t *testing.T) {
	spec, _ := builtin.Lookup("car")
	given := values
	given.Trailers = []motion.Trailer{builtin.NewTrailer(3, 0.5, nil), builtin.NewTrailer(2, -0.3, nil), builtin.NewTrailer(4, 0, nil)}
	built := spec.Build(given)
	got := derived(t, &built.Model).Kinematics().Linkage
	if _, plain := got.(*motion.Trailers); !plain || !alike(got, built.Kinematics.Linkage) {
		t.Errorf("the linkage is %+v", got)
	}
}
