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

// Kind is a solid about the origin: a box, which may be a point, grown by a radius.
type Kind struct {
	Shape  *geom.Polytope
	Extent geom.Vec // half the size of the axis-aligned box around it
	axes   geom.Mat
	half   geom.Vec // along the axes
	radius float64
	reach  float64 // no point is farther from the origin
}

// NewKind returns the box with these axes and half sizes, grown by radius.
func NewKind(dim int, axes geom.Mat, half geom.Vec, radius float64) (Kind, error) {
	corners := []geom.Vec{{}}
	if half != (geom.Vec{}) {
		corners = make([]geom.Vec, 1<<dim)
		for i := range corners {
			sign := func(bit int) float64 { return float64(i>>bit&1)*2 - 1 }
			corners[i] = axes.MulVec(geom.Vec{X: sign(0) * half.X, Y: sign(1) * half.Y, Z: sign(2) * half.Z})
		}
	}
	shape, err := geom.NewPolytope(dim, corners, radius)
	if err != nil {
		return Kind{}, err
	}
	_, extent := geom.Bounds(shape, geom.Identity())
	return Kind{Shape: shape, Extent: extent, axes: axes, half: half, radius: radius, reach: half.Norm() + radius}, nil
}

// Reach is the distance from the solid's centre to its farthest point.
func (k *Kind) Reach() float64 { return k.reach }

// Height is how far the solid reaches from its centre along a unit vector.
func (k *Kind) Height(n geom.Vec) float64 {
	if k.reach == k.radius {
		return k.radius
	}
	return math.Abs(n.Dot(k.axes.X))*k.half.X + math.Abs(n.Dot(k.axes.Y))*k.half.Y + math.Abs(n.Dot(k.axes.Z))*k.half.Z + k.radius
}

// Distance returns the signed distance to the solid from a point, given from its centre, and the direction in which that grows.
func (k *Kind) Distance(p geom.Vec) (float64, geom.Vec) {
	own := k.axes.TMulVec(p)
	over := geom.Vec{X: math.Abs(own.X) - k.half.X, Y: math.Abs(own.Y) - k.half.Y, Z: math.Abs(own.Z) - k.half.Z}
	out := geom.Vec{X: positive(over.X), Y: positive(over.Y), Z: positive(over.Z)}
	distance := out.Norm()
	switch {
	case distance > 0:
		out = out.Scale(1 / distance)
	case k.half.Z > 0 && over.Z > over.X && over.Z > over.Y:
		distance, out.Z = over.Z, 1
	case over.Y > over.X:
		distance, out.Y = over.Y, 1
	default:
		distance, out.X = over.X, 1
	}
	return distance - k.radius, k.axes.MulVec(geom.Vec{X: math.Copysign(out.X, own.X), Y: math.Copysign(out.Y, own.Y), Z: math.Copysign(out.Z, own.Z)})
}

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
	nearest, square := 0, math.Inf(1)
	for i, centre := range c.Centres {
		if d := p.Sub(centre); d.Dot(d) < square {
			nearest, square = i, d.Dot(d)
		}
	}
	least, away = c.Kind(nearest).Distance(p.Sub(c.Centres[nearest]))
	if c.kindOf == nil && c.kinds[0].reach == c.kinds[0].radius { // equal balls
		return least, away
	}
	for i, centre := range c.Centres {
		k, d := c.Kind(i), p.Sub(centre)
		if math.Abs(d.X)-k.Extent.X < least && math.Abs(d.Y)-k.Extent.Y < least && (math.Abs(d.Z)-k.Extent.Z < least || k.Extent.Z == 0) {
			if distance, direction := k.Distance(d); distance < least {
				least, away = distance, direction
			}
		}
	}
	return least, away
}

// Along returns the members that may come within radius of a segment. For balls it is exact.
func (c *Cluster) Along(from, to geom.Vec, radius float64) (found Members) {
	middle, half := from.Add(to).Scale(0.5), to.Sub(from).Scale(0.5)
	length, along := half.Norm(), geom.Vec{}
	if length > 0 {
		along = half.Scale(1 / length)
	}
	for i, centre := range c.Centres {
		d := centre.Sub(middle)
		t := d.Dot(along)
		beside := d.Sub(along.Scale(t))
		beyond, room := positive(math.Abs(t)-length), radius+c.Kind(i).reach
		if beside.Dot(beside)+beyond*beyond <= room*room {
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
