package collision

import (
	"context"

	"github.com/obca/obca/geom"
)

// barrier is a union-find over the obstacles and the outside of the bounds. Two are linked when
// the disc cannot pass between them. odd[i] says whether the links from i to parent[i] cross the
// line from start to goal an odd number of times.
type barrier struct {
	from, to point
	parent   []int32
	odd      []bool
	anchors  []point
}

// Gap is the link that closes a barrier: two obstacles and the distance between them. Second is
// −1 for the bounds.
type Gap struct {
	First, Second int
	Width         float64
}

// Parted reports whether the disc provably cannot travel between two places in the plane with
// the margin. The proof is a ring of obstacles, each too near the next for the disc, that crosses the
// line between the places an odd number of times, and so has one of them inside. Clusters are left out of it.
// The disc must be the Inscribed one if the body has heights, and tow nothing.
func (c *Checker) Parted(ctx context.Context, disc Disc, from, to geom.Vec) (Gap, bool) {
	radius := disc.Radius + c.Margin - boundsTolerance
	if radius <= 0 || c.world.Dim != 2 {
		return Gap{}, false
	}
	parts, b := c.ForDisc(), &c.barrier
	b.reset(flat(from), flat(to), len(parts.All)+1)
	for i := range parts.All {
		b.anchors[i] = flat(inside(parts.All[i].Shape))
	}
	reach := geom.Vec{X: 2 * radius, Y: 2 * radius}
	for i := range parts.All {
		part := &parts.All[i]
		if ctx.Err() != nil {
			break
		}
		if part.Motion != nil || part.Cluster != nil || radius+part.Extra <= 0 {
			continue
		}
		c.found = c.NearDisc(part.Lo.Sub(reach), part.Hi.Add(reach), c.found[:0])
		for _, j := range c.found {
			if int(j) >= i || parts.All[j].Cluster != nil || radius+parts.All[j].Extra <= 0 {
				continue
			}
			s := geom.SignedDistance(part.Shape, geom.Identity(), parts.All[j].Shape, geom.Identity())
			if width := 2*radius + part.Extra + parts.All[j].Extra; s.Distance < width && s.OnA.Sub(s.OnB).Norm() < width+max(-2*s.Distance, 0) &&
				b.link(int32(i), j, b.anchors[i], flat(s.OnA), flat(s.OnB), b.anchors[j]) {
				return Gap{int(j), i, s.Distance}, true
			}
		}
		if c.closesOnBounds(i, radius+part.Extra, disc.Centre.Norm()) {
			return Gap{First: i, Second: -1}, true
		}
	}
	return Gap{}, false
}

// closesOnBounds links an obstacle to the outside of the bounds, which the disc's centre may
// enter by overhang.
func (c *Checker) closesOnBounds(i int, radius, overhang float64) bool {
	w, b := c.world, &c.barrier
	if !w.Bounded {
		return false
	}
	for _, side := range [4]face{{point{1, 0}, w.Max.X}, {point{-1, 0}, -w.Min.X}, {point{0, 1}, w.Max.Y}, {point{0, -1}, -w.Min.Y}} {
		tip := flat(w.Obstacles.All[i].Shape.Support(side.normal.vec()))
		beyond := tip.sub(side.normal.scale(-radius))
		if side.normal.dot(beyond) > side.offset+overhang+boundsTolerance &&
			b.link(int32(i), int32(len(b.parent)-1), b.anchors[i], tip, beyond) {
			return true
		}
	}
	return false
}

func (b *barrier) reset(from, to point, n int) {
	b.from, b.to = from, to
	b.parent, b.odd, b.anchors = resize(b.parent, n), resize(b.odd, n), resize(b.anchors, n)
	for i := range b.parent {
		b.parent[i], b.odd[i] = int32(i), false
	}
}

func (b *barrier) root(i int32) (root int32, odd bool) {
	for b.parent[i] != i {
		up := b.parent[i]
		b.parent[i], b.odd[i] = b.parent[up], b.odd[i] != b.odd[up]
		i, odd = b.parent[i], odd != b.odd[i]
	}
	return i, odd
}

// link joins i and j by a polyline that the disc's centre cannot cross, and reports whether that
// closes an odd ring.
func (b *barrier) link(i, j int32, line ...point) bool {
	rootI, oddI := b.root(i)
	rootJ, oddJ := b.root(j)
	odd := oddI != oddJ
	for k := 1; k < len(line); k++ {
		odd = odd != b.crosses(line[k-1], line[k])
	}
	if rootI == rootJ {
		return odd
	}
	b.parent[rootI], b.odd[rootI] = rootJ, odd
	return false
}

func (b *barrier) crosses(p, q point) bool {
	line, edge := b.to.sub(b.from), q.sub(p)
	return (line.cross(p.sub(b.from)) > 0) != (line.cross(q.sub(b.from)) > 0) &&
		(edge.cross(b.from.sub(p)) > 0) != (edge.cross(b.to.sub(p)) > 0)
}
