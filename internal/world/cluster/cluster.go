package cluster

import (
	"math"
	"math/bits"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// MaxSize is the most members that a cluster has, so that a set of them is one word.
const MaxSize = 64

// Members is a set of a cluster's members, a bit for each.
type Members uint64

func positive(v float64) float64 { return (v + math.Abs(v)) / 2 }

// Cluster is up to MaxSize solids that lie together. It is immutable.
type Cluster struct {
	Box     index.Box // around them all
	Centres []geom.Vec
	kindOf  []int32 // nil if there is only one kind
	kinds   []Kind
}

// Kind returns that of a member.
func (c *Cluster) Kind(member int) *Kind {
	if c.kindOf == nil {
		return &c.kinds[0]
	}
	return &c.kinds[c.kindOf[member]]
}

// BoxOf returns the box around a member.
func (c *Cluster) BoxOf(member int) index.Box {
	centre, extent := c.Centres[member], c.Kind(member).Extent
	return index.Box{Lo: centre.Sub(extent), Hi: centre.Add(extent)}
}

// Distance returns the least signed distance from a point to a member, and the direction in which it grows.
func (c *Cluster) Distance(p geom.Vec) (least float64, away geom.Vec) {
	// Equal balls are in the order of their centres, and boxes along the axes in that of the boxes around them.
	nearest, square := 0, math.Inf(1)
	for i := range c.Centres {
		x, y, z := c.Centres[i].X-p.X, c.Centres[i].Y-p.Y, c.Centres[i].Z-p.Z
		if c.kindOf != nil {
			e := &c.kinds[c.kindOf[i]].Extent
			x, y, z = positive(math.Abs(x)-e.X), positive(math.Abs(y)-e.Y), positive(math.Abs(z)-e.Z)
		}
		if d := x*x + y*y + z*z; d < square {
			nearest, square = i, d
		}
	}
	kind := c.Kind(nearest)
	least, away = kind.Distance(p.Sub(c.Centres[nearest]))
	if c.kindOf == nil && kind.isBall() || c.kindOf != nil && least > 0 && least*least <= square*(1+1e-12) {
		return least, away
	}
	for i := range c.Near(index.Box{Lo: p, Hi: p}, least).All {
		if distance, direction := c.Kind(i).Distance(p.Sub(c.Centres[i])); distance < least {
			least, away = distance, direction
		}
	}
	return least, away
}

// Near returns the members whose boxes meet a box, or are nearer to it than limit.
func (c *Cluster) Near(box index.Box, limit float64) (found Members) {
	middle, half, square := box.Lo.Add(box.Hi).Scale(0.5), box.Hi.Sub(box.Lo).Scale(0.5), max(limit, 0)*max(limit, 0)
	for i := range c.Centres {
		centre, e := &c.Centres[i], &c.Kind(i).Extent
		x, y, z := positive(math.Abs(centre.X-middle.X)-half.X-e.X), positive(math.Abs(centre.Y-middle.Y)-half.Y-e.Y), positive(math.Abs(centre.Z-middle.Z)-half.Z-e.Z)
		if !(x*x+y*y+z*z > square) {
			found |= 1 << i
		}
	}
	return found
}

// Along returns the members that may come within radius of a segment. For balls it is exact.
func (c *Cluster) Along(from, to geom.Vec, radius float64) (found Members) {
	middle, half := from.Add(to).Scale(0.5), to.Sub(from).Scale(0.5)
	length, along := half.Norm(), geom.Vec{}
	if length > 0 {
		along = half.Scale(1 / length)
	}
	for i := range c.Centres {
		x, y, z := c.Centres[i].X-middle.X, c.Centres[i].Y-middle.Y, c.Centres[i].Z-middle.Z
		t := x*along.X + y*along.Y + z*along.Z
		x, y, z = x-t*along.X, y-t*along.Y, z-t*along.Z
		if beyond, room := positive(math.Abs(t)-length), radius+c.Kind(i).reach; x*x+y*y+z*z+beyond*beyond <= room*room {
			found |= 1 << i
		}
	}
	return found
}

// All yields the members of the set, in order.
func (m Members) All(yield func(int) bool) {
	for m != 0 && yield(bits.TrailingZeros64(uint64(m))) {
		m &= m - 1
	}
}
