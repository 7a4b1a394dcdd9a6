package obca_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/obca/obca/scenario"
)

const (
	rollingStates = `{name: x, rate: speed*cos(yaw)}, {name: y, rate: speed*sin(yaw)}, `
	steeredStates = rollingStates + `{name: yaw, rate: speed*tan(wheel)/1.2, heading: true}, `
	smallBody     = `{shape: {box: {min: [-0.3, -0.4], max: [1.4, 0.4]}}, x: x, y: y, yaw: yaw}`
)

// lagging has vehicles as users write them, with the constant lag.
var lagging = map[string]string{
	"steering that lags": `
  states: [` + steeredStates + `{name: speed, rate: accel, limit: [-1, 1.5]}, {name: asked, rate: turn, limit: 0.7}, {name: wheel, rate: (asked - wheel)/lag, limit: 0.7}]
  inputs: [{name: accel, limit: 1}, {name: turn, limit: 0.8}]
  bodies: [` + smallBody + `]`,
	"a car that follows setpoints": `
  states: [` + steeredStates + `{name: speed, rate: (v - speed)/lag, limit: [-1, 1.5]}, {name: wheel, rate: (asked - wheel)/lag}]
  inputs: [{name: v, limit: [-1, 1.5]}, {name: asked, limit: 0.7}]
  bodies: [` + smallBody + `]`,
	"a servo that rings": `
  states: [` + steeredStates + `{name: speed, rate: accel, limit: [-1, 1.5]}, {name: wheel, rate: swing, limit: 0.7},
    {name: swing, rate: (asked - wheel)/lag^2 - swing/lag}]
  inputs: [{name: accel, limit: 1}, {name: asked, limit: 0.7}]
  bodies: [` + smallBody + `]`,
	"a servo that saturates": `
  states: [` + steeredStates + `{name: speed, rate: accel, limit: [-1, 1.5]}, {name: wheel, rate: 2*tanh((asked - wheel)/(2*lag)), limit: 0.7}]
  inputs: [{name: accel, limit: 1}, {name: asked, limit: 0.7}]
  bodies: [` + smallBody + `]`,
	"a base that follows velocities": `
  states: [` + rollingStates + `{name: yaw, rate: yaw_rate, heading: true}, {name: speed, rate: (v - speed)/lag, limit: [-1, 1.5]},
    {name: yaw_rate, rate: (w - yaw_rate)/lag, limit: 1.2}]
  inputs: [{name: v, limit: [-1, 1.5]}, {name: w, limit: 1.2}]
  bodies: [` + smallBody + `]`,
	"a tractor with a trailer": `
  states: [` + steeredStates + `{name: speed, rate: push, limit: [-1, 1.5]}, {name: push, rate: (accel - push)/lag},
    {name: asked, rate: turn, limit: 0.7}, {name: wheel, rate: (asked - wheel)/lag}, {name: towed, rate: speed*sin(yaw - towed)/2, heading: true}]
  inputs: [{name: accel, limit: 1}, {name: turn, limit: 0.8}]
  constraints: [{name: hitch, value: yaw - towed, limit: 1}]
  bodies: [` + smallBody + `, {shape: {box: {min: [-0.3, -0.4], max: [1, 0.4]}}, x: x - 2*cos(towed), y: y - 2*sin(towed), yaw: towed}]`,
	"a drone with motor lag": `
  states: [{name: x, rate: vx}, {name: y, rate: vy}, {name: z, rate: vz}, {name: roll, rate: p, limit: 0.4}, {name: pitch, rate: q, limit: 0.4},
    {name: vx, rate: 0.12*(a^2 + b^2 + c^2 + d^2)*sin(pitch)*cos(roll), limit: 1.5}, {name: vy, rate: -0.12*(a^2 + b^2 + c^2 + d^2)*sin(roll), limit: 1.5},
    {name: vz, rate: 0.12*(a^2 + b^2 + c^2 + d^2)*cos(pitch)*cos(roll) - 9.72, limit: 1.5}, {name: p, rate: 3*(b^2 - d^2), limit: 3}, {name: q, rate: 3*(c^2 - a^2), limit: 3},
    {name: a, rate: (ua - a)/lag}, {name: b, rate: (ub - b)/lag}, {name: c, rate: (uc - c)/lag}, {name: d, rate: (ud - d)/lag}]
  inputs: [{name: ua, limit: [1, 8], rest: 4.5}, {name: ub, limit: [1, 8], rest: 4.5}, {name: uc, limit: [1, 8], rest: 4.5}, {name: ud, limit: [1, 8], rest: 4.5}]
  bodies: [{shape: {sphere: {radius: 0.3}}, x: x, y: y, z: z, roll: roll, pitch: pitch, yaw: 0}]`,
}

// lagScenes has each one's keys, and a duration that a vehicle without a lag keeps to.
var lagScenes = map[string]struct {
	keys    string
	seconds float64
}{
	"round a box":  {"start: {x: 0, y: 0}\ngoal: {x: 12, y: 0}\nobstacles: [{box: {min: [5, -4], max: [6, 1]}}]", 11},
	"far":          {"start: {x: 0, y: 0}\ngoal: {x: 150, y: 40}", 106},
	"into a bay":   {"start: {x: 4, y: 3}\ngoal: {x: 0, y: 0}\nobstacles: [{box: {min: [-4, 0.7], max: [1, 5]}}, {box: {min: [-4, -5], max: [1, -0.7]}}]", 7},
	"by a stop":    {"start: {x: 0, y: 0}\nvia: [{x: 5, y: 1, speed: 0}]\ngoal: {x: 12, y: 0, approach: 1}\nhold: 5", 13},
	"after a gate": {"start: {x: 0, y: 0}\ngoal: {x: 10, y: 0}\nbounds: {min: [-1, -1], max: [11, 1]}\nobstacles: [{box: {min: [3, -3], max: [4, 3]}, motion: [{t: 20}, {t: 22, y: 8}]}]", 28},
	"round a bend, after a long wait": {"start: {x: 0, y: 0, speed: 0.5}\ngoal: {x: 4, y: 8, yaw: 1.2, tolerance: {yaw: 1.2}}\nbounds: {min: [-1, -1], max: [5, 9]}\n" +
		"obstacles: [{box: {min: [-3, 4.5], max: [8, 5]}, motion: [{t: 2000}, {t: 2002, x: 20}]}]", 2008},
	"over a wall": {"start: {x: 0, y: 0, z: 1, a: 4.5, b: 4.5, c: 4.5, d: 4.5}\ngoal: {x: 8, y: 3, z: 1, a: 4.5, b: 4.5, c: 4.5, d: 4.5}\nhold: 5\n" +
		"obstacles: [{box: {min: [3, -9, -9], max: [4, 9, 2]}}]", 6.5},
}

func TestEquationsWithALagJustWork(t *testing.T) {
	lags := []float64{0.3, 0.02}
	if *long {
		lags = []float64{1, 0.5, 0.3, 0.1, 0.03, 0.01, 0.003}
	}
	for name, vehicle := range lagging {
		for place, scene := range lagScenes {
			if strings.Contains(name, "drone") != strings.Contains(scene.keys, "z: ") || place == "far" && !*long {
				continue
			}
			for _, lag := range lags {
				t.Run(fmt.Sprint(name, "/", place, "/", lag), func(t *testing.T) {
					t.Parallel()
					s, err := scenario.Parse(fmt.Appendf(nil, "%s\nvehicle:\n  model: custom\n  constants: {lag: %v}%s", scene.keys, lag, vehicle), "lag.yaml")
					if err != nil {
						t.Fatal(err)
					}
					r := planOK(t, s, alone)
					longest := scene.seconds + 8*lag
					if len(s.Vehicle.Equations.Bodies) > 1 && place == "into a bay" { // it must straighten its trailer first
						longest += 8
					}
					if r.Duration > longest || len(r.T) > 1000 {
						t.Errorf("it takes %.2f s, and %d knots", r.Duration, len(r.T))
					}
				})
			}
		}
	}
}
