package scenario_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/obca/obca/scenario"
)

func parseRobot(vehicle, limits, route string) (*scenario.Scenario, error) {
	return scenario.Parse([]byte(`
vehicle: {model: diffdrive, robot_radius: 0.3, limits: {speed: 1, accel: 1, yaw_rate: 1, yaw_accel: 1, `+limits+`}, `+vehicle+`}
start: {x: 0, y: 0}
goal: {x: 1, y: 0}
bounds: {min: [-5, -5], max: [5, 5]}
`+route), "robot.yaml")
}

func TestBadLimitsAreNamed(t *testing.T) {
	for _, c := range []struct{ vehicle, limits, route, want string }{
		{route: "max_gear_changes: 1.5", want: "max_gear_changes: expected a whole number"},
		{route: "max_gear_changes: -1", want: "max_gear_changes: the value must not be negative"},
		{route: "max_reverse: -1", want: "max_reverse: the value must not be negative"},
		{vehicle: "gear_change_time: -1", want: "gear_change_time: the value must not be negative"},
		{limits: "wheel_speed: 1", want: "wheel_speed: this limit needs the vehicle's track"},
		{limits: "steer_per_metre: 1", want: `unknown key "steer_per_metre"`},
		{vehicle: "constraints: [{name: a, value: sped, limit: 1}]", want: `constraints[0].value: unknown name "sped"`},
		{vehicle: "constraints: [{name: a, value: 1/speed, limit: 1}]", want: "at the start, this divides by zero"},
		{vehicle: "constraints: [{name: a, value: x, limit: 1}, {name: a, value: y, limit: 1}]", want: "a name of its own"},
		{vehicle: "constraints: [{name: jerk, value: x, limit: 1}]", limits: "jerk: 1", want: "the name of one of the vehicle's limits"},
	} {
		if _, err := parseRobot(c.vehicle, c.limits, c.route); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestLimitsOfZeroAreWrittenAndCopied(t *testing.T) {
	s, err := parseRobot("track: 0.4, gear_change_time: 2, constraints: [{name: a, value: yaw_rate*track, limit: 1}]", "wheel_speed: 1", "max_gear_changes: 0\nmax_reverse: 0")
	if err != nil {
		t.Fatal(err)
	}
	written, _ := s.Clone().MarshalJSON()
	read, err := scenario.Parse(written, "robot.json")
	if err != nil || !reflect.DeepEqual(read.Vehicle, s.Vehicle) || read.MaxGearChanges == nil || read.MaxReverse == nil {
		t.Errorf("%s: %v", written, err)
	}
}
