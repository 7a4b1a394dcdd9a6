package collision

import (
	"math"

	"github.com/obca/obca/geom"
)

// separate returns a lower bound on the signed distance from a placed body part to an obstacle,
// and the direction away from the obstacle along which it is measured. The bound is exact below
// exact, and may be loose once it reaches enough.
func separate(body *shape, f *frame, obstacle *shape, exact, enough float64) (float64, geom.Vec) {
	if len(body.faces) == 0 || len(obstacle.faces) == 0 {
		s := geom.SignedDistance(body.convex, f.pose(), obstacle.convex, geom.Identity())
		return s.Distance, s.Normal
	}
	radii := body.radius + obstacle.radius
	var gap float64
	var away point
	if body.extent.X > 0 && obstacle.extent.X > 0 {
		gap, away = rectangleGap(body, f, obstacle)
	} else {
		gap, away = faceGap(body, f, obstacle, enough+radii)
	}
	if gap > 0 && gap-radii < exact {
		gap, away = cornerGap(body, f, obstacle, gap, away)
	}
	return gap - radii, away.vec()
}

// faceGap returns the widest gap along the normal of a face, or any that is enough.
func faceGap(body *shape, f *frame, obstacle *shape, enough float64) (gap float64, away point) {
	gap = math.Inf(-1)
	for _, side := range obstacle.faces {
		if g := side.normal.dot(f.origin()) - side.offset + body.lowest(f.back(side.normal)); g > gap {
			if gap, away = g, side.normal; gap >= enough {
				return gap, away
			}
		}
	}
	for _, side := range body.faces {
		n := f.turn(side.normal)
		if g := obstacle.lowest(n) - n.dot(f.origin()) - side.offset; g > gap {
			gap, away = g, n.scale(-1)
		}
	}
	return gap, away
}

// rectangleGap is faceGap for two rectangles, which have only four axes between them.
func rectangleGap(body *shape, f *frame, obstacle *shape) (gap float64, away point) {
	a, b, p, q := obstacle.faces[0].normal, f.turn(body.faces[0].normal), obstacle.extent, body.extent
	offset, cos, sin := f.turn(flat(body.centre)).sub(flat(obstacle.centre).sub(f.origin())), math.Abs(a.dot(b)), math.Abs(a.cross(b))
	gap = math.Inf(-1)
	try := func(axis point, reach float64) {
		if along := axis.dot(offset); math.Abs(along)-reach > gap {
			gap, away = math.Abs(along)-reach, axis.scale(math.Copysign(1, along))
		}
	}
	try(a, p.X+q.X*cos+q.Y*sin)
	try(point{-a.Y, a.X}, p.Y+q.X*sin+q.Y*cos)
	try(b, q.X+p.X*cos+p.Y*sin)
	try(point{-b.Y, b.X}, q.Y+p.X*sin+p.Y*cos)
	return gap, away
}

// cornerGap improves the gap between the faces of two disjoint polygons to their distance. The
// two differ only when the nearest points are both vertices.
func cornerGap(body *shape, f *frame, obstacle *shape, gap float64, away point) (float64, point) {
	nearest, squared := point{}, math.Inf(1)
	for _, v := range body.vertices {
		v = flat(f.place(v.vec()))
		for _, o := range obstacle.vertices {
			if d := v.sub(o); d.dot(d) < squared {
				nearest, squared = d, d.dot(d)
			}
		}
	}
	n := nearest.scale(1 / math.Sqrt(squared))
	if g := n.dot(f.origin()) + body.lowest(f.back(n)) + obstacle.lowest(n.scale(-1)); g > gap {
		return g, n
	}
	return gap, away
}
