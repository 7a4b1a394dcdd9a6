package motion

import (
	"math/rand/v2"

	"github.com/obca/obca/geom"
)

// Holonomic is the Drive of a vehicle that moves in any direction, whichever way it faces. Its
// paths are straight lines.
type Holonomic struct {
	Dim   int
	Turns bool // it has a heading, and can change it
}

// Radius implements Drive.
func (h Holonomic) Radius(s Scale) float64 {
	if !h.Turns {
		return 0
	}
	return s.Lever
}

var axes = [3]geom.Vec{{X: 1}, {Y: 1}, {Z: 1}}

// Primitives implements Drive: both ways along each of the body's axes, and two spins if the heading matters.
func (h Holonomic) Primitives(into []Move, s Scale, from *Config, stride float64, dice *rand.Rand) []Move {
	spread := func(most float64) float64 { return most * (2*dice.Float64() - 1) }
	for _, axis := range axes[:h.Dim] {
		for _, sign := range signs {
			m := Move{Shift: axis.Scale(sign * stride)}
			if dice != nil {
				if dice.IntN(2) == 0 {
					m.Shift = m.Shift.Add(axes[dice.IntN(h.Dim)].Scale(spread(stride)))
				}
				if s.Radius > 0 && dice.Float64() < gentleChance {
					m.Turn = spread(spinStep)
				}
				m = m.Part(shortestShare + (1-shortestShare)*dice.Float64())
			}
			m.Shift = Pose{Yaw: from.Yaw}.Place(m.Shift)
			into = append(into, m)
		}
	}
	if s.Radius > 0 {
		turn := spinStep
		if dice != nil {
			turn = spread(2 * spinStep)
		}
		into = append(into, Move{Turn: turn}, Move{Turn: -turn})
	}
	return into
}

// Connect implements Drive: a straight line, with the turn spread over it, before it or after it.
func (h Holonomic) Connect(into []Curve, s Scale, from, to Pose, longest float64, _ int) []Curve {
	shift, turn := Move{Shift: to.Sub(from.Vec)}, Move{Turn: Wrap(to.Yaw - from.Yaw)}
	if shift.Distance() > longest {
		return into
	}
	into = append(into, curveOf(shift.Plus(turn)))
	if turn.Travel(s.Radius) > negligible {
		into = append(into, curveOf(turn, shift), curveOf(shift, turn))
	}
	return into
}

// Towards implements Drive.
func (h Holonomic) Towards(_ Scale, from Pose, target geom.Vec, _ float64) Curve {
	return curveOf(Move{Shift: target.Sub(from.Vec)})
}

// Detour implements Drive.
func (h Holonomic) Detour(Scale, float64) float64 { return 0 }
