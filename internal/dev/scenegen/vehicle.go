package scenegen

import (
	"math"
	"math/rand/v2"

	"github.com/obca/obca/scenario"
)

// dice is a seeded source of random numbers.
type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0x6f626361))} }

func (d dice) between(lo, hi float64) float64 { return lo + (hi-lo)*d.Float64() }

// ratio is uniform in its logarithm.
func (d dice) ratio(lo, hi float64) float64 { return lo * math.Pow(hi/lo, d.Float64()) }

func (d dice) angle() float64 { return d.between(-math.Pi, math.Pi) }

func (d dice) chance(p float64) bool { return d.Float64() < p }

func plusMinus(limit float64) scenario.Range { return scenario.Range{Min: -limit, Max: limit} }

func slab(back, front, width float64) scenario.Box {
	return scenario.Box{Min: []float64{-back, -width / 2}, Max: []float64{front, width / 2}}
}

// vehicle returns a vehicle of the given length whose pace suits its size.
func (d dice) vehicle(model string, length float64) scenario.Vehicle {
	speed := math.Sqrt(length) * d.between(0.6, 1.3)
	v := scenario.Vehicle{Model: model, Limits: map[string]scenario.Range{
		"speed": {Min: -speed * d.between(0.4, 1), Max: speed},
		"accel": plusMinus(speed * d.between(0.35, 1)),
	}}
	if model == "diffdrive" {
		back := length * d.between(0.2, 0.5)
		if v.Shape = slab(back, length-back, length*d.between(0.5, 0.9)); d.chance(0.2) {
			v.Shape = scenario.Ball{Radius: length / 2}
		}
		rate := d.between(0.5, 2)
		v.Limits["yaw_rate"], v.Limits["yaw_accel"] = plusMinus(rate), plusMinus(rate*d.between(0.5, 2))
		return v
	}
	back, width := length*d.between(0.12, 0.22), length*d.between(0.35, 0.5)
	v.Shape = slab(back, length-back, width)
	v.Parameters = map[string][]float64{"wheelbase": {length * d.between(0.52, 0.65)}}
	v.Limits["steer"], v.Limits["steer_rate"] = plusMinus(d.between(0.45, 0.75)), plusMinus(d.between(0.4, 1))
	if model == "trailer" {
		towed := length * d.between(0.7, 1.4)
		v.Parameters["trailer_length"] = []float64{towed}
		if d.chance(0.5) {
			v.Parameters["hitch_offset"] = []float64{back}
		}
		v.Attachments = map[string]scenario.Shape{"trailer_shape": slab(0.25*towed, towed*d.between(0.6, 1), width)}
		v.Limits["hitch_angle"] = plusMinus(d.between(0.9, 1.3))
	}
	return v
}
