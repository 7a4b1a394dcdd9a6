package scenegen

import (
	"math"
	"math/rand/v2"

	"github.com/obca/obca/scenario"
)

// random is a seeded source of random numbers.
type random struct{ *rand.Rand }

func newRandom(seed uint64) random { return random{rand.New(rand.NewPCG(seed, 0x6f626361))} }

func (r random) between(lo, hi float64) float64 { return lo + (hi-lo)*r.Float64() }

// ratio is uniform in its logarithm.
func (r random) ratio(lo, hi float64) float64 { return lo * math.Pow(hi/lo, r.Float64()) }

func (r random) angle() float64 { return r.between(-math.Pi, math.Pi) }

func (r random) chance(p float64) bool { return r.Float64() < p }

// sign is 1 or −1.
func (r random) sign() float64 { return float64(2*r.IntN(2) - 1) }

func plusMinus(limit float64) scenario.Range { return scenario.Range{Min: -limit, Max: limit} }

func slab(back, front, width float64) scenario.Box {
	return scenario.Box{Min: []float64{-back, -width / 2}, Max: []float64{front, width / 2}}
}

// Kinds are the vehicles that Solvable knows. A "train" is a car, a differential drive or a tricycle
// with one to four trailers, and "custom" is a car with four-wheel steering, written as equations.
var Kinds = []string{"car", "diffdrive", "trailer", "omni", "tricycle", "articulated", "train", "custom"}

// length returns a length that suits the kind of vehicle.
func (r random) length(kind string) float64 {
	length := r.ratio(0.5, 12)
	switch kind {
	case "diffdrive", "omni":
		return r.ratio(0.2, 2)
	case "tricycle":
		return r.ratio(1, 4)
	}
	return length
}

// anyVehicle may have bodies that hardly let it turn.
func (r random) anyVehicle(kind string, length float64) scenario.Vehicle {
	if kind == "train" {
		return r.train(length)
	}
	speed := math.Sqrt(length) * r.between(0.6, 1.3)
	l := scenario.Limits{Speed: scenario.Range{Min: -speed * r.between(0.4, 1), Max: speed}, Accel: plusMinus(speed * r.between(0.35, 1))}
	if kind == "diffdrive" || kind == "omni" {
		return r.robot(kind, length, l)
	}
	back, width := length*r.between(0.12, 0.22), length*r.between(0.35, 0.5)
	wheelbase := length * r.between(0.52, 0.65)
	l.Steer, l.SteerRate = plusMinus(r.between(0.45, 0.75)), plusMinus(r.between(0.4, 1))
	v := scenario.Car(wheelbase, slab(back, length-back, width), l)
	switch kind {
	case "trailer":
		towed := length * r.between(0.7, 1.4)
		v.Model, v.Parameters["trailer_length"] = kind, []float64{towed}
		if r.chance(0.5) {
			v.Parameters["hitch_offset"] = []float64{back}
		}
		v.Attachments = map[string]scenario.Shape{"trailer_shape": slab(0.25*towed, towed*r.between(0.6, 1), width)}
		v.Limits["hitch_angle"] = plusMinus(r.between(0.9, 1.3))
	case "tricycle":
		if l.Steer = plusMinus(min(r.between(1.1, 2), math.Pi/2)); r.chance(0.5) {
			return scenario.Tricycle(-wheelbase, slab(length-back, back, width), l)
		}
		return scenario.Tricycle(wheelbase, v.Shape, l)
	case "articulated":
		front := wheelbase * r.between(0.3, 0.6)
		rear := wheelbase - front
		return scenario.Articulated(front, rear, slab(0.7*front, length-wheelbase-back, width), slab(back, 0.7*rear, width), l)
	case "custom":
		return fourWheelSteering(wheelbase, slab(length/2, length/2, width), l)
	}
	return v
}

func (r random) robot(kind string, length float64, l scenario.Limits) scenario.Vehicle {
	back := length * r.between(0.2, 0.5)
	var shape scenario.Shape = slab(back, length-back, length*r.between(0.5, 0.9))
	if r.chance(0.2) {
		shape = scenario.Ball{Radius: length / 2}
	}
	rate := r.between(0.5, 2)
	if l.YawRate, l.YawAccel = plusMinus(rate), plusMinus(rate*r.between(0.5, 2)); kind == "diffdrive" {
		return scenario.DiffDrive(shape, l)
	}
	l.VX, l.VY, l.Speed = l.Speed, plusMinus(l.Speed.Max*r.between(0.4, 1)), scenario.Range{}
	return scenario.Omni(shape, l)
}

func (r random) train(length float64) scenario.Vehicle {
	v := r.vehicle([]string{"car", "car", "diffdrive", "tricycle"}[r.IntN(4)], length)
	for range 1 + r.IntN(4) {
		towed := length * r.between(0.7, 1.4)
		v.Trailers = append(v.Trailers, scenario.Trailer{
			Length: towed, HitchOffset: length * max(r.between(-0.2, 0.35), 0), HitchAngle: new(plusMinus(r.between(0.9, 1.3))),
			Shape: slab(0.25*towed, towed*r.between(0.5, 0.7), length*r.between(0.35, 0.6)),
		})
	}
	return v
}

func fourWheelSteering(wheelbase float64, shape scenario.Shape, l scenario.Limits) scenario.Vehicle {
	const slip = "atan((tan(front) + tan(rear))/2)"
	return scenario.Vehicle{Model: "custom", Equations: &scenario.Equations{
		Constants: map[string]float64{"wheelbase": wheelbase},
		States: []scenario.StateEquation{
			{Name: "x", Rate: "speed*cos(yaw + " + slip + ")"},
			{Name: "y", Rate: "speed*sin(yaw + " + slip + ")"},
			{Name: "yaw", Rate: "speed*cos(" + slip + ")*(tan(front) - tan(rear))/wheelbase", Heading: true},
			{Name: "speed", Rate: "accel", Limit: &l.Speed},
			{Name: "front", Rate: "front_rate", Limit: &l.Steer},
			{Name: "rear", Rate: "rear_rate", Limit: &l.Steer},
		},
		Inputs: []scenario.Input{{Name: "accel", Limit: l.Accel}, {Name: "front_rate", Limit: l.SteerRate}, {Name: "rear_rate", Limit: l.SteerRate}},
		Bodies: []scenario.Body{{Shape: shape, X: "x", Y: "y", Yaw: "yaw"}},
	}}
}

// laggingSteering writes a car as equations, with wheels that follow the angle asked for with a time constant.
func laggingSteering(car scenario.Vehicle, lag float64) scenario.Vehicle {
	return rolling(car.Shape, "speed*tan(wheel)/wheelbase", map[string]float64{"wheelbase": car.Parameters["wheelbase"][0], "lag": lag},
		[]scenario.Input{{Name: "accel", Limit: car.Limits["accel"]}, {Name: "turn", Limit: car.Limits["steer_rate"]}},
		scenario.StateEquation{Name: "speed", Rate: "accel", Limit: new(car.Limits["speed"])},
		scenario.StateEquation{Name: "asked", Rate: "turn", Limit: new(car.Limits["steer"])},
		scenario.StateEquation{Name: "wheel", Rate: "(asked - wheel)/lag", Limit: new(car.Limits["steer"])})
}

// laggingBase writes a differential drive as equations, whose velocities follow its inputs with a time constant.
func laggingBase(base scenario.Vehicle, lag float64) scenario.Vehicle {
	return rolling(base.Shape, "yaw_rate", map[string]float64{"lag": lag},
		[]scenario.Input{{Name: "v", Limit: base.Limits["speed"]}, {Name: "w", Limit: base.Limits["yaw_rate"]}},
		scenario.StateEquation{Name: "speed", Rate: "(v - speed)/lag", Limit: new(base.Limits["speed"])},
		scenario.StateEquation{Name: "yaw_rate", Rate: "(w - yaw_rate)/lag", Limit: new(base.Limits["yaw_rate"])})
}

// rolling returns a body that moves along its heading at the state named speed, and turns at the given rate.
func rolling(shape scenario.Shape, turn string, constants map[string]float64, inputs []scenario.Input, states ...scenario.StateEquation) scenario.Vehicle {
	pose := []scenario.StateEquation{{Name: "x", Rate: "speed*cos(yaw)"}, {Name: "y", Rate: "speed*sin(yaw)"}, {Name: "yaw", Rate: turn, Heading: true}}
	return scenario.Vehicle{Model: "custom", Equations: &scenario.Equations{
		Constants: constants, States: append(pose, states...), Inputs: inputs, Bodies: []scenario.Body{{Shape: shape, X: "x", Y: "y", Yaw: "yaw"}},
	}}
}
