package scenario

import (
	"reflect"
	"strings"
	"testing"
)

const routed = `vehicle: {model: car, wheelbase: 2.7, shape: {box: {size: [6, 2]}}, trailers: [{length: 3, shape: {box: {size: [2, 2]}}}],
  limits: {speed: [-1, 2], accel: 1, steer: 0.6, steer_rate: 0.6, lateral_accel: 2, yaw_rate: [-0.2, 0.3], jerk: 3}}
start: {x: 0, y: 0, accel: 0.5}
via: [&anywhere {x: 4, y: 1, yaw: Any}, {y: 3, speed: 1}, {x: 9, y: 1, yaw: 1, tolerance: {along: 2, across: 0.1, yaw: 0.2}}]
goals: [*anywhere, {x: 20, y: 0, approach: -2, tolerance: {position: 0.1}}]
hold: 4
bounds: {min: [-1, -1], max: [30, 9]}
preferred_margin: 0.5
cost: {distance: 1, reverse: 2, gear_change: 3}
obstacles: [{point: [5, 5], margin: 0}]
`

func TestRoutesAndPreferencesSurviveWritingAndCloning(t *testing.T) {
	s, err := Parse([]byte(routed), "routed.yaml")
	if err != nil {
		t.Fatal(err)
	}
	anywhere := Target{State: State{"x": 4, "y": 1}, Tolerance: Tolerance{AnyYaw: true}}
	if !reflect.DeepEqual(s.Goals, []Target{anywhere, {State{"x": 20, "y": 0}, Tolerance{Position: 0.1}, -2}}) || !reflect.DeepEqual(s.Via[0], anywhere) ||
		s.Via[2].Tolerance != (Tolerance{Along: 2, Across: 0.1, Yaw: 0.2}) || s.Hold != 4 || s.PreferredMargin != 0.5 ||
		!reflect.DeepEqual(s.Cost, Cost{Distance: 1, Reverse: 2, GearChange: 3}) || *s.Obstacles[0].Margin != 0 {
		t.Errorf("read %+v", s)
	}
	clone := s.Clone()
	clone.Via[0].State["x"], clone.Goals[1].State["y"], *clone.Obstacles[0].Margin = 7, 7, 7
	for _, write := range []func() ([]byte, error){s.YAML, s.MarshalJSON} {
		data, err := write()
		if err != nil {
			t.Fatal(err)
		}
		original, _ := Parse([]byte(routed), "routed.yaml")
		if again, err := Parse(data, "routed.yaml"); err != nil || !reflect.DeepEqual(again, original) {
			t.Errorf("%v:\n%s", err, data)
		}
	}
}

func TestFaultsInRoutesAreLocated(t *testing.T) {
	checkRefused(t, routed, []edit{
		{"hold: 4", "hold: -4", "6: hold: the value must not be negative"},
		{"hold: 4", "goal: {x: 1, y: 1}", "5: goals: give either goal or goals"},
		{"goals: [*anywhere, {x: 20, y: 0, approach: -2, tolerance: {position: 0.1}}]", "goals: []", "5: goals: expected at least one goal"},
		{"{x: 20, y: 0,", "{x: 20,", `5: goals[1]: the key "y" is missing`},
		{"{x: 20, y: 0,", "{x: 40, y: 0,", "5: goals[1].x: 40 is outside the bounds"},
		{"{x: 20, y: 0,", "{x: 20, y: 0, yaw: any,", "5: goals[1].approach: an approach runs along the goal's heading"},
		{"speed: [-1, 2]", "speed: [0, 2]", "5: goals[1].approach: -2 is in a gear"},
		{"{position: 0.1}", "{position: 0.1, along: 1}", "5: goals[1].tolerance: give either position, or along and across"},
		{"{y: 3, speed: 1}", "{speed: 1}", "4: via[1]: a via point needs its position"},
		{"{y: 3, speed: 1}", "{y: 3, speed: 9}", "4: via[1].speed: 9 is outside the vehicle's limits"},
		{"{y: 3, speed: 1}", "{y: 3, approach: 1}", `4: via[1]: unknown key "approach"`},
		{"y: 1, yaw: 1,", "y: 1,", "4: via[2].tolerance: along and across are in the frame"},
		{"across: 0.1", "across: -0.1", "4: via[2].tolerance.across: the value must not be negative"},
		{"accel: 0.5}", "yaw: any}", "3: start.yaw: expected a finite number"},
		{", jerk: 3", "", `3: start: unknown key "accel"`},
		{"[-0.2, 0.3]", "[0, 0.3]", "2: vehicle.limits.yaw_rate: the range from 0 to 0.3 must reach to both sides"},
		{"reverse: 2", "reverse: -2", "9: cost.reverse: the value must not be negative"},
		{"margin: 0}", "margin: -1}", "10: obstacles[0].margin: the value must not be negative"},
	})
}

func TestACostOfGearsWarnsWithoutThem(t *testing.T) {
	s, _ := Example("mecanum-door")
	if s.Cost.Reverse = 1; !strings.Contains(strings.Join(s.Warnings(), ""), "no gears") {
		t.Errorf("the warnings are %q", s.Warnings())
	}
}
