package main

import (
	"math"
	"math/rand/v2"
	"sort"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// car stands in for the real vehicle: its tyres slip, and its drive is uneven.
type car struct {
	x, y, yaw, speed, steer float64

	wheelbase float64
	limits    map[string]scenario.Range
	random    *rand.Rand
}

func newCar(s *scenario.Scenario, random *rand.Rand) *car {
	return &car{
		x: s.Start["x"], y: s.Start["y"], yaw: s.Start["yaw"],
		wheelbase: s.Vehicle.Parameters["wheelbase"][0], limits: s.Vehicle.Limits, random: random,
	}
}

// measure returns the state. A start must lie within the limits, so a measurement is clamped to them.
func (c *car) measure() scenario.State {
	state := scenario.State{"x": c.x, "y": c.y, "yaw": c.yaw, "speed": c.speed, "steer": c.steer}
	for _, name := range []string{"speed", "steer"} {
		state[name] = min(max(state[name], c.limits[name].Min), c.limits[name].Max)
	}
	return state
}

// drive applies a trajectory's inputs for some seconds.
func (c *car) drive(t obca.Trajectory, seconds float64) {
	const steps = 200
	dt := seconds / steps
	slip, push := 0.01*c.random.NormFloat64(), 1+0.02*c.random.NormFloat64() // rad; a factor
	for i := range steps {
		k := sort.SearchFloat64s(t.T, (float64(i)+0.5)*dt) - 1
		if k < 0 || k >= len(t.Inputs) {
			return
		}
		c.x += dt * c.speed * math.Cos(c.yaw+slip)
		c.y += dt * c.speed * math.Sin(c.yaw+slip)
		c.yaw += dt * c.speed * math.Tan(c.steer) / c.wheelbase
		c.speed += dt * t.Inputs[k][0] * push
		c.steer += dt * t.Inputs[k][1]
	}
}
