package simulate

import (
	"testing"

	"github.com/obca/obca/scenario"
)

// Each would turn more sharply than its bodies allow, and the train would cross its tail.
func TestADrivenVehicleKeepsClearOfItself(t *testing.T) {
	const cart = "{length: 1.2, hitch_offset: 0.5, hitch_angle: 1.2, shape: {box: {min: [-0.3, -0.4], max: [0.8, 0.4]}}}"
	for name, scene := range map[string]string{
		"loader": `vehicle: {model: articulated, front_length: 1.5, rear_length: 1.5, shape: {box: {min: [-1.25, -1.2], max: [2.6, 1.2]}},
  rear_shape: {box: {min: [-2, -1.2], max: [1.25, 1.2]}}, limits: {speed: 2, accel: 1, steer: 1, steer_rate: 0.5}}
goal: {x: 0, y: 12, yaw: 3.14}`,
		"caravan": `vehicle: {model: car, wheelbase: 2.7, shape: {box: {min: [-0.9, -0.9], max: [3.6, 0.9]}}, limits: {speed: [-1, 2], accel: 1, steer: 0.6, steer_rate: 0.6},
  trailers: [{length: 4, hitch_offset: 1.1, shape: {box: {min: [-2, -1.1], max: [3.5, 1.1]}}}]}
goal: {x: 0, y: 8, yaw: 3.14}`,
		"train": `x-cart: &c ` + cart + `
vehicle: {model: car, wheelbase: 0.9, shape: {box: {min: [-0.3, -0.35], max: [1.1, 0.35]}},
  limits: {speed: [0, 1.2], accel: 0.5, steer: 0.876, steer_rate: 0.8}, trailers: [*c, *c, *c, *c, *c, *c, *c, *c]}
goal: {x: -2, y: -2, yaw: -1.57}`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			seeds := uint64(1)
			if *long {
				seeds = 8
			}
			for seed := range seeds {
				s, err := scenario.Parse([]byte("version: 1\nstart: {x: 0, y: 0}\n"+scene), "")
				if err != nil {
					t.Fatal(err)
				}
				if run := mustDrive(t, s, randomLoop(t, s, seed), seed); run.Contact || !run.Arrived {
					t.Errorf("seed %d: at %.1f s, after %d plans, %s", seed, run.Duration, run.Plans, run.Message)
				}
			}
		})
	}
}
