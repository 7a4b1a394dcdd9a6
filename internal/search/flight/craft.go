package flight

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/vehicle"
)

// spot is a position and a yaw.
type spot struct {
	geom.Vec
	yaw float64
}

func (a spot) towards(b spot, fraction float64) spot {
	return spot{a.Add(b.Sub(a.Vec).Scale(fraction)), a.yaw + fraction*(b.yaw-a.yaw)}
}

func axes(v geom.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

const missing = -1

// craft is the vehicle as the search sees it.
type craft struct {
	flies bool // the model is the quadcopter's
	turns bool // the search chooses the yaw
	faces bool // the yaw follows the path

	// Places of the states, or missing.
	position, velocity              [3]int
	yaw, yawRate, speed, roll, tilt int

	top      [3][2]float64 // speed against and along each axis
	fastest  float64
	accel    float64
	turnRate float64
	reach    float64
	lever    float64 // a turn by θ changes no clearance by more than lever·θ
	girth    float64 // half the body's least extent
}

func named(states []vehicle.Variable, names ...string) int {
	return slices.IndexFunc(states, func(v vehicle.Variable) bool { return slices.Contains(names, v.Name) })
}

// limit returns how far a state can go against and along its axis, where that is known.
func limit(states []vehicle.Variable, i int, fallback float64) [2]float64 {
	both := [2]float64{fallback, fallback}
	if i != missing {
		for side, bound := range [2]float64{-states[i].Min, states[i].Max} {
			if !math.IsInf(bound, 0) {
				both[side] = max(bound, 1e-3*fallback)
			}
		}
	}
	return both
}

func newCraft(w *world.World) craft {
	states := w.Model.States
	c := craft{
		flies:    w.Drive.Kind == builtin.Flying,
		position: [3]int{named(states, "x"), named(states, "y"), named(states, "z")},
		velocity: [3]int{named(states, "vx"), named(states, "vy"), named(states, "vz")},
		yaw:      named(states, "yaw"), yawRate: named(states, "r", "yaw_rate"), speed: named(states, "speed", "v"),
		roll: named(states, "roll"), tilt: named(states, "pitch"),
		girth: math.Inf(1),
	}
	if w.Dim == 2 {
		c.position[2] = missing
	}
	for axis, i := range c.velocity {
		c.top[axis] = limit(states, i, limit(states, c.speed, 1)[1])
		c.fastest = max(c.fastest, c.top[axis][0], c.top[axis][1])
	}
	rates := limit(states, c.yawRate, 1)
	c.turnRate, c.accel = min(rates[0], rates[1]), c.fastest
	if w.Drive.Accel > 0 { // it takes time to tilt, too
		c.accel = min(0.7*w.Drive.Accel, 4*c.fastest)
	}
	c.measure(w)
	c.turns, c.faces = c.flies && c.lever > 1e-3*c.reach, !c.flies && c.yaw != missing && c.velocity[0] == missing
	return c
}

func (c *craft) measure(w *world.World) {
	for _, body := range w.Bodies {
		c.reach = max(c.reach, body.Reach)
		for _, part := range body.Parts {
			lo, hi := geom.Bounds(part, geom.Identity())
			size := axes(hi.Sub(lo))
			c.lever, c.girth = max(c.lever, world.Lever(part)), min(c.girth, slices.Min(size[:w.Dim])/2)
		}
	}
}

func pick(x []float64, at [3]int) geom.Vec {
	var v [3]float64
	for axis, i := range at {
		if i != missing {
			v[axis] = x[i]
		}
	}
	return geom.Vec{X: v[0], Y: v[1], Z: v[2]}
}

func put(x []float64, i int, value float64) {
	if i != missing {
		x[i] = value
	}
}

func (c *craft) spotOf(x []float64) spot {
	s := spot{Vec: pick(x, c.position)}
	if c.yaw != missing {
		s.yaw = x[c.yaw]
	}
	return s
}

func (c *craft) writeSpot(x []float64, s spot) {
	for axis, value := range axes(s.Vec) {
		put(x, c.position[axis], value)
	}
	put(x, c.yaw, s.yaw)
}

// seconds is the time from one spot to another at top speed. Velocity limits hold for each axis,
// so it is a maximum norm; a single speed limit makes it Euclidean.
func (c *craft) seconds(a, b spot) float64 {
	d := b.Sub(a.Vec)
	if c.velocity[0] == missing {
		return d.Norm() / c.fastest
	}
	t := math.Abs(b.yaw-a.yaw) / c.turnRate
	for axis, length := range axes(d) {
		if top := &c.top[axis]; length > t*top[1] {
			t = length / top[1]
		} else if -length > t*top[0] {
			t = -length / top[0]
		}
	}
	return t
}

// straightness is the weight of Euclidean length in a price. Many paths are equally quick in the
// maximum norm, and the shortest of them needs the least acceleration.
const straightness = 0.25

func (c *craft) price(a, b spot) float64 {
	return c.seconds(a, b) + straightness*(b.Sub(a.Vec).Norm()/c.fastest+math.Abs(b.yaw-a.yaw)/c.turnRate)
}
