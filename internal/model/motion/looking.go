package motion

import (
	"math"

	"github.com/obca/obca/geom"
)

// CreepingSpeed, in m/s over the ground, is that up to which a vehicle need not look where it goes.
const CreepingSpeed = 0.2

// viewShare of the view is used by the curves, which leaves the solver room to round their corners.
const viewShare = 0.7

// Looking returns holonomic kinematics that only creep while the way is more than an angle off the heading.
func Looking(k Kinematics, angle float64) *Kinematics {
	pace := k.Pace
	k.Drive = looking{k.Drive, Range{-viewShare * angle, viewShare * angle}}
	k.Pace = func(yaw float64, m Move) Pace {
		own := pace(yaw, m)
		if bearing := bearingOf(m.Shift, yaw); max(math.Abs(bearing), math.Abs(bearing-m.Turn)) > angle {
			if seconds := math.Hypot(m.Shift.X, m.Shift.Y) / (0.9 * CreepingSpeed); seconds > own.Seconds {
				return Pace{seconds, own.Steering.Scale(own.Seconds / seconds)}
			}
		}
		return own
	}
	return &k
}

// bearingOf is the angle from a heading to a shift, seen from above.
func bearingOf(shift geom.Vec, yaw float64) float64 { return Wrap(math.Atan2(shift.Y, shift.X) - yaw) }

// looking adds to a holonomic Drive the curves that keep their way in view.
type looking struct {
	Drive
	view Range
}

// Radius implements Drive. The heading matters even to a ball.
func (l looking) Radius(s Scale) float64 { return max(l.Drive.Radius(s), s.Size/2) }

// Connect implements Drive: also a spin that brings the way into view, a line with as much of the turn as keeps it so, and a spin.
func (l looking) Connect(into []Curve, s Scale, from, to Pose, longest float64, variant int) []Curve {
	shift := to.Sub(from.Vec)
	if shift.Norm() <= longest {
		first, last := -bearingOf(shift, from.Yaw), -bearingOf(shift, to.Yaw)
		begins, ends := l.view.Clamp(first), l.view.Clamp(last)
		into = append(into, curveOf(Move{Turn: begins - first}, Move{Shift: shift, Turn: ends - begins}, Move{Turn: last - ends}))
	}
	return l.Drive.Connect(into, s, from, to, longest, variant)
}

// Towards implements Drive: first a spin that brings the way into view, and a line on which it comes to face ahead.
func (l looking) Towards(into []Curve, s Scale, from Pose, target geom.Vec, sign float64) []Curve {
	shift := target.Sub(from.Vec)
	bearing := bearingOf(shift.Scale(sign), from.Yaw)
	seen := l.view.Clamp(bearing)
	return l.Drive.Towards(append(into, curveOf(Move{Turn: bearing - seen}, Move{Shift: shift, Turn: seen})), s, from, target, sign)
}

// WithoutReverse implements Drive.
func (l looking) WithoutReverse() Drive { return l }
