package motion

import (
	"math"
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
func (h Holonomic) Primitives(into []Move, s Scale, from *Config, stride float64, random *rand.Rand) []Move {
	spread := func(most float64) float64 { return most * (2*random.Float64() - 1) }
	for _, axis := range axes[:h.Dim] {
		for _, sign := range signs {
			m := Move{Shift: axis.Scale(sign * stride)}
			if random != nil {
				if random.IntN(2) == 0 {
					m.Shift = m.Shift.Add(axes[random.IntN(h.Dim)].Scale(spread(stride)))
				}
				if s.Radius > 0 && random.Float64() < gentleChance {
					m.Turn = spread(spinStep)
				}
				m = m.Part(shortestShare + (1-shortestShare)*random.Float64())
			}
			m.Shift = Pose{Yaw: from.Yaw}.Place(m.Shift)
			into = append(into, m)
		}
	}
	if s.Radius > 0 {
		turn := spinStep
		if random != nil {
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

// Towards implements Drive: as it faces, turning on the way to face ahead, or after a turn that makes the body narrowest across the way.
func (h Holonomic) Towards(into []Curve, s Scale, from Pose, target geom.Vec, sign float64) []Curve {
	shift := Move{Shift: target.Sub(from.Vec)}
	into = append(into, curveOf(shift))
	bearing := math.Atan2(sign*shift.Shift.Y, sign*shift.Shift.X) - from.Yaw
	if turn := Wrap(bearing); s.Radius*math.Abs(turn) > negligible {
		share := min(s.Radius*math.Abs(turn)/shift.Distance(), 1)
		into = append(into, curveOf(shift.Part(share).Plus(Move{Turn: turn}), shift.Part(1-share)))
	}
	if turn := Wrap(2*(bearing-s.Axis)) / 2; s.Radius*math.Abs(turn) > negligible {
		into = append(into, curveOf(Move{Turn: turn}, shift))
	}
	return into
}

// Detour implements Drive.
func (h Holonomic) Detour(Scale, float64) float64 { return 0 }

// Separation implements Drive.
func (h Holonomic) Separation(s Scale, to Pose) float64 {
	return to.Norm() + s.Radius*math.Abs(to.Yaw)
}

// WithoutReverse implements Drive.
func (h Holonomic) WithoutReverse() Drive { return h }
