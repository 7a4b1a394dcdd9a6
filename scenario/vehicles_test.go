package scenario

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
)

const (
	ends   = "start: {x: 0, y: 0}\ngoal: {x: 5, y: 0}\n"
	glider = `vehicle:
  model: custom
  constants: {L: 2, l: 0.5}
  states:
    - {name: x, rate: V*cos(yaw)}
    - {name: y, rate: V*sin(yaw)}
    - {name: yaw, rate: "V*tan(steer)/L", heading: true}
    - name: V
      rate: push
        - l*V
      limit: [-1, 2]
  inputs: [{name: push, limit: 1, rest: 0.1}, {name: steer, limit: 0.5}]
  bodies: [{shape: {circle: {radius: 1}}, x: x, y: y, yaw: yaw}]
  constraints: [{name: power, value: push*V, limit: 1.5}]
  cost: steer^2
start: {x: 0, y: 0, v: 1}
goal: {x: 5, y: 0}
`
	train = `vehicle:
  model: tricycle
  wheelbase: -1
  robot_radius: 1.5
  limits: {speed: 1, accel: 1, steer: 1.5708, steer_rate: 1}
  trailers:
    - {length: 2, shape: {point: [0, 0]}}
    - {length: 1, hitch_offset: 0.2, hitch_angle: [-0.5, 1], shape: {circle: {radius: 1}}}
start: {x: 0, y: 0, yaw: 3, trailer2_yaw: 2.5}
goal: {x: 5, y: 0, trailer2_yaw: 2}
`
)

func parsed(t *testing.T, source string) *Scenario {
	t.Helper()
	s, err := Parse([]byte(source), "a.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestTrailersAndEquationsAreWrittenWhole(t *testing.T) {
	for _, source := range []string{glider, train} {
		s := parsed(t, source)
		for _, write := range []func() ([]byte, error){s.Clone().YAML, s.MarshalJSON} {
			if data, err := write(); err != nil || !reflect.DeepEqual(parsed(t, string(data)), s) {
				t.Errorf("%v: %s", err, data)
			}
		}
	}
	if s := parsed(t, glider); s.Start["V"] != 1 || s.Vehicle.Equations.Inputs[0].Rest != 0.1 {
		t.Errorf("got %+v", s)
	}
}

func TestFaultsInVehiclesAreLocated(t *testing.T) {
	for _, c := range [][4]string{
		{glider, "/L", "/LL", `a.yaml:7:39: vehicle.states[2].rate: in the rate of yaw, unknown name "LL"`},
		{glider, "- l*V", "- l V", `a.yaml:10:13: vehicle.states[3].rate: in the rate of V, expected an operator`},
		{glider, "steer^2", "1/x", "a.yaml:15:10: vehicle.cost: at the start, this divides by zero"},
		{glider, "push*V", "sqrt(1 - x)", "a.yaml:14:38: vehicle.constraints[0].value: at the goal, this takes the root of a negative number"},
		{glider, "y: y, yaw: yaw}", "y: y, yaw: yaw + steer}", "13: vehicle.bodies[0].yaw: a pose may depend only on states"},
		{glider, "y: y, yaw", "y: y, roll", "bodies[0].roll: the vehicle moves in the plane"},
		{glider, "y: y, yaw", "yaw", `bodies[0]: the key "y" is missing`},
		{glider, "name: push", "name: X", "12: vehicle.inputs[0].name: the name \"X\" cannot be used: another"},
		{glider, "name: V", "name: sin", "built in"},
		{glider, "L: 2", "2L: 2", "does not begin with a digit"},
		{glider, "[-1, 2]", "[2, 2]", "11: vehicle.states[3].limit: the low limit"},
		{glider, ", limit: 0.5", "", `inputs[1]: the key "limit" is missing`},
		{glider, "radius: 1", "radius: -1", "bodies[0].shape"},
		{train, "trailer2_yaw: 2.5", "trailer2_yaw: 1.7", "9: start.trailer2_yaw: the hitch angle trailer1_yaw − trailer2_yaw is 1.3"},
		{train, "trailer2_yaw: 2.5", "trailer3_yaw: 0", "unknown key"},
		{train, "length: 1,", "length: 0,", "8: vehicle.trailers[1].length"},
		{train, "[-0.5, 1]", "60", "trailers[1].hitch_angle: 60 is too large"},
		{train, "wheelbase: -1", "wheelbase: 0", "must not be 0"},
		{train, "1.5708", "1.6", "at most 1.5708"},
		{train, "tricycle", "omni", "omni cannot have trailers: car, diffdrive and tricycle can"},
		{train, "steer_rate: 1", "steer_rate: 1, turning_radius: 2", "either steer or turning_radius"},
		{train, "robot_radius: 1.5", "length: 2\n  width: 1", "need rear_overhang"},
		{train, "robot_radius: 1.5", "footprint: '[[1, 1], [2]]'", "three or more points"},
		{train, "robot_radius: 1.5", "robot_radius: 1\n  shape: {point: [0, 0]}", "either shape or robot_radius"},
	} {
		_, err := Parse([]byte(strings.Replace(c[0], c[1], c[2], 1)), "a.yaml")
		if _, ok := errors.AsType[*Error](err); !ok || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("with %s: got %v, want %s", c[2], err, c[3])
		}
	}
	s := parsed(t, glider)
	s.Vehicle.Equations.Cost = "2 + oops"
	if err := s.Validate(); err == nil || !strings.Contains(err.Error(), "column 5 of the expression") {
		t.Errorf("got %v", err)
	}
}

func TestVehiclesAsPeopleKnowThem(t *testing.T) {
	one, box := Within(1), Outline(4, 2, 1)
	steered, turning := Limits{Speed: one, Accel: one, Steer: Within(math.Pi / 4), SteerRate: one}, Limits{Speed: one, Accel: one, YawRate: one, YawAccel: one}
	const rates, turns = "speed: 1, accel: 1, steer_rate: 1", "accel: 1, yaw_rate: 1, yaw_accel: 1"
	triangle := Polygon{{1, 0}, {0, 1}, {0, -1}}
	for source, want := range map[string]Vehicle{
		"car, wheelbase: 2, length: 4, width: 2, rear_overhang: 1, turning_radius: 2, limits: {" + rates:          Car(2, box, steered),
		"tricycle, wheelbase: -2, length: 4, width: 2, overhang: 1, limits: {minimum_turning_radius: 2, " + rates: Tricycle(-2, box, steered),
		"diffdrive, robot_radius: 9, footprint: '[[1, 0], [0, 1], [0, -1]]', limits: {speed: 1, " + turns:         DiffDrive(triangle, turning),
		"diffdrive, footprint: [[1, 0], [0, 1], [0, -1]], limits: {speed: 1, " + turns:                            DiffDrive(triangle, turning),
		"diffdrive, robot_radius: 9, footprint: '[]', limits: {speed: 1, " + turns:                                DiffDrive(Ball{Radius: 9}, turning),
		"omni, length: 4, width: 2, limits: {vx: 1, vy: 1, " + turns:                                              Omni(Outline(4, 2, 2), Limits{VX: one, VY: one, Accel: one, YawRate: one, YawAccel: one}),
	} {
		if got := parsed(t, "vehicle: {model: "+source+"}}\n"+ends).Vehicle; !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %+v", source, got)
		}
	}
	loader := Articulated(1, 2, box, box, steered)
	err := loader.SetTurningRadius(5)
	if sin, cos := math.Sincos(loader.Limits["steer"].Max); err != nil || math.Abs((cos+2)/sin-5) > 1e-12 {
		t.Errorf("got %v and %v", loader.Limits, err)
	}
	if loader.SetTurningRadius(1) == nil {
		t.Error("a loader turns within its own length")
	}
}
