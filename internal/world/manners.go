package world

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
)

// Manners is what a passenger would notice of a trajectory. Lengths are the reference point's.
type Manners struct {
	Distance, Reverse float64
	GearChanges       int
	// LateralAccel is the peak acceleration across the direction of travel, seen from above.
	LateralAccel float64
}

// Manners measures a trajectory at a few instants of each interval.
func (w *World) Manners(e *dynamics.Evaluator, t traj.Trajectory) Manners {
	const samples = 4
	m, x, rolls := Manners{GearChanges: w.GearChanges(t)}, make([]float64, len(w.Start)), w.Traits.Find(motion.Speed) >= 0
	for k, u := range t.U {
		copy(x, t.X[k])
		step := (t.T[k+1] - t.T[k]) / samples
		before, turn := e.Velocity(x, u)
		from := math.Copysign(before.Norm(), w.Speed(x, u))
		for range samples {
			lateral := math.Abs(from * turn)
			e.Advance(x, u, step, 1, x)
			velocity, rate := e.Velocity(x, u)
			to := math.Copysign(velocity.Norm(), w.Speed(x, u))
			if lateral = max(lateral, math.Abs(to*rate)); !rolls { // its heading says nothing of its way
				lateral = math.Abs(before.Cross(velocity).Z) / step / max(math.Hypot(before.X+velocity.X, before.Y+velocity.Y)/2, traj.StandingSpeed)
			}
			reverse := step * meanAbove(-from, -to)
			m.Distance, m.Reverse, m.LateralAccel = m.Distance+step*meanAbove(from, to)+reverse, m.Reverse+reverse, max(m.LateralAccel, lateral)
			before, from, turn = velocity, to, rate
		}
	}
	return m
}

// meanAbove is the mean of the part above 0 of a value that runs evenly from a to b.
func meanAbove(a, b float64) float64 {
	if high := max(a, b); a*b < 0 {
		return high * high / (2 * math.Abs(a-b))
	}
	return max(a+b, 0) / 2
}

// Speed is the state or input whose sign is the gear, or 0 for a vehicle without gears.
func (v *Vehicle) Speed(x, u []float64) float64 {
	switch i := v.Traits.Find(motion.Speed); {
	case i < 0:
		return 0
	case i < len(x):
		return x[i]
	default:
		return u[i-len(x)]
	}
}

// Gears returns the gear at each knot, as 1 or −1. A vehicle that stands is in the gear that it came
// in, or at first in the one that it sets off in. All are 0 if it never rolls.
func (v *Vehicle) Gears(t traj.Trajectory) []float64 {
	gears := make([]float64, len(t.X))
	for k := 0; k < len(gears) && len(t.U) > 0; k++ {
		if speed := v.Speed(t.X[k], t.U[min(k, len(t.U)-1)]); math.Abs(speed) > traj.StandingSpeed {
			gears[k] = math.Copysign(1, speed)
		} else if k > 0 {
			gears[k] = gears[k-1]
		}
	}
	for k := slices.IndexFunc(gears, func(gear float64) bool { return gear != 0 }); k > 0; k-- {
		gears[k-1] = gears[k]
	}
	return gears
}

// GearChanges counts the changes between forwards and reverse.
func (v *Vehicle) GearChanges(t traj.Trajectory) int { return len(slices.Compact(v.Gears(t))) - 1 }
