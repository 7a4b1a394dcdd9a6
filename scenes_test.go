package obca_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

const (
	car = `vehicle: {model: car, wheelbase: 2.7, shape: {box: {min: [-1, -1], max: [3.7, 1]}},
  limits: {speed: [-1, 2], accel: 1, steer: 0.6, steer_rate: 0.6}}` + "\n"
	carFromOrigin = car + "start: {x: 0, y: 0}\n"
	drone         = `vehicle: {model: quadcopter, mass: 0.5, inertia: [0.0039, 0.0044, 0.0049], arm: 0.225,
  thrust_coefficient: 0.0611, moment_coefficient: 0.0015, shape: %s,
  limits: {rotor_speed: [1.2, 7.8], velocity: 1, tilt: 0.2, body_rate: 1}}
start: {x: 0, y: 0, z: 2}
bounds: {min: [-1, -4, 0], max: [9, 4, 4]}` + "\n"
)

// The kinds of scene on which planners tend to fail. Each has a status, the longest that its
// manoeuvre may take, and words that its message must have.
var scenes = map[string]struct {
	text    string
	status  obca.Status
	seconds float64
	says    string
}{
	"already there":     {carFromOrigin + "goal: {x: 0, y: 0, yaw: 6.283185307}", obca.OK, 0, ""},
	"a finger ahead":    {carFromOrigin + "goal: {x: 0.015, y: 0}", obca.OK, 0.3, ""},
	"a hand aside":      {carFromOrigin + "goal: {x: 0, y: -0.15}", obca.OK, 6, ""},
	"about turn":        {carFromOrigin + "goal: {x: 0, y: 0, yaw: -3.1416}", obca.OK, 15, ""},
	"heading across pi": {car + "start: {x: 0, y: 0, yaw: -3.12}\ngoal: {x: -8, y: 0, yaw: 3.12}", obca.OK, 6.1, ""},
	"rolling away":      {car + "start: {x: 0, y: 0, speed: 2, steer: 0.3}\ngoal: {x: -4, y: 0}", obca.OK, 11, ""},
	"rolling finish":    {carFromOrigin + "goal: {x: 12, y: -3, speed: 2, steer: 0}", obca.OK, 7.4, ""},
	"no reverse gear":   {strings.Replace(carFromOrigin, "[-1, 2]", "[0, 2]", 1) + "goal: {x: -2, y: 1}", obca.OK, 17, ""},
	"far from the origin": {car + `start: {x: 10000000000, y: -10000000000}
goal: {x: 10000000020, y: -10000000000}
obstacles: [{circle: {center: [10000000011, -10000000000], radius: 1}}]`, obca.OK, 13, ""},
	"post and wire": {carFromOrigin + "goal: {x: 28, y: 0}\nobstacles: [{point: [9, -0.3]}, {polyline: [[20, -0.3], [20, 0.5]]}]", obca.OK, 16.6, ""},
	"slot with a hand to spare at each end": {car + `start: {x: 0, y: 0}
goal: {x: 6, y: -2.6}
margin: 0.01
obstacles: [{polygon: [[-9, -1.6], [4.7, -1.6], [4.7, -3.8], [10, -3.8], [10, -1.6], [25, -1.6], [25, -5], [-9, -5]]}]`, obca.OK, 60, ""},
	"mining truck": {`vehicle: {model: car, wheelbase: 7, shape: {box: {min: [-4, -4.5], max: [11, 4.5]}},
  limits: {speed: [-3, 12], accel: 0.6, steer: 0.55, steer_rate: 0.15}}
start: {x: 0, y: 0}
goal: {x: 420, y: 180, yaw: -1.57}
obstacles: [{ellipse: {center: [200, 80], radii: [90, 50]}}]`, obca.OK, 85, ""},
	"small robot in a winding corridor": {`vehicle: {model: diffdrive, shape: {box: {size: [0.2, 0.12]}},
  limits: {speed: 0.3, yaw_rate: 1, accel: 0.3, yaw_accel: 1}}
start: {x: 0, y: 0, yaw: 1.5}
goal: {x: 2.4, y: 0, yaw: -1.5}
margin: 0.005
bounds: {min: [-0.5, -1], max: [3, 1]}
obstacles:
  - polygon: [[0.5, 0.1], [1.3, 0.1], [1.3, -0.3], [2, -0.3], [2, 2], [0.5, 2]]
  - polygon: [[0.5, -0.1], [1.05, -0.1], [1.05, -0.52], [2, -0.52], [2, -2], [0.5, -2]]`, obca.OK, 14.5, ""},
	"region whose centre is blocked": {carFromOrigin + `goal: {x: 12, y: 0, tolerance: {position: 2, yaw: 0.2}}
obstacles: [{point: [13, 0.1]}]`, obca.OK, 9.5, ""},
	"waits for a barrier": {carFromOrigin + `goal: {x: 20, y: 0}
bounds: {min: [-2, -2], max: [22, 2]}
obstacles: [{box: {size: [0.2, 8]}, motion: [{t: 15, x: 10, y: 0}, {t: 17, x: 10, y: 8}]}]`, obca.OK, 25, ""},
	"moves aside although it is there": {carFromOrigin + `goal: {x: 0.5, y: 0, tolerance: {position: 9, yaw: 3}, speed: 0.5}
obstacles: [{box: {size: [1, 1]}, motion: [{t: 0, x: -2, y: 0}, {t: 9, x: 2.5, y: 0}]}]`, obca.OK, 3, ""},
	"round a cylinder in conic form": {fmt.Sprintf(drone, "{sphere: {radius: 0.25}}") + `goal: {x: 8, y: 0, z: 2}
obstacles:
  - conic: {a: [[0, 0, 1], [0, 0, -1], [0, 0, 0], [-1, 0, 0], [0, -1, 0]], b: [5, 1, 1, -4, 0], cones: [{nonnegative: 2}, {second_order: 3}]}`,
		obca.OK, 9, ""},
	"wide drone turns for a slot": {fmt.Sprintf(drone, "{ellipsoid: {radii: [0.15, 0.6, 0.1]}}") + `goal: {x: 8, y: 0, z: 2}
obstacles: [{box: {min: [4, 0.3, -1], max: [4.2, 6, 6]}}, {box: {min: [4, -6, -1], max: [4.2, -0.3, 6]}}]`, obca.OK, 9.5, ""},

	"start inside the margin": {carFromOrigin + "goal: {x: 9, y: 0}\nobstacles: [{name: van, box: {min: [-5, -1], max: [-1.03, 1]}}]", obca.Tight, 7, "start is only 0.03 m from van"},
	"start in collision":      {carFromOrigin + "goal: {x: 9, y: 0}\nobstacles: [{name: post, point: [1, 0]}]", obca.Failed, 0, "start overlaps post"},
	"goal in collision":       {carFromOrigin + "goal: {x: 9, y: 0}\nobstacles: [{name: post, point: [10, 0]}]", obca.Failed, 0, "goal overlaps post"},
	"goal fenced in": {carFromOrigin + `goal: {x: 18, y: 0}
obstacles: [{name: fence, polyline: [[10, -7], [28, -7], [28, 7], [10, 7], [10, -7]]}]`, obca.Failed, 0, "fence"},
	"too fast to stop": {car + `start: {x: 0, y: 0, speed: 2}
goal: {x: -6, y: 0}
obstacles: [{box: {min: [4.5, -60], max: [6, 60]}}]`, obca.Failed, 0, "too fast"},
}

func TestScenes(t *testing.T) {
	for name, scene := range scenes {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, err := scenario.Parse([]byte(scene.text), "scene.yaml")
			if err != nil {
				t.Fatal(err)
			}
			if r := plan(t, s, obca.Options{}); r.Status != scene.status || r.Duration > scene.seconds || !strings.Contains(r.Message, scene.says) {
				t.Errorf("%s in %.2f s: %s", r.Status, r.Duration, r.Message)
			}
		})
	}
}
