package geom

import "math"

// Vec is a point or a direction. Z is 0 in the plane.
type Vec struct{ X, Y, Z float64 }

// Add returns v + w.
func (v Vec) Add(w Vec) Vec { return Vec{v.X + w.X, v.Y + w.Y, v.Z + w.Z} }

// Sub returns v − w.
func (v Vec) Sub(w Vec) Vec { return Vec{v.X - w.X, v.Y - w.Y, v.Z - w.Z} }

// Scale returns s·v.
func (v Vec) Scale(s float64) Vec { return Vec{s * v.X, s * v.Y, s * v.Z} }

// Dot returns the inner product of v and w.
func (v Vec) Dot(w Vec) float64 { return v.X*w.X + v.Y*w.Y + v.Z*w.Z }

// Cross returns v × w.
func (v Vec) Cross(w Vec) Vec {
	return Vec{v.Y*w.Z - v.Z*w.Y, v.Z*w.X - v.X*w.Z, v.X*w.Y - v.Y*w.X}
}

// Norm returns the Euclidean length of v.
func (v Vec) Norm() float64 { return math.Sqrt(v.Dot(v)) }

// Unit returns v scaled to length 1. The zero vector stays zero.
func (v Vec) Unit() Vec {
	n := v.Norm()
	if n == 0 {
		return Vec{}
	}
	return Vec{v.X / n, v.Y / n, v.Z / n}
}

func (v Vec) neg() Vec { return Vec{-v.X, -v.Y, -v.Z} }

// step returns v + s·d.
func (v Vec) step(s float64, d Vec) Vec { return Vec{v.X + s*d.X, v.Y + s*d.Y, v.Z + s*d.Z} }

// reject returns the part of v at right angles to the unit vector u.
func (v Vec) reject(u Vec) Vec { return v.step(-v.Dot(u), u) }

func (v Vec) entrywise(w Vec) Vec { return Vec{v.X * w.X, v.Y * w.Y, v.Z * w.Z} }

func (v Vec) maxAbs() float64 { return max(math.Abs(v.X), math.Abs(v.Y), math.Abs(v.Z)) }

func (v Vec) array() [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

// perpendicular returns a unit vector at right angles to v, which is not zero.
// It lies in the plane if v does.
func (v Vec) perpendicular() Vec {
	if math.Abs(v.Z) > math.Abs(v.X)+math.Abs(v.Y) {
		return Vec{0, -v.Z, v.Y}.Unit()
	}
	return Vec{-v.Y, v.X, 0}.Unit()
}

// axis returns the i-th coordinate direction.
func axis(i int) Vec {
	var e [3]float64
	e[i] = 1
	return Vec{e[0], e[1], e[2]}
}
