package main

import "github.com/obca/obca/scenario"

const (
	car   = "vehicle: {model: car, wheelbase: 2.7, shape: {box: {min: [-0.9, -0.9], max: [3.6, 0.9]}}, limits: {speed: [-1.6, 2], accel: 1, steer: 0.6, steer_rate: 0.6}}\n"
	robot = "vehicle: {model: diffdrive, shape: {box: {size: [0.9, 0.6]}}, limits: {speed: 0.8, accel: 0.5, yaw_rate: 1, yaw_accel: 1.5}}\n"
)

// panel is a scene with a key, and the way to take that key out of it.
type panel struct {
	title, scene string
	without      func(s *scenario.Scenario)
}

var panels = []panel{
	{"preferred_margin: 0.8", robot + `
start: {x: 0, y: 1.5}
goal: {x: 8.5, y: 6, yaw: 1.5708}
preferred_margin: 0.8
obstacles: [{box: {min: [-1, 3], max: [7, 7]}}, {polyline: [[-1, 0], [10, 0], [10, 7]]}, {box: {min: [3, 0], max: [3.2, 0.9]}}, {box: {min: [3, 2.1], max: [3.2, 3]}}]`,
		func(s *scenario.Scenario) { s.PreferredMargin = 0 }},
	{"an obstacle's margin: 1", robot + `
start: {x: 0, y: 0}
goal: {x: 9, y: 0}
obstacles: [{circle: {radius: 0.3, center: [4.5, 0.2]}, margin: 1}, {polyline: [[-1, 1.6], [10, 1.6]]}, {polyline: [[-1, -2], [10, -2]]}]`,
		func(s *scenario.Scenario) { s.Obstacles[0].Margin = nil }},
	{"limits.lateral_accel: 3", `
vehicle: {model: car, wheelbase: 2.7, length: 4.5, width: 1.8, rear_overhang: 0.9, limits: {speed: 14, accel: 2.5, steer: 0.6, steer_rate: 0.6, lateral_accel: 3}}
start: {x: -35, y: -1.75, speed: 12}
goal: {x: 1.75, y: 20, yaw: 1.5708, speed: 9}
margin: 0.3
obstacles: [{box: {min: [-38, 3.5], max: [-3.5, 25]}}, {polyline: [[-38, -3.5], [3.5, -3.5], [3.5, 25]]}]`,
		func(s *scenario.Scenario) { delete(s.Vehicle.Limits, "lateral_accel") }},
	{"cost.reverse: 1", car + `
start: {x: 0, y: 0}
goal: {x: -30, y: 9, yaw: any}
cost: {reverse: 1}`,
		func(s *scenario.Scenario) { s.Cost.Reverse = 0 }},
	{"cost.gear_change: 20", car + `
start: {x: 0, y: 0}
goal: {x: 0, y: 2, yaw: 3.1416}
cost: {gear_change: 20}`,
		func(s *scenario.Scenario) { s.Cost.GearChange = 0 }},
	{"cost.distance: 5", `
vehicle: {model: diffdrive, shape: {box: {size: [0.9, 0.6]}}, limits: {speed: [0, 1.5], accel: 1, yaw_rate: 0.5, yaw_accel: 1}}
start: {x: 0, y: 0, yaw: 1.5708}
goal: {x: 8, y: 0, yaw: -1.5708}
cost: {distance: 5}`,
		func(s *scenario.Scenario) { s.Cost.Distance = 0 }},
	{"via", car + `
start: {x: 0, y: 0}
goal: {x: 40, y: 0}
via: [{x: 13, y: 8}, {x: 27, y: -6, tolerance: {position: 1.5}}]`,
		func(s *scenario.Scenario) { s.Via = nil }},
	{"goal.approach: 1", robot + `
start: {x: -3, y: 1.3}
goal: {x: 0, y: 0.7, yaw: -1.5708, approach: 1}
obstacles: [{box: {min: [-3.5, -0.2], max: [1.5, 0]}}]`,
		func(s *scenario.Scenario) { s.Approach = 0 }},
	{"tolerance: {along: 9, across: 0.05}", car + `
start: {x: 0, y: 4}
goal: {x: 24, y: 0, tolerance: {along: 9, across: 0.05}}
obstacles: [{box: {min: [-2, -2.5], max: [36, -1.4]}}]`,
		func(s *scenario.Scenario) { s.Tolerance = scenario.Tolerance{} }},
}
