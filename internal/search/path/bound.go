package path

import (
	"math"

	"github.com/obca/obca/internal/model/motion"
)

// AtLeast is a quick lower bound on the cost of a whole path, given its part from the start, its part
// from the goal and the moves between them. It leaves out their steering, and takes them at top speed.
func (v *Vehicle) AtLeast(a, b *Cost, moves []motion.Move) float64 {
	total, gear, run, steered := a.closed+a.penalty+b.closed+b.penalty, a.gear, a.run, a.steered
	for i := range moves {
		m := &moves[i]
		if g := m.Gear(); g != gear {
			total += v.freeRunSeconds(gear, run, steered)
			gear, run, steered = g, 0, 0
		}
		if gear < motion.SpinLeft {
			run += m.Distance() * v.perTop[gear]
		} else {
			run += math.Abs(m.Turn) * v.perTop[gear]
		}
	}
	if b.gear == gear || gear == motion.Neutral {
		return total + v.freeRunSeconds(b.gear, run+b.run, steered+b.steered)
	}
	return total + v.freeRunSeconds(gear, run, steered) + v.freeRunSeconds(b.gear, b.run, b.steered)
}

// Cruising is what steps would cost if the vehicle were always at its top speed, and never had to steer.
// As much of a slow gear as it takes to park counts as fast.
func (v *Vehicle) Cruising(steps []Step) (seconds float64) {
	const parkingSizes = 2
	driven, parking := motion.Neutral, parkingSizes*v.Size
	for i := range steps {
		if g, distance := steps[i].Gear(), steps[i].Distance(); g < motion.SpinLeft {
			seconds += distance*(v.perTop[g]+v.PerMetre[g]) + steps[i].Toll + v.changePenalty(driven, g)
			if slower := v.perTop[g] - 1/v.Fastest; slower > 0 {
				seconds, parking = seconds-min(distance, parking)*slower, max(parking-distance, 0)
			}
			driven = g
		}
	}
	return seconds
}
