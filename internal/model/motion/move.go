package motion

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/simd"
)

// Pose is a position and a heading. The search takes every body to be level.
type Pose struct {
	geom.Vec
	Yaw float64
}

// Config is a configuration: the pose that the vehicle steers, and the angles of its joints.
// Joints is never modified, so configurations may share it.
type Config struct {
	Pose
	Joints []float64
}

// Move is an arc of constant curvature, a shift along a straight line, or both at once. Moves add
// and scale like vectors, so a Move also serves as a velocity: the move of one second.
type Move struct {
	Length float64  // along the heading; negative in reverse
	Turn   float64  // the change of heading
	Shift  geom.Vec // in the world's frame
}

// Part returns the given fraction of the move. Part(-1) undoes it.
func (m Move) Part(fraction float64) Move {
	return Move{m.Length * fraction, m.Turn * fraction, m.Shift.Scale(fraction)}
}

// Plus returns the sum of two moves.
func (m Move) Plus(n Move) Move {
	return Move{m.Length + n.Length, m.Turn + n.Turn, m.Shift.Add(n.Shift)}
}

// Distance is how far the pose's origin travels.
func (m *Move) Distance() float64 {
	if m.Shift == (geom.Vec{}) {
		return math.Abs(m.Length)
	}
	return math.Abs(m.Length) + m.Shift.Norm()
}

// Travel bounds how far any point within lever of the pose's origin travels.
func (m *Move) Travel(lever float64) float64 { return m.Distance() + lever*math.Abs(m.Turn) }

// After returns the pose at the end of a move. The heading stays continuous.
func (p Pose) After(m Move) Pose {
	p.Vec = p.Add(m.Shift)
	if half, chord := m.Turn/2, m.Length; chord != 0 {
		sinc, _ := SincAndCos(half)
		chord *= sinc
		sin, cos := simd.Sincos(p.Yaw + half)
		p.X, p.Y = p.X+chord*cos, p.Y+chord*sin
	}
	p.Yaw += m.Turn
	return p
}

// SincAndCos returns sin(x)/x and cos(x). Taylor's series gives all their digits for the small angles that most moves have.
func SincAndCos(x float64) (sinc, cos float64) {
	if z := x * x; z < 0.25 {
		return series(z)
	}
	sin, cos := simd.Sincos(x)
	return sin / x, cos
}

// series has seven terms of each, in the square of the angle.
func series(z float64) (sinc, cos float64) {
	zz := z * z
	z4 := zz * zz
	return 1 - z*(1.0/6) + zz*(1.0/120-z*(1.0/5040)) + z4*(1.0/362880-z*(1.0/39916800)+zz*(1.0/6227020800)),
		1 - z*(1.0/2) + zz*(1.0/24-z*(1.0/720)) + z4*(1.0/40320-z*(1.0/3628800)+zz*(1.0/479001600))
}

// To returns a move that leads to another pose: the nearest arc, and a shift for what that misses.
func (p Pose) To(q Pose) Move {
	m := Move{Turn: Wrap(q.Yaw - p.Yaw)}
	unit := Pose{Yaw: p.Yaw}.After(Move{Length: 1, Turn: m.Turn}).Vec
	offset := q.Sub(p.Vec)
	m.Length = offset.Dot(unit) / unit.Dot(unit)
	m.Shift = offset.Sub(unit.Scale(m.Length))
	return m
}

// Heading is the unit vector along the yaw.
func (p Pose) Heading() geom.Vec {
	sin, cos := simd.Sincos(p.Yaw)
	return geom.Vec{X: cos, Y: sin}
}

// Place returns where a point of the posed frame lies.
func (p Pose) Place(point geom.Vec) geom.Vec {
	h := p.Heading()
	return p.Add(geom.Vec{X: h.X*point.X - h.Y*point.Y, Y: h.Y*point.X + h.X*point.Y, Z: point.Z})
}

// See returns a point in the posed frame. It undoes Place.
func (p Pose) See(point geom.Vec) geom.Vec { return Pose{Yaw: -p.Yaw}.Place(point.Sub(p.Vec)) }

// Wrap returns the same heading within [−π, π].
func Wrap(angle float64) float64 {
	return angle - 2*math.Pi*math.RoundToEven(angle*(1/(2*math.Pi)))
}

// Curve is up to five moves, none of them empty.
type Curve struct {
	moves    [5]Move
	count    int
	Distance float64 // of all its moves
}

// Moves returns the curve's moves in driving order.
func (c *Curve) Moves() []Move { return c.moves[:c.count] }

// negligible is the angle, or the length in metres or turning radii, below which a move is rounding noise.
const negligible = 1e-7

func (c *Curve) push(m Move) {
	if distance := m.Distance(); distance > negligible || math.Abs(m.Turn) > negligible {
		c.moves[c.count] = m
		c.count++
		c.Distance += distance
	}
}

func curveOf(moves ...Move) (c Curve) {
	for _, m := range moves {
		c.push(m)
	}
	return c
}

// Range is the least and the greatest value of a quantity.
type Range struct{ Min, Max float64 }

// Clamp returns the nearest value in the range.
func (r Range) Clamp(value float64) float64 { return min(max(value, r.Min), r.Max) }

// Share maps [−1, 1] onto the range, and 0 onto 0.
func (r Range) Share(share float64) float64 {
	if share < 0 {
		return -share * r.Min
	}
	return share * r.Max
}

// Half is half the range's width.
func (r Range) Half() float64 { return (r.Max - r.Min) / 2 }
