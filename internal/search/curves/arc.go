package curves

import (
	"math"

	"github.com/obca/obca/internal/simd"
)

// Pose is a position and a heading in the plane.
type Pose struct{ X, Y, Yaw float64 }

// Arc is a motion of constant curvature. Length is negative in reverse and 0 for a turn on the
// spot; Turn is the change of heading.
type Arc struct{ Length, Turn float64 }

// Part returns the given fraction of the arc. Part(-1) undoes it.
func (a Arc) Part(fraction float64) Arc { return Arc{a.Length * fraction, a.Turn * fraction} }

// After returns the pose at the end of the arc. The heading stays continuous.
func (p Pose) After(a Arc) Pose {
	half, chord := a.Turn/2, a.Length
	if math.Abs(half) > 1e-8 {
		sin, _ := simd.Sincos(half)
		chord *= sin / half
	}
	sin, cos := simd.Sincos(p.Yaw + half)
	return Pose{p.X + chord*cos, p.Y + chord*sin, p.Yaw + a.Turn}
}

// Wrap returns the same heading within [−π, π].
func Wrap(angle float64) float64 {
	return angle - 2*math.Pi*math.RoundToEven(angle*(1/(2*math.Pi)))
}

// Word is a curve of up to five arcs, none of them empty.
type Word struct {
	arcs   [5]Arc
	count  int
	Length float64 // distance driven, in either gear
}

// Arcs returns the word's arcs in driving order.
func (w *Word) Arcs() []Arc { return w.arcs[:w.count] }

// negligible is the angle, or length in turning radii, below which an arc is rounding noise.
const negligible = 1e-7

func (w *Word) turn(sideRadius, angle float64) {
	if math.Abs(angle) > negligible {
		w.push(Arc{angle * sideRadius, angle})
	}
}

func (w *Word) straight(radius, radii float64) {
	if math.Abs(radii) > negligible {
		w.push(Arc{Length: radii * radius})
	}
}

func (w *Word) push(a Arc) {
	w.arcs[w.count] = a
	w.count++
	w.Length += math.Abs(a.Length)
}

// TurnDriveTurn returns the word that turns on the spot, drives straight in the given gear
// (1 or −1) and turns on the spot again.
func TurnDriveTurn(from, to Pose, gear float64) Word {
	var w Word
	dx, dy := gear*(to.X-from.X), gear*(to.Y-from.Y)
	heading := from.Yaw
	if length := math.Hypot(dx, dy); length > negligible {
		heading = math.Atan2(dy, dx)
		w.turn(0, Wrap(heading-from.Yaw))
		w.straight(1, gear*length)
	}
	w.turn(0, Wrap(to.Yaw-heading))
	return w
}
