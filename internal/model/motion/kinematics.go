package motion

import (
	"math"
	"math/rand/v2"

	"github.com/obca/obca/geom"
)

// Kinematics is what the search knows of a vehicle. It serves one goroutine.
type Kinematics struct {
	// Drive gives the shapes of the paths.
	Drive Drive
	// Linkage is nil for a single body that lies at the configuration's pose.
	Linkage Linkage
	// Gears says how quickly it moves in each gear. One that it lacks has no Top.
	Gears [GearCount]Gearing
	// Pace times a move that begins at the given heading.
	Pace func(yaw float64, m Move) Pace
	// Project reads a state. Entries that are free are NaN, and so is what depends on them.
	Project func(x []float64) Projection
	// Lift writes a sample as states and then inputs. They are NaN to begin with, and it may leave
	// those that follow by differentiation, or that may as well be at rest.
	Lift func(s Sample, z []float64)
}

// Projection is a state as the search sees it.
type Projection struct {
	Config
	Velocity Move
	Steering geom.Vec // as in Pace
}

// Sample is an instant of a timed path. The velocity is Rate × Direction. They are given apart
// because a vehicle that stands still must steer all the same.
type Sample struct {
	Config
	Direction Move // never zero
	Rate      float64
	Accel     geom.Vec // of the pose's origin
}

// Velocity is the move of one second.
func (s *Sample) Velocity() Move { return s.Direction.Part(s.Rate) }

// Pace is how a vehicle drives a move when it need not slow down for anything else.
type Pace struct {
	Seconds float64 // +Inf if it cannot
	// Steering is whatever must change before another move can follow, such as the angle of the
	// wheels. It is scaled so that a change takes as many seconds as it is long.
	Steering geom.Vec
}

// Gear is a way of moving. To change from one to another, a vehicle stops.
type Gear uint8

// The gears.
const (
	Neutral Gear = iota
	Forward
	Reverse
	SpinLeft // on the spot
	SpinRight
	GearCount
)

// Gear is the one that the move is driven in. Sliding counts as forwards.
func (m *Move) Gear() Gear {
	switch {
	case m.Length < 0:
		return Reverse
	case m.Length > 0 || m.Shift != (geom.Vec{}):
		return Forward
	case m.Turn > 0:
		return SpinLeft
	case m.Turn < 0:
		return SpinRight
	}
	return Neutral
}

// Gearing is a gear's top speed, in m/s or for a spin in rad/s, and the seconds that it takes to
// get from rest to that speed, and back.
type Gearing struct{ Top, Rise, Fall float64 }

// Gearings returns the two gears of a speed and an acceleration: the positive, then the negative.
func Gearings(speed, accel Range) (positive, negative Gearing) {
	const feeble = 1e-3 // of the acceleration the other way, where there is none
	up, down := max(accel.Max, -feeble*accel.Min), max(-accel.Min, feeble*accel.Max)
	return Gearing{speed.Max, speed.Max / up, speed.Max / down}, Gearing{-speed.Min, -speed.Min / down, -speed.Min / up}
}

// Scale is the measures, mostly in metres, that the search works with.
type Scale struct {
	Size   float64 // of the leading body
	Axis   float64 // the direction of its length in its own frame, rad
	Lever  float64 // turning it by θ changes no clearance by more than Lever·θ
	Radius float64 // of a usual turn, which makes a radian comparable to a length; 0 if the heading does not matter
	Stride float64 // of a motion primitive
	Leeway float64 // the share of their limits by which the joints may exceed them
}

// Drive is a family of paths.
type Drive interface {
	// Radius returns the Scale's, given its Size and Lever.
	Radius(s Scale) float64
	// Primitives appends the moves to try from a configuration. With a negative stride they run
	// against time. Without a random source they are the few boldest; with one, any move may come up.
	Primitives(into []Move, s Scale, from *Config, stride float64, random *rand.Rand) []Move
	// Connect appends curves that join two poses exactly and are no longer than longest. They
	// ignore obstacles and joints. Successive variants may give other curves.
	Connect(into []Curve, s Scale, from, to Pose, longest float64, variant int) []Curve
	// Towards appends curves to a point, or to near it if that is all it can do. They end at any
	// heading, and the plainest comes first. sign is −1 for reverse.
	Towards(into []Curve, s Scale, from Pose, target geom.Vec, sign float64) []Curve
	// Detour estimates how much longer than a straight line a path is that must begin at an angle to it.
	Detour(s Scale, cos float64) float64
	// Separation quickly estimates the length of a path to a near pose, given in the frame of the first.
	Separation(s Scale, to Pose) float64
	// WithoutReverse returns those of its paths that never reverse.
	WithoutReverse() Drive
}

// Linkage is the joints of a vehicle with several bodies. They should settle when it drives forwards.
type Linkage interface {
	// Limits has each joint's range.
	Limits() []Range
	// Change writes how much the joints would change along a move, if it were short.
	Change(joints []float64, m Move, change []float64)
	// Place writes the pose of each body.
	Place(c Config, poses []Pose)
	// Settling is the distance over which an error in the joints falls by a factor e.
	Settling() float64
}

// SteerAngle is within 0.005 of atan(tan), and much quicker.
func SteerAngle(tan float64) float64 {
	const fit = 0.28
	if math.Abs(tan) <= 1 {
		return tan / (1 + fit*tan*tan)
	}
	return math.Copysign(math.Pi/2, tan) - 1/(tan+fit/tan)
}
