package scenegen

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// drone returns the paper's quadcopter with another body, and other limits.
func (r random) drone(length float64) scenario.Vehicle {
	v := must(scenario.Example("quadcopter-window")).Vehicle
	v.Limits["velocity"], v.Limits["tilt"] = plusMinus(r.between(1, 2)), plusMinus(r.between(0.2, 0.5))
	if v.Shape = (scenario.Ball{Radius: length / 2}); r.chance(0.3) {
		v.Shape = scenario.Ellipsoid{Radii: []float64{length / 2, length / 2, length / 5}}
	}
	return v
}

// flyer flies a quadcopter by a cascade of proportional controllers: position, velocity, attitude and body rates.
type flyer struct {
	*driver
	vehicle scenario.Vehicle
}

func newFlyer(r random, w *world.World, v scenario.Vehicle, length float64) flyer {
	const tick = 0.01 // s: short against the fastest loop
	return flyer{&driver{
		random: r, world: w, evaluator: w.System.Evaluator(), driven: []int{w.State("vx")}, length: length, tick: tick,
		track: traj.Trajectory{T: []float64{0}, X: [][]float64{w.Start}},
	}, v}
}

func (d *driver) flies() bool { return d.world.Dim == 3 }

func (f flyer) leg(_ bool, lengths float64) {
	at, towards := position(f.world, f.state()), f.angle()
	for range 2 {
		f.flyTo(at, f.state()[f.world.Yaw()], f.length)
		towards += f.between(-1, 1)
		at = at.Add(heading(towards).Add(geom.Vec{Z: f.between(-0.4, 0.4)}).Scale((1 + lengths) * f.length))
	}
	f.flyTo(at, f.state()[f.world.Yaw()]+f.between(-1, 1), hovering)
}

func (f flyer) straightOn(reverse bool) float64 {
	yaw, metres := f.state()[f.world.Yaw()], f.length*f.between(0.5, 2)
	if reverse {
		metres = -metres
	}
	f.flyTo(position(f.world, f.state()).Add(heading(yaw).Scale(metres)), yaw, hovering)
	return usable * metres
}

// hovering is how near to its target, in every state, a drone counts as at rest there.
const hovering = 1e-4

// flyTo flies until every state is near to that of a hover at the target.
func (f flyer) flyTo(target geom.Vec, yaw, near float64) {
	cruise := f.speed().Max * f.between(0.4, 0.8)
	for {
		miss := slices.Clone(f.state())
		miss[0], miss[1], miss[2], miss[5] = miss[0]-target.X, miss[1]-target.Y, miss[2]-target.Z, miss[5]-yaw
		if max(slices.Max(miss), -slices.Min(miss)) < near {
			return
		}
		f.apply(f.rotors(target, yaw, cruise))
	}
}

// rotors returns the inputs for one tick.
func (f flyer) rotors(target geom.Vec, wantedYaw, cruise float64) []float64 {
	// The gains are in 1/s, each about a third of the next. The rotors have little torque about the vertical.
	const positionGain, velocityGain, attitudeGain, rateGain, yawGain, yawRateGain, gravity = 0.9, 2.7, 9, 30, 1.2, 4, 9.81
	shorten := func(v geom.Vec, most float64) geom.Vec { return v.Scale(most / max(v.Norm(), most)) }
	x, p, fastest := f.state(), f.vehicle.Parameters, 0.7*f.vehicle.Limits["body_rate"].Max
	roll, pitch, yaw := x[3], x[4], x[5]
	velocity := shorten(target.Sub(position(f.world, x)).Scale(positionGain), cruise)
	accel := shorten(velocity.Sub(geom.Vec{X: x[6], Y: x[7], Z: x[8]}).Scale(velocityGain), 0.5*gravity*f.vehicle.Limits["tilt"].Max)
	wantedRoll, wantedPitch := -accel.Dot(heading(yaw+math.Pi/2))/gravity, accel.Dot(heading(yaw))/gravity

	// These are sums and differences of the squares of the rotors' speeds.
	lever := p["arm"][0] * p["thrust_coefficient"][0]
	lift := p["mass"][0] * (gravity + accel.Z) / (math.Cos(roll) * math.Cos(pitch)) / p["thrust_coefficient"][0]
	rolling := p["inertia"][0] * rateGain * (clamp(attitudeGain*(wantedRoll-roll), fastest) - x[9]) / lever
	pitching := p["inertia"][1] * rateGain * (clamp(attitudeGain*(wantedPitch-pitch), fastest) - x[10]) / lever
	yawing := p["inertia"][2] * yawRateGain * (clamp(yawGain*(wantedYaw-yaw), fastest) - x[11]) / p["moment_coefficient"][0]
	odd, even := (lift+yawing)/4, (lift-yawing)/4
	return []float64{math.Sqrt(odd - pitching/2), math.Sqrt(even + rolling/2), math.Sqrt(odd + pitching/2), math.Sqrt(even - rolling/2)}
}

// direction returns a random unit vector in the vehicle's space.
func (d *driver) direction() geom.Vec {
	if d.flies() {
		return geom.Vec{X: d.NormFloat64(), Y: d.NormFloat64(), Z: d.NormFloat64()}.Unit()
	}
	return heading(d.angle())
}

// solidShape is shape, in space.
func (c *crowd) solidShape() func(at geom.Vec) scenario.Shape {
	round, turn := c.chance(0.3), [3]float64{c.angle(), c.angle() / 2, c.angle()}
	size := []float64{c.length * c.ratio(1, 5), c.length * c.ratio(0.5, 3), c.length * c.ratio(0.2, 1)}
	return func(at geom.Vec) scenario.Shape {
		if round {
			return scenario.Ellipsoid{Radii: []float64{size[0] / 2, size[1] / 2, size[2] / 2}, Center: c.coordinates(at), RPY: turn}
		}
		return scenario.Box{Size: size, Center: c.coordinates(at), RPY: turn}
	}
}
