package main

import (
	"math"
	"math/rand/v2"

	"github.com/obca/obca/scenario"
)

// noise is the standard deviation of each sensor.
var noise = map[string]float64{"x": 0.03, "y": 0.03, "yaw": 0.035, "speed": 0.02, "steer": 0.005}

// car stands in for the real vehicle. It is 2% longer than the scenario says, its
// sensors are noisy and a little off, and it obeys one period late.
type car struct {
	x, y, yaw, speed, steer float64

	wheelbase float64
	pending   map[string]float64
	random    *rand.Rand
}

func newCar(s *scenario.Scenario, random *rand.Rand) *car {
	return &car{
		x: s.Start["x"], y: s.Start["y"], yaw: s.Start["yaw"],
		wheelbase: 1.02 * s.Vehicle.Parameters["wheelbase"][0], random: random,
	}
}

func (c *car) measure() scenario.State {
	state := scenario.State{"x": c.x, "y": c.y, "yaw": c.yaw, "speed": 1.02 * c.speed, "steer": c.steer - 0.01}
	for _, name := range []string{"x", "y", "yaw", "speed", "steer"} {
		state[name] += noise[name] * c.random.NormFloat64()
	}
	return state
}

// drive takes an input, and moves for one period under the one before it.
func (c *car) drive(input map[string]float64) {
	const steps = 50
	const dt = period / steps
	for range steps {
		c.x += dt * c.speed * math.Cos(c.yaw)
		c.y += dt * c.speed * math.Sin(c.yaw)
		c.yaw += dt * c.speed * math.Tan(c.steer) / c.wheelbase
		c.speed += dt * c.pending["accel"]
		c.steer += dt * c.pending["steer_rate"]
	}
	c.pending = input
}
