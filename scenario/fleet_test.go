package scenario

import (
	_ "embed"
	"reflect"
	"strings"
	"testing"
)

//go:embed testdata/yard.yaml
var yard string

func TestAFleetIsWrittenAndClonedWhole(t *testing.T) {
	s, err := Parse([]byte(yard), "")
	if err != nil {
		t.Fatal(err)
	}
	first, second := s.Alone(0), s.Alone(1)
	if first.Vehicle.Model != "diffdrive" || first.Hold != 3 || !first.Tolerance.AnyYaw || second.Vehicle.Model != "omni" || len(second.Goals) != 2 || len(second.Obstacles) != 1 || s.Hold != 2 {
		t.Errorf("got %+v and %+v", first, second)
	}
	written, err := s.YAML()
	if err != nil {
		t.Fatal(err)
	}
	if again, err := Parse(written, ""); err != nil || !reflect.DeepEqual(again, s) {
		t.Errorf("%v: it was written as\n%s", err, written)
	}
	c := s.Clone()
	if !reflect.DeepEqual(c, s) {
		t.Error("the clone differs")
	}
	c.Fleet[0].Via[0].State["x"], c.Fleet[1].Vehicle.Limits["vx"] = 9, Within(9)
	if s.Fleet[0].Via[0].State["x"] == 9 || s.Fleet[1].Vehicle.Limits["vx"].Max == 9 {
		t.Error("the clone shares memory")
	}
}

// yardFaults are edits of the yard, with the error that each gives.
var yardFaults = [][3]string{
	{"name: second", "name: first", "yard.yaml:5: fleet[1].name: each vehicle needs a name of its own"},
	{"{name: first, ", "{", `yard.yaml:4: fleet[0]: the key "name" is missing`},
	{"vy: 0.1", "speed: 0.1", `yard.yaml:7: fleet[1].start: unknown key "speed"`},
	{"vy: 0.1", "vy: 3", "yard.yaml:7: fleet[1].start.vy"},
	{"vx: 1", "vx: [2, 1]", "yard.yaml:6: fleet[1].vehicle.limits.vx"},
	{"speed: 1,", "speed: [2, 1],", "yard.yaml:2: vehicle.limits.speed"},
	{"hold: 3", "margin: 3", `yard.yaml:4: fleet[0]: unknown key "margin"`},
	{"hold: 2", "start: {x: 0, y: 0}", "yard.yaml:9: start: give either fleet or start"},
	{"hold: 2", "hold: -2", "yard.yaml:9: hold"},
	{"radius: 0.2", "radius: -1", "yard.yaml:11: obstacles[0].circle.radius"},
	{"vehicle: {model: diffdrive", "x-vehicle: {model: diffdrive", `yard.yaml:4: fleet[0]: the key "vehicle" is missing`},
	{", goal: {x: 5, y: 0, yaw: any}", "", `yard.yaml:4: fleet[0]: the key "goal" is missing`},
	{"hold: 2", "bounds: {min: [0, 0], max: [9, 3]}", "yard.yaml:8: fleet[1].goals[1].y"},
}

func TestAFleetsFaultHasItsPlace(t *testing.T) {
	for _, c := range yardFaults {
		if _, err := Parse([]byte(strings.Replace(yard, c[0], c[1], 1)), "yard.yaml"); err == nil || !strings.HasPrefix(err.Error(), c[2]) {
			t.Errorf("with %q: got %v, want %s", c[1], err, c[2])
		}
	}
	s, _ := Parse([]byte(strings.Replace(yard, "vy: 0.1", "yaw: 90", 1)), "")
	if w := s.Warnings(); len(w) != 1 || !strings.HasPrefix(w[0], "fleet[1].start.yaw") {
		t.Errorf("got the warnings %q", w)
	}
	drone, _ := Example("quadcopter-window")
	s.Fleet[1] = Member{Name: "drone", Vehicle: &drone.Vehicle, Start: drone.Start, Goal: drone.Goal}
	if err := s.Validate(); err == nil || !strings.Contains(err.Error(), "3 dimensions") {
		t.Errorf("got %v", err)
	}
}
