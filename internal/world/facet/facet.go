// Package facet cuts the faces of a mesh: to a range of heights, and into pieces of a bounded size.
// It also covers many of them with a few convex parts.
package facet

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// Facet is a flat convex polygon, with its corners in order. It may have no area, and corners may repeat.
type Facet []geom.Vec

func coordinate(p *geom.Vec, axis int) *float64 {
	switch axis {
	case 0:
		return &p.X
	case 1:
		return &p.Y
	}
	return &p.Z
}

// Clip appends the corners of the part on one side of a plane, with what lies in it: that where
// side × (the coordinate along axis − level) ≥ 0. This is a step of Sutherland and Hodgman.
func (f Facet) Clip(axis int, level, side float64, into Facet) Facet {
	for i := range f {
		a, b := f[i], f[(i+1)%len(f)]
		overA, overB := side*(*coordinate(&a, axis)-level), side*(*coordinate(&b, axis)-level)
		if overA >= 0 {
			into = append(into, a)
		}
		if overA < 0 && overB > 0 { // from the same end either way, so that two faces share the point
			a, b, overA, overB = b, a, overB, overA
		}
		if overA > 0 && overB < 0 {
			crossing := a.Add(b.Sub(a).Scale(overA / (overA - overB)))
			*coordinate(&crossing, axis) = level
			into = append(into, crossing)
		}
	}
	return into
}

// Box is the one around it.
func (f Facet) Box() index.Box {
	lo, hi := f[0], f[0]
	for _, p := range f[1:] {
		lo.X, lo.Y, lo.Z, hi.X, hi.Y, hi.Z = min(lo.X, p.X), min(lo.Y, p.Y), min(lo.Z, p.Z), max(hi.X, p.X), max(hi.Y, p.Y), max(hi.Z, p.Z)
	}
	return index.Box{Lo: lo, Hi: hi}
}

// Area is its normal, as long as it is large.
func (f Facet) Area() (normal geom.Vec) {
	for i := 2; i < len(f); i++ {
		normal = normal.Add(f[i-1].Sub(f[0]).Cross(f[i].Sub(f[0])))
	}
	return normal.Scale(0.5)
}

// Length is the longest side of a box, and its axis.
func Length(box index.Box) (length float64, axis int) {
	size := box.Hi.Sub(box.Lo)
	for i, side := range [3]float64{size.X, size.Y, size.Z} {
		if side > length {
			length, axis = side, i
		}
	}
	return length, axis
}

// Dice halves the facet until no piece is longer than grain along an axis, and visits those whose boxes meet a box.
// A piece is valid only during its visit.
func (f Facet) Dice(grain float64, within index.Box, visit func(Facet)) {
	box := f.Box()
	length, axis := Length(box)
	low, high := *coordinate(&box.Lo, axis), *coordinate(&box.Hi, axis)
	switch middle := (low + high) / 2; {
	case !box.Meets(&within):
	case length <= grain || middle == low || middle == high:
		visit(f)
	default:
		half := make(Facet, 0, len(f)+2)
		for _, side := range [2]float64{-1, 1} {
			f.Clip(axis, middle, side, half).Dice(grain, within, visit)
		}
	}
}

// thinnest is the least area, as a share of the square of its longest edge, at which a facet has an inside.
// Below it the normal is mostly rounding, and no point inside is noticeably off the edges.
const thinnest = 1e-9

// Distance returns the signed distance from a point, and the direction in which it grows. Only in the plane is it ever negative.
func (f Facet) Distance(p geom.Vec, dim int) (float64, geom.Vec) {
	normal, inside := f.Area(), true
	var offset, longest, nearest geom.Vec // offset is from the nearest point of the edges
	least, a := math.Inf(1), f[len(f)-1]
	for _, b := range f {
		edge, d := b.Sub(a), p.Sub(a)
		along, square := d.Dot(edge), edge.Dot(edge)
		inside = inside && edge.Cross(d).Dot(normal) >= 0
		if along >= square {
			d = p.Sub(b)
		} else if along > 0 {
			d = d.Sub(edge.Scale(along / square))
		}
		if d.Dot(d) < least && (square > 0 || longest == geom.Vec{}) {
			least, offset, nearest = d.Dot(d), d, edge
		}
		if square > longest.Dot(longest) {
			longest = edge
		}
		a = b
	}
	inside = inside && normal.Norm() > thinnest*longest.Dot(longest)
	switch distance := math.Sqrt(least); {
	case inside && dim == 3:
		normal = normal.Unit()
		height := normal.Dot(p.Sub(f[0]))
		return math.Abs(height), normal.Scale(math.Copysign(1, height))
	case inside && nearest != geom.Vec{}:
		return -distance, nearest.Cross(normal).Unit()
	case distance > 0:
		return distance, offset.Scale(1 / distance)
	case longest.X != 0 || longest.Y != 0:
		return 0, geom.Vec{X: longest.Y, Y: -longest.X}.Unit()
	}
	return 0, geom.Vec{X: 1}
}

// Segment returns the ends of a facet in the plane whose corners lie on one line to within a width, as those of a wall do from above.
func (f Facet) Segment(width float64) (from, to geom.Vec, ok bool) {
	_, axis := Length(f.Box())
	from, to = f[0], f[0]
	for _, p := range f[1:] {
		if *coordinate(&p, axis) < *coordinate(&from, axis) {
			from = p
		} else if *coordinate(&p, axis) > *coordinate(&to, axis) {
			to = p
		}
	}
	along := to.Sub(from)
	for _, p := range f {
		if math.Abs(along.Cross(p.Sub(from)).Z) > width*along.Norm() {
			return from, to, false
		}
	}
	return from, to, true
}
