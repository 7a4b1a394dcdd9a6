package index

import (
	"math"

	"github.com/obca/obca/geom"
)

// Box is a closed axis-aligned box. A planar box has Z = 0 at both corners.
type Box struct{ Lo, Hi geom.Vec }

// Empty returns the box that holds nothing, the identity of Union.
func Empty() Box {
	inf := math.Inf(1)
	return Box{geom.Vec{X: inf, Y: inf, Z: inf}, geom.Vec{X: -inf, Y: -inf, Z: -inf}}
}

// Everywhere returns the box that holds everything.
func Everywhere() Box { return Box{Empty().Hi, Empty().Lo} }

// Union returns the least box around b and c.
func (b Box) Union(c Box) Box {
	return Box{
		geom.Vec{X: min(b.Lo.X, c.Lo.X), Y: min(b.Lo.Y, c.Lo.Y), Z: min(b.Lo.Z, c.Lo.Z)},
		geom.Vec{X: max(b.Hi.X, c.Hi.X), Y: max(b.Hi.Y, c.Hi.Y), Z: max(b.Hi.Z, c.Hi.Z)},
	}
}

// Grow moves every face of b outwards; a planar box (dim 2) stays planar.
func (b Box) Grow(by float64, dim int) Box {
	d := geom.Vec{X: by, Y: by}
	if dim == 3 {
		d.Z = by
	}
	return Box{b.Lo.Sub(d), b.Hi.Add(d)}
}

// Meets reports whether b and c share a point.
func (b *Box) Meets(c *Box) bool {
	return b.Lo.X <= c.Hi.X && c.Lo.X <= b.Hi.X && b.Lo.Y <= c.Hi.Y && c.Lo.Y <= b.Hi.Y && b.Lo.Z <= c.Hi.Z && c.Lo.Z <= b.Hi.Z
}

// Holds reports whether c lies inside b.
func (b *Box) Holds(c *Box) bool {
	return b.Lo.X <= c.Lo.X && c.Hi.X <= b.Hi.X && b.Lo.Y <= c.Lo.Y && c.Hi.Y <= b.Hi.Y && b.Lo.Z <= c.Lo.Z && c.Hi.Z <= b.Hi.Z
}

// Gap is a lower bound on the signed distance between a convex set in b and one in c:
// the distance between the boxes, or −Inf where they meet.
func (b *Box) Gap(c *Box) float64 {
	x, y, z := apart(b.Lo.X-c.Hi.X, c.Lo.X-b.Hi.X), apart(b.Lo.Y-c.Hi.Y, c.Lo.Y-b.Hi.Y), apart(b.Lo.Z-c.Hi.Z, c.Lo.Z-b.Hi.Z)
	if square := x*x + y*y + z*z; square > 0 {
		return math.Sqrt(square)
	}
	return math.Inf(-1)
}

// apart is max(above, below, 0), of which at most one is positive, without the builtin's care for NaN.
func apart(above, below float64) float64 {
	if above > 0 {
		return above
	}
	if below > 0 {
		return below
	}
	return 0
}
