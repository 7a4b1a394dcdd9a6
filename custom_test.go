package obca_test

import (
	"math"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/expr"
	"github.com/obca/obca/scenario"
	"github.com/obca/obca/vehicle"
)

type exprs = []expr.Expr

func within(name string, limit float64) vehicle.Variable {
	return vehicle.Variable{Name: name, Min: -limit, Max: limit}
}

// wheeled returns a model whose states are x, y, yaw and the extra ones. motion gives the speed,
// the yaw rate, and the extra states' rates.
func wheeled(extra, inputs []vehicle.Variable, motion func(x, u exprs) exprs) *vehicle.Model {
	return &vehicle.Model{
		Dim: 2, States: append([]vehicle.Variable{{Name: "x"}, {Name: "y"}, {Name: "yaw", Heading: true}}, extra...), Inputs: inputs,
		Dynamics: func(x, u exprs) exprs {
			m := motion(x, u)
			return append(exprs{m[0].Mul(x[2].Cos()), m[0].Mul(x[2].Sin())}, m[1:]...)
		},
		Poses: func(x exprs) []vehicle.Pose { return []vehicle.Pose{vehicle.PlanarPose(x[0], x[1], x[2])} },
	}
}

func forklift() *vehicle.Model {
	return wheeled(
		[]vehicle.Variable{within("wheel", 0.7), within("speed", 1.5)},
		[]vehicle.Variable{within("wheel_rate", 0.8), within("force", 2000)},
		func(x, u exprs) exprs {
			return exprs{x[4], x[4].Mul(x[3].Tan()).Scale(-1 / 2.5), u[0], u[1].Scale(1.0 / 2500)}
		})
}

func puck() *vehicle.Model {
	return &vehicle.Model{
		Dim:      2,
		States:   []vehicle.Variable{{Name: "x"}, {Name: "y"}, within("vx", 2), within("vy", 2)},
		Inputs:   []vehicle.Variable{within("ax", 1), within("ay", 1)},
		Dynamics: func(x, u exprs) exprs { return exprs{x[2], x[3], u[0], u[1]} },
		Poses:    func(x exprs) []vehicle.Pose { return []vehicle.Pose{vehicle.PlanarPose(x[0], x[1], expr.Const(0))} },
	}
}

func TestWheeledModelsOfAUserPark(t *testing.T) {
	for name, model := range map[string]*vehicle.Model{
		"steered at the rear": forklift(),
		"speed and steering as inputs": wheeled(nil, []vehicle.Variable{within("v", 1.5), within("steer", 0.6)},
			func(_, u exprs) exprs { return exprs{u[0], u[0].Mul(u[1].Tan()).Scale(1 / 2.7)} }),
		"unicycle": wheeled(nil, []vehicle.Variable{within("speed", 1.5), within("turn", 0.5)}, func(_, u exprs) exprs { return u }),
		"curvature and jerk": wheeled(
			[]vehicle.Variable{within("speed", 1.5), within("accel", 1), within("curvature", 0.25)},
			[]vehicle.Variable{within("jerk", 2), within("sharpness", 0.25)},
			func(x, u exprs) exprs { return exprs{x[3], x[3].Mul(x[5]), x[4], u[0], u[1]} }),
	} {
		for _, scene := range []string{"reverse-parking", "parallel-parking"} {
			t.Run(name+"/"+scene, func(t *testing.T) {
				s := example(t, scene)
				s.Vehicle = scenario.Vehicle{Custom: model, Shape: s.Vehicle.Shape}
				if r := planOK(t, s, obca.Options{}); r.Duration > 22 {
					t.Errorf("takes %g s", r.Duration)
				}
			})
		}
	}
}

func puckScene(model *vehicle.Model) *scenario.Scenario {
	return &scenario.Scenario{
		Vehicle: scenario.Vehicle{Custom: model, Shape: scenario.Ball{Radius: 0.5}},
		Start:   scenario.State{"x": 0, "y": 0}, Goal: scenario.State{"x": 10, "y": 0},
		Obstacles: []scenario.Obstacle{box("wall", 4, -3, 6, 2)},
	}
}

func TestAUsersConstraintAndCostCount(t *testing.T) {
	fastest := func(r *obca.Result) (speed float64) {
		for _, x := range r.States {
			speed = max(speed, math.Hypot(x[2], x[3]))
		}
		return speed
	}
	squaredSpeed := func(x exprs) expr.Expr { return x[2].Square().Add(x[3].Square()) }
	limited, taxed := puck(), puck()
	limited.Constraints = func(x, _ exprs) []vehicle.Constraint {
		return []vehicle.Constraint{{Name: "speed", Value: squaredSpeed(x).Sub(expr.Const(1))}}
	}
	// A metre costs (1 + 4v²)/v, which is least at v = 1/2.
	taxed.Cost = func(x, _ exprs) expr.Expr { return squaredSpeed(x).Scale(4) }
	for want, model := range map[float64]*vehicle.Model{1: limited, 0.5: taxed} {
		if got := fastest(planOK(t, puckScene(model), obca.Options{})); math.Abs(got-want) > 0.03 {
			t.Errorf("the top speed is %g, want %g", got, want)
		}
	}
}

func TestAModelWithoutAPosition(t *testing.T) {
	s := &scenario.Scenario{
		Vehicle: scenario.Vehicle{Shape: scenario.Ball{Radius: 0.3}, Custom: &vehicle.Model{
			Dim:      2,
			States:   []vehicle.Variable{{Name: "slew"}, {Name: "radius", Min: 1, Max: 6}},
			Inputs:   []vehicle.Variable{within("slew_rate", 0.3), within("radius_rate", 1)},
			Dynamics: func(_, u exprs) exprs { return u },
			Poses: func(x exprs) []vehicle.Pose {
				return []vehicle.Pose{vehicle.PlanarPose(x[1].Mul(x[0].Cos()), x[1].Mul(x[0].Sin()), x[0])}
			},
		}},
		Start: scenario.State{"radius": 5}, Goal: scenario.State{"slew": 3, "radius": 5},
		Obstacles: []scenario.Obstacle{{Shape: scenario.Ball{Radius: 2, Center: []float64{0, 5.5}}}},
	}
	if r := planOK(t, s, obca.Options{}); math.Abs(r.Duration-10) > 0.1 {
		t.Errorf("slewing takes %g s, want 10", r.Duration)
	}
}

func TestAFaultyModelIsAnError(t *testing.T) {
	for want, spoil := range map[string]func(m *vehicle.Model){
		"Dynamics":     func(m *vehicle.Model) { m.Dynamics = nil },
		"Poses":        func(m *vehicle.Model) { m.Poses = nil },
		"4 states":     func(m *vehicle.Model) { m.Dynamics = func(_, u exprs) exprs { return u } },
		"out of range": func(m *vehicle.Model) { m.Dynamics = func(x, _ exprs) exprs { return exprs{x[9]} } },
		"rotation":     func(m *vehicle.Model) { m.Poses = func(exprs) []vehicle.Pose { return make([]vehicle.Pose, 1) } },
		"vx":           func(m *vehicle.Model) { m.States[3].Name = "vx" },
		"ax":           func(m *vehicle.Model) { m.Inputs[0].Min = 2 },
		"input":        func(m *vehicle.Model) { m.Inputs = nil },
	} {
		model := puck()
		spoil(model)
		if _, err := obca.Plan(t.Context(), puckScene(model), obca.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
