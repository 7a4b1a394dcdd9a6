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
	// Which axis is best is anyone's guess, so it is found without a branch.
	axes := [4]point{a, {-a.Y, a.X}, b, {-b.Y, b.X}}
	along := [4]float64{a.dot(offset), a.cross(offset), b.dot(offset), b.cross(offset)}
	overlaps := [4]float64{
		p.X + q.X*cos + q.Y*sin - math.Abs(along[0]), p.Y + q.X*sin + q.Y*cos - math.Abs(along[1]),
		q.X + p.X*cos + p.Y*sin - math.Abs(along[2]), q.Y + p.X*sin + p.Y*cos - math.Abs(along[3]),
	}
	best, second := 0, 2
	if overlaps[1] < overlaps[0] {
		best = 1
	}
	if overlaps[3] < overlaps[2] {
		second = 3
	}
	if min(overlaps[2], overlaps[3]) < min(overlaps[0], overlaps[1]) {
		best = second
	}
	return -overlaps[best], axes[best].scale(math.Copysign(1, along[best]))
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
