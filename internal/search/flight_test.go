package search

import (
	"math"
	"slices"
	"testing"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/scenario"
	"github.com/obca/obca/vehicle"
)

// slotted is the paper's room, divided by a wall with an upright slot of the given width.
func slotted(t *testing.T, width float64) *scenario.Scenario {
	s := example(t, "quadcopter-window")
	s.Obstacles = []scenario.Obstacle{
		{Shape: scenario.Box{Min: []float64{5, -2, -2}, Max: []float64{5.3, 6.1 - width/2, 7}}},
		{Shape: scenario.Box{Min: []float64{5, 6.1 + width/2, -2}, Max: []float64{5.3, 12, 7}}},
	}
	return s
}

func TestFliesThroughANarrowSlot(t *testing.T) {
	s := slotted(t, 0.54)
	s.Start["vx"], s.Start["vz"], s.Goal["vy"], s.Goal["yaw"] = -0.5, 0.5, 0.6, 2
	w := compile(t, s)
	find(t, balanced(w))
}

func TestTurnsToPassASlot(t *testing.T) {
	s := slotted(t, 0.6)
	s.Vehicle.Shape = scenario.Box{Size: []float64{0.3, 1.2, 0.15}}
	w := compile(t, s)
	if g := find(t, balanced(w))[0]; !slices.ContainsFunc(g.X, func(x []float64) bool { return math.Abs(x[5]) > 1 }) {
		t.Error("it does not turn")
	}
}

func TestFliesRoundWhatComesHeadOn(t *testing.T) {
	s := example(t, "quadcopter-window")
	s.Goal["y"], s.Goal["z"] = 1, 3
	s.Obstacles = []scenario.Obstacle{{
		Shape:  scenario.Box{Size: []float64{1, 1, 1}},
		Motion: []scenario.Waypoint{{X: 9, Y: 1, Z: 3}, {T: 12, X: -3, Y: 1, Z: 3}},
	}}
	w := compile(t, s)
	if g := find(t, balanced(w))[0]; duration(g) > 11 {
		t.Errorf("takes %g s", duration(g))
	}
}

func TestIntrudesThroughTheSlot(t *testing.T) {
	w := compile(t, slotted(t, 0.4))
	if depth := -clearance(w, find(t, Problem{World: w, Intrusive: true})[0]); depth > 0.1 {
		t.Errorf("overlaps by %g m, where 0.05 m would do", depth)
	}
}

// puck is a user's model: a disc whose inputs are the rates of its two named states.
func puck(first, second string) *scenario.Scenario {
	free := func(name string) vehicle.Variable {
		return vehicle.Variable{Name: name, Min: math.Inf(-1), Max: math.Inf(1)}
	}
	model := &vehicle.Model{
		Name: "puck", Dim: 2,
		States:   []vehicle.Variable{free(first), free(second)},
		Inputs:   []vehicle.Variable{{Name: "a", Min: -1, Max: 1}, {Name: "b", Min: -1, Max: 1}},
		Dynamics: func(_, u []expr.Expr) []expr.Expr { return u },
		Poses: func(x []expr.Expr) []vehicle.Pose {
			return []vehicle.Pose{vehicle.PlanarPose(x[0], x[1], expr.Const(0))}
		},
	}
	return &scenario.Scenario{
		Vehicle: scenario.Vehicle{Custom: model, Shape: scenario.Ball{Radius: 1}},
		Start:   scenario.State{first: 0, second: 0}, Goal: scenario.State{first: 10, second: 0},
	}
}

func TestAUsersModel(t *testing.T) {
	s := puck("x", "y")
	s.Obstacles = []scenario.Obstacle{box(4, -3, 6, 4)}
	w := compile(t, s)
	find(t, balanced(w))

	w = compile(t, puck("east", "north"))
	if g := find(t, balanced(w))[0]; slices.ContainsFunc(g.X, func(x []float64) bool { return x[0] < 0 || x[0] > 10 || x[1] != 0 }) {
		t.Errorf("it strays from the straight line: %v", g.X)
	}
}
